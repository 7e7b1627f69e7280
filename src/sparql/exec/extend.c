/*
 * extend.c
 *	  BIND, and the expressions of SELECT.
 *
 * Consecutive assignments are one operator, since BNODE("label") gives the same
 * node throughout a solution.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"

typedef struct ExtendOperator
{
	Operator base;
	List *assignments;
	MemoryContext scratch;
} ExtendOperator;

/* A type error leaves the variable unbound. */
static TermId
assigned_id(Run *run, const Assignment *assignment, const TermId *row)
{
	Variable source = assignment->value.expression->variable;
	Term term;

	if (assignment->value.formula == NULL)
		return run_copy_id(run, assignment->variable, source, row[source]);
	if (!formula_term(assignment->value.formula, row, &term))
		return NO_TERM;
	return run_term_id(run, assignment->variable, &term);
}

static bool
extend_row(ExtendOperator *extend, TermId *row)
{
	Run *run = extend->base.run;
	MemoryContext caller = MemoryContextSwitchTo(extend->scratch);
	bool agrees = true;
	ListCell *cell;

	if (run->evaluator != NULL)
		evaluator_next_solution(run->evaluator);
	foreach (cell, extend->assignments)
	{
		const Assignment *assignment = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		agrees = agrees && row_bind(row, assignment->variable,
									assigned_id(run, assignment, row));
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(extend->scratch);
	return agrees;
}

static Batch
extend_next(Operator *self)
{
	for (;;)
	{
		Batch batch = operator_next(self->input);
		Batch kept = {batch.rows, 0};

		for (int i = 0; i < batch.count; i++)
			if (extend_row((ExtendOperator *) self, batch_row(self, batch, i)))
				batch_retain(self, &kept, i);
		if (kept.count > 0 || batch.count == 0)
			return kept;
	}
}

static void
extend_explain(Operator *self, StringInfo line, VariableNames names)
{
	ListCell *cell;

	foreach (cell, ((ExtendOperator *) self)->assignments)
	{
		const Assignment *assignment = lfirst(cell);

		appendStringInfoString(line,
							   foreach_current_index(cell) ? ", " : "Bind ");
		expression_append(line, assignment->value.expression, names);
		appendStringInfoString(line, " as ");
		explain_variable(line, assignment->variable, names);
	}
}

Operator *
extend_operator(Operator *input, List *assignments)
{
	static const OperatorMethods methods = {.next = extend_next,
											.explain = extend_explain};
	ExtendOperator *extend =
		operator_create(sizeof(ExtendOperator), &methods, input);
	ListCell *cell;

	extend->assignments = assignments;
	extend->scratch = run_scratch_context(input->run);
	foreach (cell, assignments)
		extend->base.subplans =
			list_concat(extend->base.subplans,
						((Assignment *) lfirst(cell))->value.subplans);
	return &extend->base;
}
