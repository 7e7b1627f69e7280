/*
 * ordered_index.h
 *	  The rows of a result, sorted by the value of one column.
 */
#ifndef ONTO_ORDERED_INDEX_H
#define ONTO_ORDERED_INDEX_H

#include "utils/sortsupport.h"

#include "view/indexed_column.h"

typedef struct OrderedIndex OrderedIndex;

/* These point into the index. */
typedef struct OrderedRows
{
	RowNumbers values; /* by ascending value */
	RowNumbers nulls;
	RowNumbers strays;
} OrderedRows;

typedef struct SortedRow
{
	Datum value;
	Datum abbreviation; /* for sorted_rows_sort() */
	uint32 row;
	bool isnull;
} SortedRow;

/* NULL as for indexed_column_open_index(). */
extern const OrderedIndex *ordered_index_open(const IndexedColumn *column,
											  bool reused);

/* The rows that may satisfy those of a List of Key that share the order. */
extern OrderedRows ordered_index_find(const OrderedIndex *index,
									  const IndexedColumn *column, List *keys);

/* How that order compares values. */
extern SortSupport order_comparator(const KeyOrder *order, bool abbreviate);

/* Equal values are left in the order of their rows. */
extern void sorted_rows_sort(SortedRow *rows, int64 count,
							 const KeyOrder *order);

#endif /* ONTO_ORDERED_INDEX_H */
