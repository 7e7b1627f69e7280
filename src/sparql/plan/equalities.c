/*
 * equalities.c
 *	  Joins by hashing where only "?a = ?b" or sameTerm connects two sides.
 */
#include "postgres.h"

#include "sparql/plan/joins.h"

/* For fewer rows, reading the other side once for each is as good. */
#define LEAST_ROWS 4

/* A condition that relates a variable of each side. */
typedef struct Equality
{
	JoinKey left;
	JoinKey right;
} Equality;

/* For "?v" or "STR(?v)", where ?v is one of the variables. */
static bool
key_for(const Expression *operand, const Bitmapset *variables, JoinKey *key)
{
	*key = (JoinKey){.of_text = expression_is_builtin(operand, BUILTIN_STR)};
	if (key->of_text)
		operand = linitial(operand->arguments);
	key->source = operand->variable;
	return operand->kind == EXPRESSION_VARIABLE &&
		   bms_is_member(key->source, variables);
}

static bool
relates(const Expression *condition, const Bitmapset *left,
		const Bitmapset *right, Equality *equality)
{
	bool by_value = expression_is_builtin(condition, BUILTIN_EQUAL);

	if (!by_value && !expression_is_builtin(condition, BUILTIN_SAME_TERM))
		return false;
	for (int i = 0; i < 2; i++)
	{
		if (key_for(list_nth(condition->arguments, i), left, &equality->left) &&
			key_for(list_nth(condition->arguments, 1 - i), right,
					&equality->right))
		{
			equality->left.by_value = equality->right.by_value =
				by_value || equality->left.of_text || equality->right.of_text;
			return true;
		}
	}
	return false;
}

/* Looks in a List of Expression, all of which must hold. */
static bool
find_equality(List *conditions, const Bitmapset *left, const Bitmapset *right,
			  Equality *equality)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, conditions)
	{
		const Expression *condition = lfirst(cell);

		if (expression_is_builtin(condition, BUILTIN_AND)
				? find_equality(condition->arguments, left, right, equality)
				: relates(condition, left, right, equality))
			return true;
	}
	return false;
}

static bool
has_unique_ids(const Planner *planner, const JoinKey *key)
{
	return !key->of_text && bms_is_member(key->source, planner->run->stored);
}

static void
add_key(Stream *stream, JoinKey key, HashJoinPlan *plan)
{
	*stream =
		stream_add(*stream, join_key_operator(stream->top, key), stream->rows);
	plan->loose |= key.by_value || !bms_is_member(key.source, stream->certain);
}

void
plan_equality_key(const Planner *planner, List *conditions, Stream *left,
				  Stream *right, HashJoinPlan *plan)
{
	Equality keys;

	if (!find_equality(conditions, left->possible, right->possible, &keys))
		return;
	keys.left.variable = keys.right.variable = planner_add_variable(planner);
	keys.left.ids_are_unique = keys.right.ids_are_unique =
		has_unique_ids(planner, &keys.left) &&
		has_unique_ids(planner, &keys.right);
	add_key(left, keys.left, plan);
	add_key(right, keys.right, plan);
	plan->right = right->top;
	plan->keys = bms_add_member(bms_copy(plan->keys), keys.left.variable);
}

/* The first part, and those that follow it while each connects to them. */
static List *
leading_component(List *parts, int first, Bitmapset **variables)
{
	List *component = NIL;
	ListCell *cell;

	for_each_from (cell, parts, first)
	{
		JoinPart *part = lfirst(cell);

		if (component != NIL && !bms_overlap(part->variables, *variables))
			break;
		component = lappend(component, part);
		*variables = bms_add_members(*variables, part->variables);
	}
	return component;
}

List *
parts_joined_by_equality(const Planner *planner, Stream stream, List *parts,
						 int first)
{
	JoinPart *part = list_nth(parts, first);
	Bitmapset *variables = NULL;
	List *component;
	Equality equality;

	if (stream.waiting == NIL ||
		bms_overlap(part->variables, stream.possible) ||
		planner_rows_needed(planner, stream) < LEAST_ROWS)
		return NIL;
	component = leading_component(parts, first, &variables);
	if (bms_overlap(variables, stream.possible) ||
		!find_equality(stream_waiting_conditions(stream), stream.possible,
					   variables, &equality))
		return NIL;
	return component;
}
