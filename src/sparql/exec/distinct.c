/*
 * distinct.c
 *	  DISTINCT: passes each row on when it is first seen.
 *
 * Rows that find no room in memory come out after all others.  If their order
 * matters, they carry their position in the input and are sorted by it.
 */
#include "postgres.h"

#include "port/pg_bswap.h"

#include "sparql/exec/constructors.h"
#include "sparql/rows/row_set.h"
#include "sparql/rows/sorter.h"

#define POSITION_WIDTH ((int) (sizeof(uint64) / sizeof(TermId)))

typedef struct DistinctOperator
{
	Operator base;
	Columns columns;
	bool keeps_order;
	TermId *entry; /* room for the columns and a position */
	RowSet *seen;
	uint64 position;
	bool input_ended;
	Sorter *deferred;
} DistinctOperator;

static void
add_row(DistinctOperator *distinct, const TermId *row)
{
	Operator *self = &distinct->base;
	uint64 position = pg_hton64(distinct->position++);

	row_gather(distinct->entry, row, distinct->columns);
	memcpy(distinct->entry + distinct->columns.count, &position,
		   sizeof(position));
	if (row_set_add(distinct->seen, distinct->entry))
		output_merged(self, environment_row(self->environment), distinct->entry,
					  distinct->columns);
}

static void
sort_deferred_rows(DistinctOperator *distinct)
{
	int width = distinct->columns.count;
	const TermId *entry;

	distinct->deferred = sorter_create(width, NO_LIMIT);
	while ((entry = row_set_next_deferred(distinct->seen)) != NULL)
		sorter_add(distinct->deferred,
				   slice_make((const char *) (entry + width), sizeof(uint64)),
				   entry);
	sorter_sort(distinct->deferred);
}

static const TermId *
next_deferred_row(DistinctOperator *distinct)
{
	if (!distinct->keeps_order)
		return row_set_next_deferred(distinct->seen);
	if (distinct->deferred == NULL)
		sort_deferred_rows(distinct);
	return sorter_next(distinct->deferred);
}

static Batch
distinct_next(Operator *self)
{
	DistinctOperator *distinct = (DistinctOperator *) self;
	const TermId *row;

	output_begin(self);
	while (!distinct->input_ended && !output_is_full(self) &&
		   (row = input_row(self)) != NULL)
		add_row(distinct, row);
	if (self->output.count > 0)
		return self->output;

	distinct->input_ended = true;
	while (!output_is_full(self) && (row = next_deferred_row(distinct)) != NULL)
		output_merged(self, environment_row(self->environment), row,
					  distinct->columns);
	return self->output;
}

static void
distinct_release(Operator *self)
{
	DistinctOperator *distinct = (DistinctOperator *) self;

	row_set_clear(distinct->seen);
	sorter_free(distinct->deferred);
	distinct->deferred = NULL;
	distinct->input_ended = false;
}

static void
distinct_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Distinct");
	explain_columns(line, ((DistinctOperator *) self)->columns, names);
}

Operator *
distinct_operator(Operator *input, Columns columns, bool keeps_order)
{
	static const OperatorMethods methods = {distinct_next, distinct_release,
											distinct_release, distinct_explain};
	DistinctOperator *distinct =
		operator_create(sizeof(DistinctOperator), &methods, input);

	distinct->columns = columns;
	distinct->keeps_order = keeps_order;
	distinct->entry = row_create(columns.count + POSITION_WIDTH);
	distinct->seen = row_set_create(
		columns.count, columns.count + (keeps_order ? POSITION_WIDTH : 0));
	return &distinct->base;
}
