/*
 * filter_placement.c
 *	  Places the conjuncts of a FILTER.
 *
 * Along a pipeline rows are only extended or dropped.  So once a conjunct's
 * variables are certain its outcome is settled, and it can be applied there.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/path_automaton.h"
#include "sparql/plan/joins.h"

typedef struct Conjunct
{
	const Expression *expression;
	Bitmapset *variables;
	Bitmapset *needed; /* those that the pattern may bind */
	bool movable;
	ActiveGraph graph; /* of the place where it was written */
} Conjunct;

List *
add_operands(List *operands, const Expression *expression, Builtin connective)
{
	ListCell *cell;

	check_stack_depth();
	if (!expression_is_builtin(expression, connective))
		return lappend(operands, unconstify(Expression *, expression));
	foreach (cell, expression->arguments)
		operands = add_operands(operands, lfirst(cell), connective);
	return operands;
}

/* The pattern of an EXISTS or a NOT EXISTS that has just one; or NULL. */
static const Algebra *
lone_pattern(const Expression *expression)
{
	if (expression_is_builtin(expression, BUILTIN_NOT))
		expression = linitial(expression->arguments);
	return expression->kind == EXPRESSION_EXISTS &&
				   list_length(expression->pattern->patterns) == 1
			   ? expression->pattern
			   : NULL;
}

/* An EXISTS is dear, unless it is one probe in a graph that is known. */
static bool
is_movable(const Planner *planner, const Expression *expression)
{
	const Algebra *node = lone_pattern(expression);

	if (node == NULL)
		return expression_is_pure(expression);
	return planner->graph.variable == NO_VARIABLE && shortcut_is_taken(true) &&
		   ((TriplePattern *) linitial(node->patterns))->path == NULL;
}

static Conjunct *
create_conjunct(const Planner *planner, const Expression *expression,
				const Bitmapset *possible)
{
	Conjunct *conjunct = palloc(sizeof(Conjunct));

	conjunct->expression = expression;
	conjunct->variables = expression_variables(expression);
	conjunct->needed = bms_intersect(conjunct->variables, possible);
	conjunct->movable =
		!bms_is_empty(conjunct->needed) && is_movable(planner, expression);
	conjunct->graph = planner->graph;
	return conjunct;
}

/*
 * That runs a batch at a time.  It differs from substitution only for a path of
 * no steps, and lacks the answers that EXISTS remembers.
 */
static bool
is_anti_join(const Planner *planner, Stream stream, const Conjunct *conjunct)
{
	const Algebra *node = lone_pattern(conjunct->expression);
	const TriplePattern *pattern = node ? linitial(node->patterns) : NULL;

	if (pattern == NULL || conjunct->expression->kind == EXPRESSION_EXISTS ||
		operator_is_start(stream.top) ||
		!shortcut_is_taken(planner_rows_needed(planner, stream) >= FEW_ROWS))
		return false;
	return pattern->path == NULL ||
		   (path_empty_routes(pattern->path) == EMPTY_NOWHERE &&
			bms_is_subset(conjunct->variables, stream.certain) &&
			bms_num_members(conjunct->variables) == 1);
}

static Stream
apply_conjunct(const Planner *planner, Stream stream, const Conjunct *conjunct)
{
	Planner at_home = *planner;
	Calculation condition;

	at_home.graph = conjunct->graph;
	stream = plan_graph_for(&at_home, stream, conjunct->expression);
	if (is_anti_join(&at_home, stream, conjunct))
		return plan_anti_join(&at_home, stream,
							  lone_pattern(conjunct->expression));
	stream = plan_look_ahead(&at_home, stream, NULL, conjunct->expression);
	condition = plan_condition(&at_home, stream, conjunct->expression);
	stream = stream_add(
		stream, filter_operator(stream.top, condition),
		stream.rows * condition_selectivity(planner, conjunct->expression));
	evidence_watch(planner, stream, conjunct->expression, 0);
	return stream;
}

Stream
plan_ready_filters(const Planner *planner, Stream stream)
{
	List *waiting = stream.waiting;
	ListCell *cell;

	foreach (cell, waiting)
	{
		Conjunct *conjunct = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (!bms_is_subset(conjunct->needed, stream.certain))
			continue;

		/* The list is shared with other streams. */
		if (stream.waiting == waiting)
			stream.waiting = list_copy(waiting);
		stream.waiting = list_delete_ptr(stream.waiting, conjunct);
		stream = apply_conjunct(planner, stream, conjunct);
	}
	return stream;
}

Bitmapset *
stream_filtered_variables(Stream stream)
{
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach (cell, stream.waiting)
		variables =
			bms_add_members(variables, ((Conjunct *) lfirst(cell))->variables);
	return variables;
}

List *
stream_waiting_conditions(Stream stream)
{
	List *conditions = NIL;
	ListCell *cell;

	foreach (cell, stream.waiting)
		conditions = lappend(
			conditions,
			unconstify(Expression *, ((Conjunct *) lfirst(cell))->expression));
	return conditions;
}

List *
conjuncts_mentioning(List *waiting, const Bitmapset *variables)
{
	List *found = NIL;
	ListCell *cell;

	foreach (cell, waiting)
	{
		Conjunct *conjunct = lfirst(cell);

		if (bms_overlap(conjunct->variables, variables))
			found = lappend(found, conjunct);
	}
	return found;
}

Stream
plan_filtered(const Planner *planner, Stream stream, const Algebra *node,
			  const Expression *condition)
{
	Bitmapset *possible =
		bms_add_members(algebra_possible_variables(node), stream.possible);
	Algebra *join = algebra_create(ALGEBRA_JOIN);
	Planner inner = *planner;
	List *conjuncts = NIL;
	ListCell *cell;

	stream.waiting = list_copy(stream.waiting);
	foreach (cell, add_operands(NIL, condition, BUILTIN_AND))
	{
		const Expression *expression = lfirst(cell);
		Conjunct *conjunct = create_conjunct(planner, expression, possible);
		Algebra *values = values_for(planner, stream, node, expression);
		const Algebra *filtered = filter_before_binds(stream, node, expression);

		if (values == NULL && filtered == NULL)
		{
			filtered = union_for(&inner, stream, node, expression);
			inner.is_repeated |= filtered != NULL;
		}
		if (values != NULL)
			join->parts = lappend(join->parts, values);
		else if (filtered != NULL)
			node = filtered;
		else
		{
			conjuncts = lappend(conjuncts, conjunct);
			if (conjunct->movable)
				stream.waiting = lappend(stream.waiting, conjunct);
			else
				inner = planner_evaluating(&inner, (Stream){0}, expression);
		}
	}
	join->parts = lappend(join->parts, unconstify(Algebra *, node));
	if (!operator_is_start(stream.top))
		stream = plan_ready_filters(planner, stream);
	stream =
		plan_join(&inner, stream, list_length(join->parts) > 1 ? join : node);

	foreach (cell, conjuncts)
	{
		Conjunct *conjunct = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (!conjunct->movable || list_member_ptr(stream.waiting, conjunct))
			stream = apply_conjunct(planner, stream, conjunct);
	}
	stream.waiting = list_difference_ptr(stream.waiting, conjuncts);
	return stream;
}
