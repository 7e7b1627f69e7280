/*
 * row.h
 *	  Rows of ids, and lists of their columns.
 *
 * A solution is a row indexed by Variable, with NO_TERM where it is unbound.
 * What holds many solutions gathers just the columns that it needs.
 */
#ifndef ONTO_ROW_H
#define ONTO_ROW_H

#include "miscadmin.h"

#include "sparql/algebra/algebra.h"
#include "store/quad.h"

typedef struct Columns
{
	int count;
	Variable *variables;
} Columns;

static inline void
row_copy(TermId *to, const TermId *from, int width)
{
	for (int i = 0; i < width; i++)
		to[i] = from[i];
}

static inline bool
row_equal(const TermId *a, const TermId *b, int width)
{
	for (int i = 0; i < width; i++)
		if (a[i] != b[i])
			return false;
	return true;
}

static inline uint32
row_hash(const TermId *row, int width)
{
	uint64 hash = 0;

	for (int i = 0; i < width; i++)
	{
		hash = (hash ^ row[i]) * UINT64CONST(0x9E3779B97F4A7C15);
		hash ^= hash >> 32;
	}
	return (uint32) hash;
}

/* Joins one binding to a row.  False if the row has another value. */
static inline bool
row_bind(TermId *row, Variable variable, TermId id)
{
	if (row[variable] == NO_TERM)
		row[variable] = id;
	return id == NO_TERM || row[variable] == id;
}

static inline void
row_gather(TermId *values, const TermId *row, Columns columns)
{
	for (int i = 0; i < columns.count; i++)
		values[i] = row[columns.variables[i]];
}

/* False if the values and the row are not compatible. */
static inline bool
row_merge(TermId *row, const TermId *values, Columns columns)
{
	for (int i = 0; i < columns.count; i++)
		if (!row_bind(row, columns.variables[i], values[i]))
			return false;
	return true;
}

static inline TermId *
row_create(int width)
{
	return palloc0(sizeof(TermId) * width);
}

/* The bytes that a hash table may use; few enough to number its rows. */
static inline Size
row_hash_memory(void)
{
	return Min(get_hash_memory_limit(), PG_UINT32_MAX);
}

extern Columns columns_from_list(const List *variables);

/* The members of "first", then the other members of "all". */
extern Columns columns_from_sets(const Bitmapset *first, const Bitmapset *all);

extern Bitmapset *columns_to_set(Columns columns);

#endif /* ONTO_ROW_H */
