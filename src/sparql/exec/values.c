/*
 * values.c
 *	  VALUES: solutions that the query spells out.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

typedef struct ValuesOperator
{
	Operator base;
	Columns columns;
	List *rows;
	TermId *ids; /* of the first "resolved" rows */
	int resolved;
	int next;
} ValuesOperator;

static const TermId *
next_ids(ValuesOperator *values)
{
	TermId *ids = values->ids + (Size) values->next * values->columns.count;
	const Term *const *terms = list_nth(values->rows, values->next);

	if (values->next++ < values->resolved)
		return ids;
	for (int i = 0; i < values->columns.count; i++)
		ids[i] = terms[i] == NULL
					 ? NO_TERM
					 : run_term_id(values->base.run,
								   values->columns.variables[i], terms[i]);
	values->resolved++;
	return ids;
}

static Batch
values_next(Operator *self)
{
	ValuesOperator *values = (ValuesOperator *) self;
	const TermId *outer = environment_row(self->environment);

	output_begin(self);
	while (!output_is_full(self) && values->next < list_length(values->rows))
	{
		CHECK_FOR_INTERRUPTS();
		output_merged(self, outer, next_ids(values), values->columns);
	}
	return self->output;
}

static void
values_rescan(Operator *self)
{
	((ValuesOperator *) self)->next = 0;
}

static void
values_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Values");
	explain_columns(line, ((ValuesOperator *) self)->columns, names);
}

Operator *
values_operator(Operator *start, const Algebra *algebra)
{
	static const OperatorMethods methods = {.next = values_next,
											.rescan = values_rescan,
											.explain = values_explain};
	ValuesOperator *values =
		operator_create(sizeof(ValuesOperator), &methods, start);

	values->columns = columns_from_list(algebra->variables);
	values->rows = algebra->rows;
	values->ids = palloc(sizeof(TermId) * values->columns.count *
						 list_length(values->rows));
	return &values->base;
}
