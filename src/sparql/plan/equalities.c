/*
 * equalities.c
 *	  Joins by hashing where only "=" or sameTerm connects two sides.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* For fewer rows, reading the other side once for each is as good. */
#define LEAST_ROWS 4

/* A condition that compares a value of each side. */
typedef struct Equality
{
	const Expression *left;
	const Expression *right;
	bool by_value;
} Equality;

static bool
is_equality(const Expression *condition)
{
	return expression_is_builtin(condition, BUILTIN_EQUAL) ||
		   expression_is_builtin(condition, BUILTIN_SAME_TERM);
}

static bool
is_function_of(const Expression *operand, const Bitmapset *variables)
{
	Bitmapset *inputs = expression_variables(operand);
	bool is_within = !bms_is_empty(inputs) && bms_is_subset(inputs, variables);

	bms_free(inputs);
	return is_within && expression_is_pure(operand);
}

static bool
relates(const Expression *condition, const Bitmapset *left,
		const Bitmapset *right, Equality *equality)
{
	if (!is_equality(condition))
		return false;
	equality->by_value = condition->builtin == BUILTIN_EQUAL;
	for (int i = 0; i < 2; i++)
	{
		equality->left = list_nth(condition->arguments, i);
		equality->right = list_nth(condition->arguments, 1 - i);
		if (is_function_of(equality->left, left) &&
			is_function_of(equality->right, right))
			return true;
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
is_stored_variable(const Planner *planner, const Expression *operand)
{
	return operand->kind == EXPRESSION_VARIABLE &&
		   bms_is_member(operand->variable, planner->run->stored);
}

static void
add_key(const Planner *planner, Stream *stream, JoinKey key,
		const Expression *value, HashJoinPlan *plan)
{
	Bitmapset *inputs = expression_variables(value);

	key.value = plan_calculation(planner, *stream, value);
	key.inputs = columns_from_sets(NULL, inputs);
	*stream =
		stream_add(*stream, join_key_operator(stream->top, key), stream->rows);
	plan->loose |= key.by_value || !bms_is_subset(inputs, stream->certain);
}

void
plan_equality_key(const Planner *planner, List *conditions, Stream *left,
				  Stream *right, HashJoinPlan *plan)
{
	Equality equality;
	JoinKey key;

	/* The environment's values are the same in every row, so they come last. */
	if (!find_equality(conditions, left->possible, right->possible,
					   &equality) &&
		!find_equality(conditions, stream_bound(*left), right->possible,
					   &equality))
		return;
	key = (JoinKey){.variable = planner_add_variable(planner),
					.by_value = equality.by_value,
					.ids_are_unique =
						is_stored_variable(planner, equality.left) &&
						is_stored_variable(planner, equality.right)};
	add_key(planner, left, key, equality.left, plan);
	add_key(planner, right, key, equality.right, plan);
	plan->right = right->top;
	plan->keys = bms_add_member(bms_copy(plan->keys), key.variable);
}

/* The first part, and those that follow it while each connects to them. */
static List *
leading_component(List *parts, Bitmapset **variables)
{
	List *component = NIL;
	ListCell *cell;

	foreach (cell, parts)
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
parts_joined_by_equality(const Planner *planner, Stream stream, List *parts)
{
	JoinPart *part = linitial(parts);
	double rows = planner_rows_needed(planner, stream);
	Bitmapset *variables = NULL;
	List *component;
	List *conditions;
	Equality equality;

	if (stream.waiting == NIL ||
		bms_overlap(part->variables, stream.possible) ||
		rows * planner->runs < LEAST_ROWS)
		return NIL;
	component = leading_component(parts, &variables);
	if (bms_overlap(variables, stream.possible))
		return NIL;
	conditions = stream_waiting_conditions(stream);
	if (rows >= LEAST_ROWS &&
		find_equality(conditions, stream.possible, variables, &equality))
		return component;

	/* Under EXISTS, one hash table can serve all the outer rows. */
	if (find_equality(conditions, stream_bound(stream), variables, &equality) &&
		node_ignores_environment(planner, join_of_parts(component)))
		return component;
	return NIL;
}

/* The comparison in terms of the BIND's input; NULL if that cannot be had. */
static const Expression *
before_bind(const Expression *comparison, const Algebra *bind)
{
	Expression *copy;
	ListCell *cell;

	if (bind->kind != ALGEBRA_EXTEND || !expression_is_pure(bind->expression))
		return NULL;
	copy = palloc(sizeof(Expression));
	*copy = *comparison;
	copy->arguments = list_copy(comparison->arguments);
	foreach (cell, copy->arguments)
	{
		const Expression *operand = lfirst(cell);

		if (!bms_is_member(bind->variable, expression_variables(operand)))
			continue;
		if (operand->kind != EXPRESSION_VARIABLE)
			return NULL;
		lfirst(cell) = unconstify(Expression *, bind->expression);
	}
	return copy;
}

/* An error in the BIND and an unbound operand both fail the filter. */
static const Algebra *
sink_comparison(const Algebra *node, const Expression *comparison)
{
	const Expression *earlier = before_bind(comparison, node);
	Algebra *result = algebra_create(ALGEBRA_FILTER);

	check_stack_depth();
	if (earlier != NULL)
	{
		*result = *node;
		result->input = sink_comparison(node->input, earlier);
	}
	else
	{
		result->input = node;
		result->expression = comparison;
	}
	return result;
}

static bool
is_constant(const Expression *operand)
{
	return operand->kind == EXPRESSION_CONSTANT;
}

/* With a constant, it helps only if there is a join to go into. */
static bool
is_worth_sinking(const Algebra *node, const Expression *condition)
{
	if (!is_equality(condition) && !expression_is_ordering(condition))
		return false;
	if (!is_constant(linitial(condition->arguments)) &&
		!is_constant(lsecond(condition->arguments)))
		return is_equality(condition);
	while (node->kind == ALGEBRA_EXTEND)
		node = node->input;
	return shortcut_is_taken(list_length(node->patterns) != 1 &&
							 node->kind != ALGEBRA_FILTER &&
							 !node_is_blocking(node));
}

const Algebra *
filter_before_binds(Stream stream, const Algebra *node,
					const Expression *condition)
{
	if (node->kind != ALGEBRA_EXTEND || !is_worth_sinking(node, condition) ||
		!expression_is_pure(condition) ||
		bms_overlap(expression_variables(condition), stream_bound(stream)))
		return NULL;
	node = sink_comparison(node, condition);
	return node->kind == ALGEBRA_EXTEND ? node : NULL;
}
