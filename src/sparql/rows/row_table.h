/*
 * row_table.h
 *	  A hash table of rows in memory, numbered in the order of their arrival.
 *
 * Unlike simplehash, it takes the width of its keys at run time and spends only
 * four bytes on a slot, so that more rows fit in work_mem.
 */
#ifndef ONTO_ROW_TABLE_H
#define ONTO_ROW_TABLE_H

#include "sparql/rows/row.h"

#define NO_ROW PG_UINT32_MAX

typedef struct RowTable
{
	int key_width;
	int width; /* the key, then ids that are the caller's to fill */
	uint32 count;
	uint32 capacity; /* of "rows"; there are twice as many slots */
	TermId *rows;
	uint32 *slots; /* row numbers, or NO_ROW */
} RowTable;

/* The table stays in the current memory context. */
extern void row_table_init(RowTable *table, int key_width, int width);
extern void row_table_clear(RowTable *table);

/* These return the row's number.  A new row is zero after its key. */
extern uint32 row_table_find(const RowTable *table, const TermId *key);
extern uint32 row_table_insert(RowTable *table, const TermId *key, bool *added);

static inline TermId *
row_table_row(const RowTable *table, uint32 number)
{
	return table->rows + (Size) number * table->width;
}

/* The bytes in use. */
static inline Size
row_table_size(const RowTable *table)
{
	return (Size) table->count * (table->width + 3) * sizeof(TermId);
}

/*
 * A set of ids for each of several "layers".  Ids are dense, so it keeps them
 * as bits, and never needs more than a byte for each term of the dictionary.
 */
extern void id_set_init(RowTable *set);

/* Returns whether the id is new to that layer. */
extern bool id_set_add(RowTable *set, uint32 layer, TermId id);
extern bool id_set_has(const RowTable *set, uint32 layer, TermId id);

#endif /* ONTO_ROW_TABLE_H */
