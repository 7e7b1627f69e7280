/*
 * key_index.h
 *	  Finds the rows of a result by the value of one column.
 */
#ifndef ONTO_KEY_INDEX_H
#define ONTO_KEY_INDEX_H

#include "sparql/answer/answer_steps.h"
#include "view/key.h"

typedef struct KeyIndex KeyIndex;

/*
 * The index for the key's column, which is that variable of the answer's table.
 * It is built if it can be cached or will be "reused"; or else this is NULL.
 */
extern const KeyIndex *key_index_open(Answer *answer, int variable,
									  const Key *key, bool reused);

/* The rows that may have one of the key's values, in ascending order. */
extern uint32 *key_index_find(const KeyIndex *index, const Key *key,
							  int64 *count);

#endif /* ONTO_KEY_INDEX_H */
