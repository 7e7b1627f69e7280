/*
 * triple_keys.c
 *	  The conditions on onto.triples that a scan can look up.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/restrictinfo.h"
#include "utils/typcache.h"

#include "view/triples/triple_keys.h"

#define ANY_POSITION (-1)

bool
is_triple_column(RelOptInfo *relation, Node *expression, int *position)
{
	Var *column = (Var *) expression;

	if (!IsA(column, Var) || column->varno != relation->relid ||
		column->varlevelsup > 0 || column->varattno < 1 ||
		column->varattno > QUAD_WIDTH ||
		(*position != ANY_POSITION && *position != column->varattno - 1))
		return false;
	*position = column->varattno - 1;
	return true;
}

static bool
mentions(Node *node, void *relation)
{
	if (node == NULL)
		return false;
	if (IsA(node, Var))
		return ((Var *) node)->varno == ((RelOptInfo *) relation)->relid;
	return IsA(node, SubPlan) ||
		   expression_tree_walker(node, mentions, relation);
}

static List *
compared_with(RelOptInfo *relation, Oid operator, Node * column, Node *value,
			  int *position)
{
	if (IsA(column, Var) &&
		operator== lookup_type_cache(exprType(column), TYPECACHE_EQ_OPR)
			->eq_opr &&
		!mentions(value, relation) && !contain_volatile_functions(value) &&
		is_triple_column(relation, column, position))
		return list_make1(value);
	return NIL;
}

static List *
of_equality(RelOptInfo *relation, OpExpr *test, int *position)
{
	List *found = NIL;

	for (int side = 0; list_length(test->args) == 2 && side < 2 && found == NIL;
		 side++)
		found = compared_with(relation, test->opno, list_nth(test->args, side),
							  list_nth(test->args, 1 - side), position);
	return found;
}

static List *
of_null_test(RelOptInfo *relation, NullTest *test, int *position)
{
	if (test->nulltesttype == IS_NULL &&
		is_triple_column(relation, (Node *) test->arg, position) &&
		*position == QUAD_GRAPH)
		return list_make1(NULL);
	return NIL;
}

static List *
alternatives_of(RelOptInfo *relation, Node *clause, int *position)
{
	ScalarArrayOpExpr *among = (ScalarArrayOpExpr *) clause;
	List *all = NIL;
	ListCell *cell;

	check_stack_depth();
	if (IsA(clause, OpExpr))
		return of_equality(relation, (OpExpr *) clause, position);
	if (IsA(clause, NullTest))
		return of_null_test(relation, (NullTest *) clause, position);
	if (IsA(clause, ScalarArrayOpExpr) && among->useOr)
		return compared_with(relation, among->opno, linitial(among->args),
							 lsecond(among->args), position);
	if (!is_orclause(clause))
		return NIL;
	foreach (cell, ((BoolExpr *) clause)->args)
	{
		List *some = alternatives_of(relation, lfirst(cell), position);

		if (some == NIL)
			return NIL;
		all = list_concat(all, some);
	}
	return all;
}

TripleKeys
triple_keys_of(RelOptInfo *relation, List *clauses)
{
	TripleKeys keys = {0};
	ListCell *cell;

	foreach (cell, clauses)
	{
		RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
		int position = ANY_POSITION;
		List *found =
			alternatives_of(relation, (Node *) clause->clause, &position);

		/* A plain equality is the narrowest. */
		if (found != NIL &&
			restriction_is_securely_promotable(clause, relation) &&
			(keys.alternatives[position] == NIL || IsA(clause->clause, OpExpr)))
		{
			keys.alternatives[position] = found;
			keys.conditions[position] = clause->clause;
		}
	}
	return keys;
}
