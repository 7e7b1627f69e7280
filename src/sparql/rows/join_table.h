/*
 * join_table.h
 *	  The right side of a hash join, in memory or in partitions.
 *
 * A right row's key is its first columns.  A key may be partly unbound, on
 * either side, only if the table is "loose"; it then meets every row of the
 * other side.
 */
#ifndef ONTO_JOIN_TABLE_H
#define ONTO_JOIN_TABLE_H

#include "sparql/rows/row.h"

typedef struct JoinTable JoinTable;

extern JoinTable *join_table_create(int key_width, int width, int left_width,
									bool loose);
extern void join_table_clear(JoinTable *table);

extern void join_table_add(JoinTable *table, const TermId *row);

/* After the last row.  False if they did not all fit in memory. */
extern bool join_table_finish(JoinTable *table);

/* The rows in memory that may have this key; the caller compares them. */
extern void join_table_seek(JoinTable *table, const TermId *key);
extern const TermId *join_table_next(JoinTable *table);

/*
 * If the right rows did not fit, all left rows are deferred.  Each then comes
 * back once for every load of right rows that it has to meet.
 */
typedef struct DeferredRow
{
	const TermId *row;
	bool matched;	/* join_table_note_match() was called on an earlier turn */
	bool last_turn; /* it will not come back again */
} DeferredRow;

extern void join_table_defer(JoinTable *table, const TermId *left,
							 const TermId *key);
extern bool join_table_next_deferred(JoinTable *table, DeferredRow *deferred);
extern void join_table_note_match(JoinTable *table);
extern void join_table_forget_deferred(JoinTable *table);

#endif /* ONTO_JOIN_TABLE_H */
