/*
 * choices.c
 *	  Turns a filter that names the terms of a variable into probes for them.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* Checking a longer list for duplicates would cost too much. */
#define MAX_LISTED_TERMS 1000

/* The node is planned once for each branch. */
#define MAX_BRANCHES 16

/* The terms, each once, of which a variable is required to be one. */
typedef struct Choices
{
	Variable variable;
	List *rows; /* as VALUES has them */
} Choices;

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

/* That holds only if the node always binds the variable. */
Algebra *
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

static bool
names_terms(const Planner *planner, Stream stream, const Algebra *node,
			const Expression *condition)
{
	ListCell *cell;

	foreach (cell, add_operands(NIL, condition, BUILTIN_AND))
		if (values_for(planner, stream, node, lfirst(cell)) != NULL)
			return true;
	return false;
}

/* True where the condition is false or in error: !COALESCE(condition, false) */
static Expression *
failure_of(Expression *condition)
{
	Expression *otherwise = expression_of_term(
		term_boxed(term_literal(SLICE("false"), DATATYPE_BOOLEAN)));

	return expression_call(
		BUILTIN_NOT, list_make1(expression_call(
						 BUILTIN_COALESCE, list_make2(condition, otherwise))));
}

/* A solution belongs to the branch of the first disjunct that holds for it. */
static Algebra *
union_of_disjuncts(const Algebra *node, List *disjuncts)
{
	Algebra *result = algebra_create(ALGEBRA_UNION);
	List *failures = NIL;
	ListCell *cell;

	foreach (cell, disjuncts)
	{
		Algebra *branch = algebra_create(ALGEBRA_FILTER);

		branch->input = node;
		branch->expression = expression_call(
			BUILTIN_AND, lcons(lfirst(cell), list_copy(failures)));
		result->parts = lappend(result->parts, branch);
		failures = lappend(failures, failure_of(lfirst(cell)));
	}
	return result;
}

const Algebra *
union_for(const Planner *planner, Stream stream, const Algebra *node,
		  const Expression *condition)
{
	List *disjuncts;
	ListCell *cell;

	if (!expression_is_builtin(condition, BUILTIN_OR) || planner->is_repeated ||
		planner->query->is_volatile || !expression_is_pure(condition) ||
		!node_is_probeable(node, stream) ||
		!bms_is_subset(
			bms_int_members(expression_variables(condition), stream.possible),
			algebra_certain_variables(node)))
		return NULL;
	disjuncts = add_operands(NIL, condition, BUILTIN_OR);
	if (list_length(disjuncts) > MAX_BRANCHES)
		return NULL;
	foreach (cell, disjuncts)
		if (!names_terms(planner, stream, node, lfirst(cell)))
			return NULL;
	return shortcut_is_taken(part_fanout(planner, part_for_node(node),
										 stream_bound(stream)) > FEW_ROWS)
			   ? union_of_disjuncts(node, disjuncts)
			   : NULL;
}
