/*
 * key_index.h
 *	  Finds the rows of a result by the value of one column.
 */
#ifndef ONTO_KEY_INDEX_H
#define ONTO_KEY_INDEX_H

#include "view/indexed_column.h"

typedef struct KeyIndex KeyIndex;

/* NULL as for indexed_column_open_index(). */
extern const KeyIndex *key_index_open(const IndexedColumn *column, bool reused);

/* The rows that may have one of the key's values, strays included; palloc'd. */
extern RowNumbers key_index_find(const KeyIndex *index, const Key *key);

#endif /* ONTO_KEY_INDEX_H */
