/*
 * filter_placement.c
 *	  Places the conjuncts of a FILTER, and turns equalities into probes.
 *
 * Along a pipeline rows are only extended or dropped.  So once a conjunct's
 * variables are certain its outcome is settled, and it can be applied there.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* Checking a longer list for duplicates would cost too much. */
#define MAX_LISTED_TERMS 1000

typedef struct Conjunct
{
	const Expression *expression;
	Bitmapset *needed; /* its variables that the pattern may bind */
	bool movable;
} Conjunct;

/* The terms, each once, of which a variable is required to be one. */
typedef struct Choices
{
	Variable variable;
	List *rows; /* as VALUES has them */
} Choices;

static List *
add_conjuncts(List *conjuncts, const Expression *expression,
			  const Bitmapset *possible)
{
	Conjunct *conjunct;
	ListCell *cell;

	check_stack_depth();
	if (expression_is_builtin(expression, BUILTIN_AND))
	{
		foreach (cell, expression->arguments)
			conjuncts = add_conjuncts(conjuncts, lfirst(cell), possible);
		return conjuncts;
	}
	conjunct = palloc(sizeof(Conjunct));
	conjunct->expression = expression;
	conjunct->needed =
		bms_int_members(expression_variables(expression), possible);

	/* An EXISTS is dear, and belongs to the active graph of its own place. */
	conjunct->movable =
		!bms_is_empty(conjunct->needed) && expression_is_pure(expression);
	return lappend(conjuncts, conjunct);
}

static Stream
apply_conjunct(const Planner *planner, Stream stream, const Conjunct *conjunct)
{
	Calculation condition;

	stream = plan_graph_for(planner, stream, conjunct->expression);
	condition = plan_condition(planner, stream, conjunct->expression);
	return stream_add(stream, filter_operator(stream.top, condition),
					  stream.rows * FILTER_SELECTIVITY);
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
			bms_add_members(variables, ((Conjunct *) lfirst(cell))->needed);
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

		if (bms_overlap(expression_variables(conjunct->expression), variables))
			found = lappend(found, conjunct);
	}
	return found;
}

/* "=" compares IRIs and plain strings as terms, but other literals by value. */
static bool
add_choice(Choices *choices, const Expression *variable,
		   const Expression *constant, bool by_value)
{
	const Term *term = constant->term;
	ListCell *cell;

	if (variable->kind != EXPRESSION_VARIABLE ||
		constant->kind != EXPRESSION_CONSTANT ||
		(by_value && term->kind == TERM_LITERAL &&
		 term->datatype != DATATYPE_STRING) ||
		(choices->rows != NIL && choices->variable != variable->variable) ||
		list_length(choices->rows) == MAX_LISTED_TERMS)
		return false;
	choices->variable = variable->variable;
	foreach (cell, choices->rows)
		if (term_equal(*(const Term **) lfirst(cell), term))
			return true;
	choices->rows = lappend(choices->rows, (void *) &constant->term);
	return true;
}

/* Whether the expression holds exactly if a variable is one of some terms. */
static bool
add_choices(Choices *choices, const Expression *expression)
{
	List *arguments = expression->arguments;
	bool is_equal = expression_is_builtin(expression, BUILTIN_EQUAL);
	bool is_in = expression_is_builtin(expression, BUILTIN_IN);
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (is_equal || expression_is_builtin(expression, BUILTIN_SAME_TERM))
		return add_choice(choices, linitial(arguments), lsecond(arguments),
						  is_equal) ||
			   add_choice(choices, lsecond(arguments), linitial(arguments),
						  is_equal);
	if (!is_in && !expression_is_builtin(expression, BUILTIN_OR))
		return false;
	for_each_from (cell, arguments, is_in ? 1 : 0)
		if (is_in
				? !add_choice(choices, linitial(arguments), lfirst(cell), true)
				: !add_choices(choices, lfirst(cell)))
			return false;
	return choices->rows != NIL;
}

/*
 * If the node always binds the variable, such a filter is a join with VALUES,
 * which can go first.  Returns that, or NULL.
 */
static Algebra *
values_for(const Planner *planner, Stream stream, const Algebra *node,
		   const Expression *expression)
{
	Choices choices = {NO_VARIABLE, NIL};
	Algebra *values;

	if (!add_choices(&choices, expression) ||
		bms_is_member(choices.variable, stream.certain) ||
		!bms_is_member(choices.variable, planner->run->stored) ||
		!bms_is_member(choices.variable, algebra_certain_variables(node)))
		return NULL;
	values = algebra_create(ALGEBRA_VALUES);
	values->variables = list_make1_int(choices.variable);
	values->rows = choices.rows;
	return values;
}

Stream
plan_filtered(const Planner *planner, Stream stream, const Algebra *node,
			  const Expression *condition)
{
	Bitmapset *possible =
		bms_add_members(algebra_possible_variables(node), stream.possible);
	Algebra *join = algebra_create(ALGEBRA_JOIN);
	List *conjuncts = NIL;
	ListCell *cell;

	stream.waiting = list_copy(stream.waiting);
	foreach (cell, add_conjuncts(NIL, condition, possible))
	{
		Conjunct *conjunct = lfirst(cell);
		const Expression *expression = conjunct->expression;
		Algebra *values = values_for(planner, stream, node, expression);
		const Algebra *filtered = filter_before_binds(stream, node, expression);

		if (values != NULL)
			join->parts = lappend(join->parts, values);
		else if (filtered != NULL)
			node = filtered;
		else
		{
			conjuncts = lappend(conjuncts, conjunct);
			if (conjunct->movable)
				stream.waiting = lappend(stream.waiting, conjunct);
		}
	}
	join->parts = lappend(join->parts, unconstify(Algebra *, node));
	if (!operator_is_start(stream.top))
		stream = plan_ready_filters(planner, stream);
	stream =
		plan_join(planner, stream, list_length(join->parts) > 1 ? join : node);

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
