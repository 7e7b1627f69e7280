/*
 * filter.c
 *	  FILTER: keeps the rows for which a condition holds.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"

typedef struct FilterOperator
{
	Operator base;
	Calculation condition;
} FilterOperator;

static Batch
filter_next(Operator *self)
{
	Formula *condition = ((FilterOperator *) self)->condition.formula;

	for (;;)
	{
		Batch batch = operator_next(self->input);
		Batch kept = {batch.rows, 0};

		for (int i = 0; i < batch.count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			if (i % EXPECTED_ROWS == 1)
				formula_expect(condition, batch_row(self, batch, i),
							   self->run->width,
							   Min(batch.count - i, EXPECTED_ROWS));
			evaluator_next_solution(self->run->evaluator);
			if (formula_holds(condition, batch_row(self, batch, i)))
				batch_retain(self, &kept, i);
		}
		if (kept.count > 0 || batch.count == 0)
			return kept;
	}
}

static void
filter_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Filter ");
	expression_append(line, ((FilterOperator *) self)->condition.expression,
					  names);
}

Operator *
filter_operator(Operator *input, Calculation condition)
{
	static const OperatorMethods methods = {.next = filter_next,
											.explain = filter_explain};
	FilterOperator *filter =
		operator_create(sizeof(FilterOperator), &methods, input);

	filter->condition = condition;
	filter->base.subplans = condition.subplans;
	return &filter->base;
}
