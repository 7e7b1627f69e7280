/*
 * row_set.h
 *	  Removes duplicates from any number of rows, in bounded memory.
 *
 * Of the rows with one key, the first comes out exactly once: at once from
 * row_set_add() while there is room, or else later from
 * row_set_next_deferred().
 */
#ifndef ONTO_ROW_SET_H
#define ONTO_ROW_SET_H

#include "sparql/rows/row.h"

typedef struct RowSet RowSet;

/* A row's key is its first columns.  Lives in the current memory context. */
extern RowSet *row_set_create(int key_width, int width);

/* True if the row is new; false if it is a duplicate, or is deferred. */
extern bool row_set_add(RowSet *set, const TermId *row);

/* Once all rows are added.  Valid until the next call; NULL at the end. */
extern const TermId *row_set_next_deferred(RowSet *set);

extern void row_set_clear(RowSet *set);

#endif /* ONTO_ROW_SET_H */
