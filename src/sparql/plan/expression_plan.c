/*
 * expression_plan.c
 *	  Plans expressions, the EXISTS patterns in them, and BIND.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

typedef struct ExistsPlanner
{
	const Planner *planner;
	Stream outer;
	const Expression *expression;
	List *subplans;
} ExistsPlanner;

static void *
plan_exists(void *argument, const Algebra *pattern)
{
	ExistsPlanner *exists = argument;
	Planner inner =
		planner_demanding(exists->planner, DUPLICATES_IGNORED, NULL);
	Bitmapset *variables = algebra_mentioned_variables(pattern);
	Operator *subplan;

	inner.wanted = 1;
	if (inner.graph.variable != NO_VARIABLE)
		variables = bms_add_member(variables, inner.graph.variable);
	variables = bms_int_members(variables, stream_bound(exists->outer));
	inner.environment = environment_create(
		inner.run, variables, bms_intersect(variables, exists->outer.certain));
	inner.runs =
		Min(inner.runs * planner_rows_needed(exists->planner, exists->outer),
			ALL_ROWS);
	subplan = plan_join(&inner, stream_start(&inner), pattern).top;
	exists->subplans = lappend(exists->subplans, subplan);
	return exists_create(subplan, expression_is_volatile(exists->expression));
}

Calculation
plan_condition(const Planner *planner, Stream stream,
			   const Expression *expression)
{
	Run *run = planner->run;
	ExistsPlanner exists = {planner, stream, expression, NIL};
	ExistsHooks hooks = {plan_exists, exists_holds, &exists};
	Formula *formula;

	if (run->evaluator == NULL)
		run->evaluator = evaluator_create(run->reader);
	formula = formula_compile(run->evaluator, expression, &hooks);
	return (Calculation){expression, formula, exists.subplans};
}

Calculation
plan_calculation(const Planner *planner, Stream stream,
				 const Expression *expression)
{
	if (expression == NULL || expression->kind == EXPRESSION_VARIABLE)
		return (Calculation){.expression = expression};
	return plan_condition(planner, stream, expression);
}

Stream
plan_graph_for(const Planner *planner, Stream stream,
			   const Expression *expression)
{
	if (planner->graph.variable == NO_VARIABLE ||
		!expression_has_exists(expression))
		return stream;
	return plan_active_graph(planner, stream);
}

/* Adds to the list, and notes in the stream what will be bound. */
static List *
add_assignment(const Planner *planner, Stream *stream, List *assignments,
			   Variable variable, const Expression *value)
{
	Assignment *assignment = palloc(sizeof(Assignment));
	bool is_copy = value->kind == EXPRESSION_VARIABLE;

	assignment->variable = variable;
	assignment->value = plan_calculation(planner, *stream, value);
	*stream = stream_bind_variable(
		*stream, variable,
		is_copy ? bms_is_member(value->variable, stream->certain)
				: value->kind == EXPRESSION_CONSTANT);
	return lappend(assignments, assignment);
}

Stream
plan_extend(const Planner *planner, Stream stream, const Algebra *node)
{
	List *chain = NIL; /* outermost first */
	List *assignments = NIL;
	Bitmapset *assigned = NULL;
	Planner inner = *planner;
	ListCell *cell;

	do
	{
		CHECK_FOR_INTERRUPTS();
		assigned = bms_add_member(assigned, node->variable);
		chain = lappend(chain, unconstify(Algebra *, node));
		inner = planner_evaluating(&inner, stream, node->expression);
		node = node->input;
	} while (node->kind == ALGEBRA_EXTEND && node_accepts(node, stream) &&
			 !expression_has_service(planner,
									 ((Algebra *) llast(chain))->expression));

	inner = planner_needing(&inner, stream, assigned);
	stream = plan_join(&inner, stream, node);
	foreach (cell, chain)
		stream = plan_graph_for(planner, stream,
								((Algebra *) lfirst(cell))->expression);
	stream = plan_look_ahead(planner, stream, NULL,
							 ((Algebra *) llast(chain))->expression);
	for (int i = list_length(chain) - 1; i >= 0; i--)
	{
		node = list_nth(chain, i);
		assignments = add_assignment(planner, &stream, assignments,
									 node->variable, node->expression);
	}
	return stream_add(stream, extend_operator(stream.top, assignments),
					  stream.rows);
}

Stream
plan_copy(const Planner *planner, Stream stream, Variable to, Variable from)
{
	List *assignments =
		add_assignment(planner, &stream, NIL, to, expression_of_variable(from));

	return stream_add(stream, extend_operator(stream.top, assignments),
					  stream.rows);
}
