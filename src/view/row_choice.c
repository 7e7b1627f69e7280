/*
 * row_choice.c
 *	  Which rows of a result a pass visits, and in what order.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "view/key_index.h"
#include "view/ordered_index.h"
#include "view/row_choice.h"

/* An index, and the key that it was opened for. */
typedef struct Access
{
	IndexedColumn column;
	const KeyIndex *hashed; /* at most one of these */
	const OrderedIndex *ordered;
} Access;

/* A pass in order merges the index's rows with those that it cannot place. */
typedef struct Merge
{
	const IndexedColumn *column;
	const KeyOrder *order;
	OrderedRows indexed;
	SortedRow *others;
	int64 other_count;
	SortSupport comparator; /* if there are others */
} Merge;

struct RowChoice
{
	MemoryContext context;
	Answer *answer;
	const int *variables;
	int few;
	List *accesses;

	/* One pass. */
	RowNumbers chosen; /* its rows are NULL for all */
	Merge *merge;	   /* or NULL */
	int64 position;
};

#define ST_SORT sort_numbers
#define ST_ELEMENT_TYPE uint32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

RowChoice *
row_choice_create(Answer *answer, const int *variables, int few)
{
	RowChoice *choice = palloc(sizeof(RowChoice));

	*choice = (RowChoice){CurrentMemoryContext, answer, variables, few};
	return choice;
}

static Access *
find_access(RowChoice *choice, const Key *key)
{
	Access *access;
	ListCell *cell;

	foreach (cell, choice->accesses)
	{
		access = lfirst(cell);
		if (access->column.key == key ||
			key_shares_order(access->column.key, key))
			return access;
	}
	access = palloc0(sizeof(Access));
	access->column =
		indexed_column(choice->answer, choice->variables[key->column], key);
	choice->accesses = lappend(choice->accesses, access);
	return access;
}

/* An index that was not worth building is tried again by each pass. */
static const Access *
open_access(RowChoice *choice, const Key *key, bool reused)
{
	MemoryContext caller = MemoryContextSwitchTo(choice->context);
	Access *access = find_access(choice, key);

	if (key_is_range(key) && access->ordered == NULL)
		access->ordered = ordered_index_open(&access->column, reused);
	if (!key_is_range(key) && access->hashed == NULL)
		access->hashed = key_index_open(&access->column, reused);
	MemoryContextSwitchTo(caller);
	return access;
}

/* Takes the rows of a range, unless there are too many to be worth sorting. */
static void
try_range(RowChoice *choice, const Access *access, List *keys)
{
	OrderedRows found =
		ordered_index_find(access->ordered, &access->column, keys);
	int64 count = found.values.count + found.strays.count;
	uint32 *rows;

	if (count > choice->chosen.count / 2)
		return;
	rows = palloc_extended(count * sizeof(uint32), MCXT_ALLOC_HUGE);
	memcpy(rows, found.values.rows, found.values.count * sizeof(uint32));
	memcpy(rows + found.values.count, found.strays.rows,
		   found.strays.count * sizeof(uint32));
	choice->chosen = (RowNumbers){rows, count};
}

static void
try_values(RowChoice *choice, const Access *access)
{
	RowNumbers found = key_index_find(access->hashed, access->column.key);

	if (found.count <= choice->chosen.count)
		choice->chosen = found;
}

bool
row_choice_begin(RowChoice *choice, List *keys, bool reused)
{
	choice->chosen = (RowNumbers){NULL, answer_table(choice->answer)->rows};
	choice->merge = NULL;
	choice->position = 0;
	for (int i = 0; i < list_length(keys) && choice->chosen.count > choice->few;
		 i++)
	{
		const Key *key = list_nth(keys, i);
		const Access *access = open_access(choice, key, reused);

		if (access->hashed != NULL)
			try_values(choice, access);
		else if (access->ordered != NULL && access->column.key == key)
			try_range(choice, access, keys);
	}
	if (choice->chosen.rows == NULL)
		return false;
	sort_numbers(unconstify(uint32 *, choice->chosen.rows),
				 choice->chosen.count);
	return true;
}

int64
row_choice_count(const RowChoice *choice)
{
	return choice->chosen.count;
}

/* As the scan will convert it, errors included. */
static SortedRow
convert_row(const IndexedColumn *column, uint32 row)
{
	SortedRow converted = {.row = row};
	Term term;

	CHECK_FOR_INTERRUPTS();
	converted.value = converter_apply(
		column->converter,
		answer_table_cell(column->table, row, column->variable, &term),
		&converted.isnull);
	return converted;
}

static void
sort_others(Merge *merge, RowNumbers others)
{
	if (others.count == 0)
		return;
	merge->others =
		palloc_extended(others.count * sizeof(SortedRow), MCXT_ALLOC_HUGE);
	merge->other_count = others.count;
	for (int64 i = 0; i < others.count; i++)
		merge->others[i] = convert_row(merge->column, others.rows[i]);
	sorted_rows_sort(merge->others, others.count, merge->order);
	merge->comparator = order_comparator(merge->order, false);
}

bool
row_choice_begin_ordered(RowChoice *choice, List *keys, const KeyOrder *order,
						 bool reused)
{
	const Access *access = open_access(choice, order->key, reused);

	if (access->ordered == NULL)
		return false;
	choice->position = 0;
	choice->merge = palloc(sizeof(Merge));
	*choice->merge =
		(Merge){&access->column, order,
				ordered_index_find(access->ordered, &access->column, keys)};
	sort_others(choice->merge, choice->merge->indexed.strays);
	return true;
}

/* The row at that position among those that the index has placed. */
static bool
indexed_row(const Merge *merge, int64 position, uint32 *row)
{
	RowNumbers values = merge->indexed.values;
	RowNumbers nulls = merge->indexed.nulls;
	int64 among_values =
		position - (merge->order->nulls_first ? nulls.count : 0);

	if (position == values.count + nulls.count)
		return false;
	if (among_values < 0)
		*row = nulls.rows[position];
	else if (among_values >= values.count)
		*row = nulls.rows[position - values.count];
	else
		*row =
			values
				.rows[merge->order->descending ? values.count - 1 - among_values
											   : among_values];
	return true;
}

static bool
other_comes_before(const Merge *merge, uint32 row)
{
	SortedRow indexed = convert_row(merge->column, row);

	return ApplySortComparator(merge->others->value, merge->others->isnull,
							   indexed.value, indexed.isnull,
							   merge->comparator) < 0;
}

static bool
next_merged(RowChoice *choice, uint32 *row)
{
	Merge *merge = choice->merge;
	bool found = indexed_row(merge, choice->position, row);

	if (merge->other_count > 0 && (!found || other_comes_before(merge, *row)))
	{
		*row = merge->others++->row;
		merge->other_count--;
		return true;
	}
	choice->position += found;
	return found;
}

bool
row_choice_next(RowChoice *choice, uint32 *row)
{
	if (choice->merge != NULL)
		return next_merged(choice, row);
	if (choice->position == choice->chosen.count)
		return false;
	*row = choice->chosen.rows != NULL ? choice->chosen.rows[choice->position]
									   : choice->position;
	choice->position++;
	return true;
}
