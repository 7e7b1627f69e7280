/*
 * known_counts.h
 *	  Remembers a number for the values that rows have in some columns.
 *
 * It starts afresh whenever its memory is full.
 */
#ifndef ONTO_KNOWN_COUNTS_H
#define ONTO_KNOWN_COUNTS_H

#include "sparql/rows/row_table.h"

typedef struct KnownCounts
{
	Columns columns;
	TermId *key; /* of the last row that was looked up */
	bool has_last;
	int64 last; /* its count */
	RowTable table;
} KnownCounts;

/* It stays in the current memory context. */
extern void known_counts_init(KnownCounts *known, Columns columns);
extern void known_counts_clear(KnownCounts *known);

extern bool known_counts_find(KnownCounts *known, const TermId *row,
							  int64 *count);

/* For the row just missed.  Unless it is "dear", only until the next row. */
extern void known_counts_add(KnownCounts *known, int64 count, bool is_dear);

#endif /* ONTO_KNOWN_COUNTS_H */
