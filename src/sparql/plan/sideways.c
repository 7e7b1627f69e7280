/*
 * sideways.c
 *	  Decides when bindings may be passed into a node.
 *
 * Join(I, Op(A)) equals Op(Join(I, A)) if Op sees the same in both.  It does if
 * each variable that it looks at is certain in A, or cannot be bound by I.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/planner.h"

bool
node_is_blocking(const Algebra *node)
{
	if (node->kind == ALGEBRA_PROJECT)
		return node->input->kind == ALGEBRA_ORDER;
	return node->kind == ALGEBRA_GROUP || node->kind == ALGEBRA_ORDER ||
		   node->kind == ALGEBRA_DISTINCT || node->kind == ALGEBRA_SLICE;
}

/* Frees the set. */
static bool
sees_the_same(Bitmapset *looked_at, const Algebra *input, Stream stream)
{
	Bitmapset *at_risk = bms_int_members(looked_at, stream.possible);
	Bitmapset *certain =
		bms_is_empty(at_risk) ? NULL : algebra_certain_variables(input);
	bool same = bms_is_subset(at_risk, certain);

	bms_free(at_risk);
	bms_free(certain);
	return same;
}

/* A volatile expression has one value for each solution of its own input. */
static bool
expression_accepts(const Algebra *node, Stream stream)
{
	return node->expression == NULL ||
		   (!expression_is_volatile(node->expression) &&
			sees_the_same(expression_variables(node->expression), node->input,
						  stream));
}

bool
node_accepts(const Algebra *node, Stream stream)
{
	if (operator_is_start(stream.top))
		return true;
	switch (node->kind)
	{
		case ALGEBRA_VALUES:
			return false;
		case ALGEBRA_FILTER:
		case ALGEBRA_EXTEND:
			return expression_accepts(node, stream);
		case ALGEBRA_LEFT_JOIN:
		case ALGEBRA_MINUS:
			return expression_accepts(node, stream) &&
				   sees_the_same(algebra_mentioned_variables(node->right),
								 node->input, stream);
		default:
			return !node_is_blocking(node);
	}
}

static bool
is_probeable(const Algebra *node, Stream stream, int depth)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();

	/* The hash table of VALUES is small, and is kept from batch to batch. */
	if (node == NULL || node->kind == ALGEBRA_VALUES || depth > MAX_LOOKAHEAD)
		return true;
	if (node_is_blocking(node) || !node_accepts(node, stream))
		return false;
	foreach (cell, node->parts)
		if (!is_probeable(lfirst(cell), stream, depth + 1))
			return false;
	return is_probeable(node->input, stream, depth + 1) &&
		   is_probeable(node->right, stream, depth + 1);
}

bool
node_is_probeable(const Algebra *node, Stream stream)
{
	return is_probeable(node, stream, 0);
}
