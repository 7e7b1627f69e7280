/*
 * column.h
 *	  One predicate's pairs as sorted arrays.
 */
#ifndef ONTO_COLUMN_H
#define ONTO_COLUMN_H

#include "graph/scan.h"

typedef struct TermPair
{
	TermId key;
	TermId value;
} TermPair;

/* Both arrays ascend by key, then by value. */
typedef struct Column
{
	int64 count;
	const TermPair *by_subject; /* (subject, object) */
	const TermPair *by_object;	/* (object, subject) */
} Column;

/*
 * The column of a merged scope, from the cache or else built, and valid until
 * the reader closes.  Each call makes the whole predicate a dependency.
 */
extern const Column *graph_column(GraphReader *reader, const GraphScope *scope,
								  TermId predicate);

/* The first of the pairs whose key is at least "key". */
static inline int64
column_lower_bound(const TermPair *pairs, int64 count, TermId key)
{
	int64 low = 0;

	while (count > 0)
	{
		int64 half = count / 2;
		bool below = pairs[low + half].key < key;

		low = below ? low + half + 1 : low;
		count = below ? count - half - 1 : half;
	}
	return low;
}

/* The first pair at or after (key, value). */
static inline const TermPair *
column_find_pair(const TermPair *pairs, int64 count, TermId key, TermId value)
{
	uint64 wanted = (uint64) key << 32 | value;

	while (count > 0)
	{
		int64 half = count / 2;
		bool below =
			((uint64) pairs[half].key << 32 | pairs[half].value) < wanted;

		pairs = below ? pairs + half + 1 : pairs;
		count = below ? count - half - 1 : half;
	}
	return pairs;
}

static inline bool
column_has(const Column *column, TermId subject, TermId object)
{
	const TermPair *pair =
		column_find_pair(column->by_subject, column->count, subject, object);

	return column->count > 0 && pair < column->by_subject + column->count &&
		   pair->key == subject && pair->value == object;
}

#endif /* ONTO_COLUMN_H */
