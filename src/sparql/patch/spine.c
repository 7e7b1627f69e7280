/*
 * spine.c
 *	  The operators at the top of a tree that treat each key's rows apart.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"
#include "sparql/algebra/column_restriction.h"
#include "sparql/patch/spine.h"
#include "sparql/plan/planner.h"

static bool
is_on_spine(const Algebra *node)
{
	return node->kind == ALGEBRA_FILTER || node->kind == ALGEBRA_EXTEND ||
		   node->kind == ALGEBRA_GROUP || node->kind == ALGEBRA_ORDER ||
		   node->kind == ALGEBRA_PROJECT || node->kind == ALGEBRA_DISTINCT;
}

const Algebra *
spine_find(const Algebra *node, AlgebraKind kind)
{
	for (; is_on_spine(node); node = node->input)
	{
		if (node->kind == kind)
			return node;
	}
	return NULL;
}

static bool
is_copy_into(const Algebra *node, Variable variable)
{
	return node->kind == ALGEBRA_EXTEND && node->variable == variable &&
		   node->expression->kind == EXPRESSION_VARIABLE;
}

Variable
spine_original(const Algebra *node, Variable variable)
{
	for (; is_on_spine(node) && node->kind != ALGEBRA_GROUP; node = node->input)
	{
		if (is_copy_into(node, variable))
			variable = node->expression->variable;
	}
	return variable;
}

/* The variable's name in the core, if it comes from there. */
static Variable
follow(const Algebra **node, Variable variable)
{
	for (; is_on_spine(*node); *node = (*node)->input)
	{
		const Algebra *step = *node;

		if (is_copy_into(step, variable))
			variable = step->expression->variable;
		else if ((step->kind == ALGEBRA_GROUP ||
				  step->kind == ALGEBRA_PROJECT) &&
				 !list_member_int(step->variables, variable))
			return NO_VARIABLE;
	}
	return variable;
}

Variable
spine_key(const Algebra *node, Variable variable)
{
	variable = follow(&node, variable);
	return variable != NO_VARIABLE &&
				   bms_is_member(variable, restrictable_variables(node)) &&
				   bms_is_member(variable, algebra_certain_variables(node))
			   ? variable
			   : NO_VARIABLE;
}

List *
spine_keys(const Algebra *node)
{
	Bitmapset *shown = algebra_certain_variables(node);
	List *keys = NIL;

	for (Variable each = -1; (each = bms_next_member(shown, each)) >= 0;)
	{
		Variable key = spine_key(node, each);

		if (key != NO_VARIABLE)
			keys = list_append_unique_int(keys, key);
	}
	return keys;
}

const Algebra *
spine_restrict(const Algebra *node, Keys *keys)
{
	Algebra *copy = algebra_create(ALGEBRA_JOIN);

	check_stack_depth();
	if (!is_on_spine(node))
	{
		copy->parts = list_make2(unconstify(Algebra *, keys),
								 unconstify(Algebra *, node));
		return copy;
	}
	*copy = *node;
	copy->input = spine_restrict(node->input, keys);
	return copy;
}
