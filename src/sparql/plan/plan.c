/*
 * plan.c
 *	  Joins a node of the algebra to a plan: UNION, OPTIONAL and MINUS.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* The share of rows that MINUS is taken to leave. */
#define MINUS_SELECTIVITY 0.5

/* A node's variables, with the graph in which it is matched. */
static Bitmapset *
visible_variables(const Planner *planner, const Algebra *node)
{
	Bitmapset *variables = algebra_possible_variables(node);

	if (planner->graph.variable != NO_VARIABLE)
		variables = bms_add_member(variables, planner->graph.variable);
	return variables;
}

bool
node_ignores_environment(const Planner *planner, const Algebra *node)
{
	const Bitmapset *outer = planner->environment->variables;

	return !bms_is_empty(outer) &&
		   !bms_overlap(outer, visible_variables(planner, node)) &&
		   !bms_overlap(outer, algebra_mentioned_variables(node));
}

/* A node that does not depend on the environment is evaluated only once. */
static Stream
plan_alone(const Planner *planner, const Algebra *node, List *waiting)
{
	Planner inner = planner_wanting(planner, ALL_ROWS);
	List *withheld = NIL;
	Stream stream;

	if (node_ignores_environment(planner, node))
	{
		withheld =
			conjuncts_mentioning(waiting, planner->environment->variables);
		inner.environment = planner->root;
		inner.runs = 1;
	}
	stream = stream_start(&inner);
	stream.waiting = list_difference_ptr(waiting, withheld);
	stream = plan_join(&inner, stream, node);
	stream.waiting = list_concat(withheld, stream.waiting);
	stream.possible =
		bms_int_members(visible_variables(planner, node), stream.possible);
	stream.certain = bms_intersect(stream.certain, stream.possible);
	return stream;
}

/* MINUS only asks whether there is a match. */
static Planner
planner_for_right(const Planner *planner, Stream left, JoinKind kind,
				  const Expression *condition)
{
	Planner inner = kind == JOIN_KIND_MINUS
						? planner_demanding(planner, DUPLICATES_IGNORED, NULL)
						: *planner;

	return planner_evaluating(&inner, left, condition);
}

/* A hash table keeps no weights. */
static Stream
plan_right(const Planner *planner, Stream left, JoinKind kind,
		   const Algebra *node, const Expression *condition)
{
	const Algebra *narrowed = node_narrowed_to(planner, left, node);
	Planner inner = planner_for_right(planner, left, kind, condition);

	if (inner.demand.duplicates == DUPLICATES_COUNTED)
		inner.demand.duplicates = DUPLICATES_KEPT;
	inner = planner_needing(&inner, left, left.possible);
	inner.narrowings += narrowed != node;
	return plan_alone(&inner, narrowed,
					  kind == JOIN_KIND_INNER ? left.waiting : NIL);
}

/*
 * The keys are the variables that are certain on both sides.  Failing those, a
 * variable that is merely likely to be bound still beats comparing all pairs.
 */
static void
choose_keys(const Planner *planner, Stream left, Stream right,
			HashJoinPlan *plan)
{
	Bitmapset *common = bms_intersect(left.possible, right.possible);
	Bitmapset *certain =
		bms_int_members(bms_intersect(common, left.certain), right.certain);
	bool only_graph = bms_num_members(certain) == 1 &&
					  bms_singleton_member(certain) == planner->graph.variable;

	plan->loose =
		(bms_is_empty(certain) || only_graph) && !bms_equal(certain, common);
	plan->keys = plan->loose ? common : certain;
	plan->variables = plan->kind == JOIN_KIND_MINUS ? common : right.possible;
}

static double
joined_rows(JoinKind kind, Stream left, Stream right, bool has_keys)
{
	if (kind == JOIN_KIND_MINUS)
		return left.rows * MINUS_SELECTIVITY;
	return has_keys ? left.rows : left.rows * right.rows;
}

static Stream
join_by_hashing(const Planner *planner, Stream stream, JoinKind kind,
				const Algebra *node, const Expression *condition)
{
	bool is_inner = kind == JOIN_KIND_INNER;
	Stream right = plan_right(planner, stream, kind, node, condition);
	HashJoinPlan plan = {.kind = kind, .right = right.top};
	List *conditions = is_inner ? stream_waiting_conditions(right) : NIL;
	double rows;

	if (condition != NULL)
		conditions = list_make1(unconstify(Expression *, condition));
	choose_keys(planner, stream, right, &plan);
	if (!bms_overlap(stream.possible, algebra_possible_variables(node)))
		plan_equality_key(planner, conditions, &stream, &right, &plan);
	rows = joined_rows(kind, stream, right, !bms_is_empty(plan.keys));
	if (kind == JOIN_KIND_MINUS)
		plan.shared = algebra_possible_variables(node);
	else
		stream = stream_bind(stream, right.possible,
							 is_inner ? right.certain : NULL);
	if (is_inner)
		stream.waiting = right.waiting;
	if (condition != NULL)
		plan.condition = plan_condition(planner, stream, condition);
	stream = stream_add(stream, hash_join_operator(stream.top, &plan), rows);
	return plan_ready_filters(planner, stream);
}

Stream
plan_hash_join(const Planner *planner, Stream stream, JoinKind kind,
			   const Algebra *node, const Expression *condition)
{
	if (kind != JOIN_KIND_MINUS && condition == NULL &&
		plan_for_each_row(planner, &stream, node, kind == JOIN_KIND_OPTIONAL))
		return plan_ready_filters(planner, stream);
	return join_by_hashing(planner, stream, kind, node, condition);
}

/* Probing with bindings that the node does not use only repeats its work. */
static bool
is_worth_probing(const Planner *planner, Stream stream, const Algebra *node)
{
	return node_is_probeable(node, stream) &&
		   (planner_rows_needed(planner, stream) < FEW_ROWS ||
			node_has_service(planner, node) ||
			bms_overlap(stream.possible, visible_variables(planner, node)));
}

static Stream
plan_probe_join(const Planner *planner, Stream stream, JoinKind kind,
				const Algebra *node, const Expression *condition)
{
	Variable tag = planner_add_variable(planner);
	Planner inner = planner_for_right(planner, stream, kind, condition);
	Stream feed;
	Stream right;
	Operator *join;

	stream = plan_look_ahead(planner, stream, node, condition);
	feed = stream_feed(stream);
	feed.waiting = NIL;
	inner = planner_needing(&inner, feed, bms_make_singleton(tag));
	right = condition ? plan_filtered(&inner, feed, node, condition)
					  : plan_join(&inner, feed, node);
	join = probe_join_operator(stream.top, kind, feed.top, right.top, tag);
	if (kind == JOIN_KIND_MINUS)
		return stream_add(stream, join, stream.rows * MINUS_SELECTIVITY);
	stream = stream_add(stream, join, Max(stream.rows, right.rows));
	return stream_bind(stream, right.possible, NULL);
}

Stream
plan_anti_join(const Planner *planner, Stream stream, const Algebra *node)
{
	return plan_probe_join(planner, stream, JOIN_KIND_MINUS, node, NULL);
}

static Stream
plan_left(const Planner *planner, Stream stream, const Algebra *node)
{
	Planner inner = planner_evaluating(planner, stream, node->expression);

	if (inner.demand.duplicates != DUPLICATES_KEPT)
		inner = planner_needing(&inner, stream,
								algebra_mentioned_variables(node->right));
	return plan_join(&inner, stream, node->input);
}

/* Whether an OPTIONAL adds nothing but duplicates, which are ignored. */
static bool
is_superfluous(const Planner *planner, Stream stream, const Algebra *node)
{
	Bitmapset *added;

	if (planner->demand.duplicates != DUPLICATES_IGNORED)
		return false;
	added = bms_del_members(algebra_possible_variables(node->right),
							algebra_certain_variables(node->input));
	return !bms_overlap(
		added, planner_needing(planner, stream, NULL).demand.variables);
}

static Stream
plan_optional(const Planner *planner, Stream stream, const Algebra *node)
{
	stream = plan_active_graph(planner, plan_left(planner, stream, node));
	if (is_superfluous(planner, stream, node))
		return stream;
	return (is_worth_probing(planner, stream, node->right) ? plan_probe_join
														   : plan_hash_join)(
		planner, stream, JOIN_KIND_OPTIONAL, node->right, node->expression);
}

static Stream
plan_minus(const Planner *planner, Stream stream, const Algebra *node)
{
	Bitmapset *always_shared = algebra_certain_variables(node->right);

	stream = plan_left(planner, stream, node);
	if (!bms_overlap(stream.possible, algebra_possible_variables(node->right)))
		return stream;
	stream = plan_active_graph(planner, stream);

	/* With a variable that both always bind, any compatible row is a match. */
	always_shared = bms_int_members(always_shared, stream.certain);
	if (bms_nonempty_difference(always_shared,
								planner->environment->variables) &&
		node_is_probeable(node->right, stream))
		return plan_anti_join(planner, stream, node->right);
	return plan_hash_join(planner, stream, JOIN_KIND_MINUS, node->right, NULL);
}

static Stream
plan_union(const Planner *planner, Stream stream, const Algebra *node)
{
	bool is_first = operator_is_start(stream.top);
	Planner inner = planner_needing(planner, stream, NULL);
	Stream result = {.anchors = stream.anchors};
	List *feeds = NIL;
	List *branches = NIL;
	ListCell *cell;

	if (!is_first && !is_worth_probing(planner, stream, node))
		return plan_hash_join(planner, stream, JOIN_KIND_INNER, node, NULL);
	stream = plan_look_ahead(planner, stream, node, NULL);
	foreach (cell, node->parts)
	{
		Stream branch = is_first ? stream_start(planner) : stream_feed(stream);

		if (!is_first)
			feeds = lappend(feeds, branch.top);
		branch.waiting = stream.waiting;
		branch = plan_join(&inner, branch, lfirst(cell));
		result.possible = bms_add_members(result.possible, branch.possible);
		result.certain = branches == NIL
							 ? bms_copy(branch.certain)
							 : bms_int_members(result.certain, branch.certain);
		result.waiting = list_concat_unique_ptr(result.waiting, branch.waiting);
		result.rows += branch.rows;
		branches = lappend(branches, branch.top);
	}
	return stream_add(result, union_operator(stream.top, feeds, branches),
					  result.rows);
}

static Stream
plan_values(Stream stream, const Algebra *node)
{
	stream = stream_add(stream, values_operator(stream.top, node),
						list_length(node->rows));
	return stream_bind(stream, algebra_possible_variables(node),
					   algebra_certain_variables(node));
}

static Stream
plan_sideways(const Planner *planner, Stream stream, const Algebra *node)
{
	switch (node->kind)
	{
		case ALGEBRA_BGP:
		case ALGEBRA_JOIN:
			if (node_has_service(planner, node))
				return plan_federated_join(planner, stream, node);
			return plan_conjunction(planner, stream, node);
		case ALGEBRA_SERVICE:
			return plan_service(planner, stream, node);
		case ALGEBRA_SEARCH:
			return plan_search(planner, stream, node);
		case ALGEBRA_VALUES:
			return plan_values(stream, node);
		case ALGEBRA_UNION:
			return plan_union(planner, stream, node);
		case ALGEBRA_LEFT_JOIN:
			return plan_optional(planner, stream, node);
		case ALGEBRA_MINUS:
			return plan_minus(planner, stream, node);
		case ALGEBRA_FILTER:
			return plan_filtered(planner, stream, node->input,
								 node->expression);
		case ALGEBRA_EXTEND:
			return plan_extend(planner, stream, node);
		case ALGEBRA_GRAPH:
			return plan_graph(planner, stream, node);
		default:
			Assert(node->kind == ALGEBRA_PROJECT);
			return plan_join(planner, stream, node->input);
	}
}

Stream
plan_join(const Planner *planner, Stream stream, const Algebra *node)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (!node_accepts(node, stream))
		stream = plan_hash_join(planner, stream, JOIN_KIND_INNER, node, NULL);
	else if (node_is_blocking(node))
	{
		List *waiting = stream.waiting;

		stream = plan_blocking(planner, node);
		stream.waiting = waiting;
	}
	else
		stream = plan_sideways(planner, stream, node);
	if (node->kind == ALGEBRA_VALUES)
		stream = stream_add_anchor(planner, stream, part_for_node(node));
	return plan_ready_filters(planner, stream);
}
