/*
 * sort.c
 *	  ORDER BY.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"
#include "sparql/exec/value_order.h"
#include "sparql/rows/cutoff.h"
#include "sparql/rows/sorter.h"

typedef struct SortOperator
{
	Operator base;
	List *order;
	const Calculation *keys;
	Columns columns;
	int64 bound;
	Operator *window;
	TermId
		excluded; /* the last value of a first key that was beyond the bound */
	MemoryContext scratch;
	TermId *values; /* room for the columns */
	Sorter *sorter; /* NULL until there is a row */
	Cutoff *cutoff; /* NULL unless few rows are wanted */
} SortOperator;

/* NO_TERM unless that key is a variable. */
static inline TermId
first_key_id(const SortOperator *sort, const TermId *row)
{
	return sort->keys[0].formula == NULL
			   ? row[sort->keys[0].expression->variable]
			   : NO_TERM;
}

/* Gives up as soon as the row is known to lie beyond the bound. */
static bool
make_key(SortOperator *sort, const TermId *row, StringInfo key)
{
	ListCell *cell;

	initStringInfo(key);
	foreach (cell, sort->order)
	{
		Term term;
		bool valid = calculation_term(sort->base.run,
									  &sort->keys[foreach_current_index(cell)],
									  row, &term);

		order_key_append(key, valid ? &term : NULL,
						 ((OrderKey *) lfirst(cell))->descending);
		if (sort->cutoff == NULL ||
			!cutoff_excludes(sort->cutoff, slice_from_buffer(key)))
			continue;
		if (foreach_current_index(cell) == 0)
			sort->excluded = first_key_id(sort, row);
		return false;
	}
	return true;
}

static void
add_row(SortOperator *sort, const TermId *row)
{
	MemoryContext caller;
	StringInfoData key;
	bool is_wanted;

	CHECK_FOR_INTERRUPTS();
	if (sort->sorter == NULL)
	{
		sort->sorter = sorter_create(sort->columns.count, sort->bound);
		sort->cutoff = cutoff_create(sort->bound);
	}
	caller = MemoryContextSwitchTo(sort->scratch);
	is_wanted = make_key(sort, row, &key);
	MemoryContextSwitchTo(caller);
	if (is_wanted)
	{
		row_gather(sort->values, row, sort->columns);
		sorter_add(sort->sorter, slice_from_buffer(&key), sort->values);
		if (sort->cutoff != NULL)
			cutoff_add(sort->cutoff, slice_from_buffer(&key));
	}
	MemoryContextReset(sort->scratch);
}

static void
read_input(SortOperator *sort)
{
	const TermId *row;
	int64 count = 0;

	sort->excluded = NO_TERM;
	for (;;)
	{
		for (; (row = input_row(&sort->base)) != NULL; count++)
			if (sort->excluded == NO_TERM ||
				first_key_id(sort, row) != sort->excluded)
				add_row(sort, row);
		if (sort->window == NULL || count >= sort->bound ||
			!value_window_advance(sort->window))
			return;
		operator_rescan(sort->base.input);
	}
}

static Batch
sort_next(Operator *self)
{
	SortOperator *sort = (SortOperator *) self;
	const TermId *row;

	output_begin(self);
	if (!self->started)
	{
		read_input(sort);
		if (sort->sorter == NULL)
			return self->output;
		sorter_sort(sort->sorter);
	}
	while (!output_is_full(self) && (row = sorter_next(sort->sorter)) != NULL)
		output_merged(self, environment_row(self->environment), row,
					  sort->columns);
	return self->output;
}

static void
sort_release(Operator *self)
{
	SortOperator *sort = (SortOperator *) self;

	sorter_free(sort->sorter);
	sort->sorter = NULL;
	if (sort->cutoff != NULL)
		pfree(sort->cutoff);
	sort->cutoff = NULL;
}

static void
sort_explain(Operator *self, StringInfo line, VariableNames names)
{
	SortOperator *sort = (SortOperator *) self;
	ListCell *cell;

	foreach (cell, sort->order)
	{
		const OrderKey *key = lfirst(cell);

		appendStringInfoString(line,
							   foreach_current_index(cell) ? ", " : "Sort by ");
		expression_append(line, key->expression, names);
		if (key->descending)
			appendStringInfoString(line, " descending");
	}
	if (sort->bound != NO_LIMIT)
		appendStringInfo(line, ", keeping " INT64_FORMAT, sort->bound);
}

Operator *
sort_operator(Operator *input, List *order, const Calculation *keys,
			  Columns columns, int64 bound, Operator *window)
{
	static const OperatorMethods methods = {sort_next, sort_release,
											sort_release, sort_explain};
	SortOperator *sort = operator_create(sizeof(SortOperator), &methods, input);

	sort->order = order;
	sort->keys = keys;
	sort->columns = columns;
	sort->bound = bound;
	sort->window = window;
	sort->scratch = run_scratch_context(input->run);
	sort->values = row_create(columns.count);
	for (int i = 0; i < list_length(order); i++)
		sort->base.subplans =
			list_concat(sort->base.subplans, keys[i].subplans);
	return &sort->base;
}
