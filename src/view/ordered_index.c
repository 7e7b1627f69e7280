/*
 * ordered_index.c
 *	  The rows of a result, sorted by the value of one column.
 *
 * It holds only row numbers.  A search converts the few cells that it meets,
 * and compares them as a B-tree would, so it serves every spelling of a value,
 * and values of other types too.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "view/ordered_index.h"

struct OrderedIndex
{
	IndexHeader header;
	uint32 value_count;
	uint32 null_count;
	uint32 rows[FLEXIBLE_ARRAY_MEMBER]; /* with values, with none, and strays */
};

static inline int
compare_rows(const SortedRow *a, const SortedRow *b, SortSupport comparator)
{
	int order = ApplySortComparator(a->abbreviation, a->isnull, b->abbreviation,
									b->isnull, comparator);

	if (order == 0 && comparator->abbrev_converter != NULL)
		order = ApplySortAbbrevFullComparator(a->value, a->isnull, b->value,
											  b->isnull, comparator);
	return order != 0 ? order : (a->row > b->row) - (a->row < b->row);
}

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE SortedRow
#define ST_COMPARE(a, b, comparator) compare_rows(a, b, comparator)
#define ST_COMPARE_ARG_TYPE SortSupportData
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

SortSupport
order_comparator(const KeyOrder *order, bool abbreviate)
{
	SortSupport comparator = palloc0(sizeof(SortSupportData));

	comparator->ssup_cxt = CurrentMemoryContext;
	comparator->ssup_collation = order->key->collation;
	comparator->ssup_nulls_first = order->nulls_first;
	comparator->abbreviate = abbreviate;
	PrepareSortSupportFromOrderingOp(key_order_operator(order), comparator);
	return comparator;
}

void
sorted_rows_sort(SortedRow *rows, int64 count, const KeyOrder *order)
{
	SortSupport comparator = order_comparator(order, true);

	for (SortedRow *row = rows; row < rows + count; row++)
	{
		CHECK_FOR_INTERRUPTS();
		row->abbreviation =
			comparator->abbrev_converter != NULL && !row->isnull
				? comparator->abbrev_converter(row->value, comparator)
				: row->value;
	}
	sort_rows(rows, count, comparator);
}

/* Nulls sort last, so only the strays need placing: from the end. */
static void
fill_index(const IndexedColumn *column, IndexHeader *header)
{
	OrderedIndex *index = (OrderedIndex *) header;
	int64 first_stray = column->table->rows;
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache index values", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	SortedRow *sorted = palloc_extended(column->table->rows * sizeof(SortedRow),
										MCXT_ALLOC_HUGE);
	int64 count = 0;

	for (uint32 row = 0; row < column->table->rows; row++)
	{
		Datum value = 0;
		CellState state = indexed_column_read(column, row, &value);

		if (state == CELL_STRAY)
			index->rows[--first_stray] = row;
		else
			sorted[count++] = (SortedRow){value, 0, row, state == CELL_NULL};
		index->null_count += state == CELL_NULL;
	}
	sorted_rows_sort(sorted, count, &(KeyOrder){column->key});
	for (int64 i = 0; i < count; i++)
		index->rows[i] = sorted[i].row;
	index->value_count = count - index->null_count;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

const OrderedIndex *
ordered_index_open(const IndexedColumn *column, bool reused)
{
	return (const OrderedIndex *) indexed_column_open_index(
		column,
		offsetof(OrderedIndex, rows) + column->table->rows * sizeof(uint32),
		fill_index, reused);
}

/* How many of the rows have a value below the key's, or perhaps equal to it. */
static int64
count_below(const IndexedColumn *column, RowNumbers sorted, const Key *key,
			bool or_equal)
{
	int64 low = 0;
	int64 high = sorted.count;
	FmgrInfo compare;

	fmgr_info(key->comparison, &compare);
	while (low < high)
	{
		int64 middle = low + (high - low) / 2;
		Datum value = 0;
		int32 order;

		indexed_column_read(column, sorted.rows[middle], &value);
		order = DatumGetInt32(
			FunctionCall2Coll(&compare, key->collation, value, key->values[0]));
		if (order < 0 || (order == 0 && or_equal))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static RowNumbers
apply_bound(const IndexedColumn *column, RowNumbers sorted, const Key *key)
{
	int64 skipped = 0;

	if (key->strategy <= BTEqualStrategyNumber)
		sorted.count = count_below(column, sorted, key,
								   key->strategy != BTLessStrategyNumber);
	if (key->strategy >= BTEqualStrategyNumber)
		skipped = count_below(column, sorted, key,
							  key->strategy == BTGreaterStrategyNumber);
	return (RowNumbers){sorted.rows + skipped, sorted.count - skipped};
}

OrderedRows
ordered_index_find(const OrderedIndex *index, const IndexedColumn *column,
				   List *keys)
{
	int64 placed = (int64) index->value_count + index->null_count;
	OrderedRows found = {{index->rows, index->value_count},
						 {index->rows + index->value_count, index->null_count},
						 {index->rows + placed, column->table->rows - placed}};
	ListCell *cell;

	foreach (cell, keys)
	{
		const Key *key = lfirst(cell);

		if (!key_shares_order(key, column->key))
			continue;
		found.nulls.count = 0;
		if (key->count == 0)
			found.values.count = found.strays.count = 0;
		else
			found.values = apply_bound(column, found.values, key);
	}
	return found;
}
