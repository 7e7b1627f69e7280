/*
 * row_choice.h
 *	  Which rows of a result a pass visits, and in what order.
 */
#ifndef ONTO_ROW_CHOICE_H
#define ONTO_ROW_CHOICE_H

#include "view/indexed_column.h"

typedef struct RowChoice RowChoice;

/*
 * For the table that the answer has by the first pass.  "variables" gives the
 * answer's column for each column that a key names.  No index is opened to
 * narrow "few" rows further.  Indexes are kept in the current memory context.
 */
extern RowChoice *row_choice_create(Answer *answer, const int *variables,
									int few);

/*
 * Starts on at least the rows that satisfy a List of Key, in the table's order.
 * Each pass must have the same keys.  Returns whether an index narrowed it.
 */
extern bool row_choice_begin(RowChoice *choice, List *keys, bool reused);

/* Likewise, but in that order.  Without an index it fails, and starts nothing.
 */
extern bool row_choice_begin_ordered(RowChoice *choice, List *keys,
									 const KeyOrder *order, bool reused);

/* How many rows a pass in the table's order visits. */
extern int64 row_choice_count(const RowChoice *choice);

/* May allocate. */
extern bool row_choice_next(RowChoice *choice, uint32 *row);

#endif /* ONTO_ROW_CHOICE_H */
