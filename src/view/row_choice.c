/*
 * row_choice.c
 *	  Which rows of a result a pass visits, and in what order.
 *
 * Indexes cover the base of a patched result.  The rows that patches have added
 * are all visited, or have private indexes if there are many passes.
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
	const AnswerTable *table;
	struct RowChoice *among_added; /* NULL until needed */

	/* One pass. */
	RowNumbers chosen; /* its rows are NULL for all */
	Merge *merge;	   /* or NULL */
	int64 position;
	TableCursor cursor; /* for all */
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
	access->column = indexed_column(choice->answer, choice->table,
									choice->variables[key->column], key);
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

static void
choose_in_base(RowChoice *choice, List *keys, bool reused)
{
	choice->chosen = (RowNumbers){NULL, choice->table->rows};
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
	if (choice->chosen.rows != NULL)
		sort_numbers(unconstify(uint32 *, choice->chosen.rows),
					 choice->chosen.count);
}

/* Counted from the first added row. */
static RowNumbers
choose_among_added(RowChoice *choice, List *keys, bool reused)
{
	if (choice->among_added == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(choice->context);
		AnswerTable *added = palloc(sizeof(AnswerTable));

		*added = answer_table_of_added(choice->table);
		choice->among_added =
			row_choice_create(choice->answer, choice->variables, choice->few);
		choice->among_added->table = added;
		MemoryContextSwitchTo(caller);
	}
	choose_in_base(choice->among_added, keys, reused);
	return choice->among_added->chosen;
}

static inline uint32
nth_row(RowNumbers numbers, int64 position)
{
	return numbers.rows != NULL ? numbers.rows[position] : (uint32) position;
}

/* Some rows of the base, as patches have left them.  Their order is kept. */
static RowNumbers
apply_difference(RowChoice *choice, RowNumbers base, List *keys, bool reused)
{
	const AnswerTable *table = choice->table;
	RowNumbers added;
	uint32 *rows;
	int64 count = 0;

	if (table->difference.dropped_count + table->difference.added_count == 0)
		return base;
	added = choose_among_added(choice, keys, reused);
	rows = palloc_extended((base.count + added.count) * sizeof(uint32),
						   MCXT_ALLOC_HUGE);
	for (int64 i = 0, j = 0; i < base.count || j < added.count;)
	{
		if (j < added.count &&
			(i == base.count ||
			 table->difference.before[nth_row(added, j)] <= base.rows[i]))
			rows[count++] = table->rows + nth_row(added, j++);
		else if (!answer_table_has_dropped(table, base.rows[i++]))
			rows[count++] = base.rows[i - 1];
	}
	return (RowNumbers){rows, count};
}

bool
row_choice_begin(RowChoice *choice, List *keys, bool reused)
{
	choice->table = answer_table(choice->answer);
	choice->merge = NULL;
	choice->position = 0;
	choice->cursor = (TableCursor){0};
	choose_in_base(choice, keys, reused);
	if (choice->chosen.rows == NULL)
		return false;
	choice->chosen = apply_difference(choice, choice->chosen, keys, reused);
	return true;
}

int64
row_choice_count(const RowChoice *choice)
{
	return choice->chosen.rows != NULL ? choice->chosen.count
									   : answer_table_count(choice->table);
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
	const Access *access;

	choice->table = answer_table(choice->answer);
	access = open_access(choice, order->key, reused);
	if (access->ordered == NULL)
		return false;
	choice->position = 0;
	choice->merge = palloc(sizeof(Merge));
	*choice->merge =
		(Merge){&access->column, order,
				ordered_index_find(access->ordered, &access->column, keys)};
	sort_others(
		choice->merge,
		apply_difference(choice, choice->merge->indexed.strays, keys, reused));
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
	bool found;

	while ((found = indexed_row(merge, choice->position, row)) &&
		   answer_table_has_dropped(choice->table, *row))
		choice->position++;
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
	if (choice->chosen.rows == NULL)
	{
		int64 next = answer_table_next(choice->table, &choice->cursor);

		*row = (uint32) next;
		return next >= 0;
	}
	if (choice->position == choice->chosen.count)
		return false;
	*row = choice->chosen.rows[choice->position++];
	return true;
}
