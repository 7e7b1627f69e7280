/*
 * conjunction.c
 *	  Plans basic graph patterns and joins, flattened into one list of parts.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* What a quad takes in a hash table, at most. */
#define HASHED_QUAD_BYTES 28

/* About what it costs to try a filter on a sample. */
#define SAMPLING_COST 4000

static List *
add_parts(const Planner *planner, List *parts, const Algebra *node)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (node->kind != ALGEBRA_BGP && node->kind != ALGEBRA_JOIN)
		return lappend(parts, part_for_node(node));
	foreach (cell, node->patterns)
		parts = lappend(parts, part_for_pattern(planner, lfirst(cell)));
	foreach (cell, node->parts)
		parts = add_parts(planner, parts, lfirst(cell));
	return parts;
}

static void
find_join_variables(List *parts)
{
	Bitmapset *seen = NULL;
	Bitmapset *repeated = NULL;
	ListCell *cell;

	foreach (cell, parts)
	{
		Columns columns = ((JoinPart *) lfirst(cell))->columns;

		for (int i = 0; i < columns.count; i++)
		{
			if (bms_is_member(columns.variables[i], seen))
				repeated = bms_add_member(repeated, columns.variables[i]);
			seen = bms_add_member(seen, columns.variables[i]);
		}
	}
	foreach (cell, parts)
		((JoinPart *) lfirst(cell))->join_variables = repeated;
}

static bool
shares_end(const TriplePattern *pattern, Slot slot)
{
	return slot.variable != NO_VARIABLE &&
		   (slot.variable == pattern->subject.variable ||
			slot.variable == pattern->object.variable);
}

/* Whether a plain pattern of the join makes an end of the path a node. */
static bool
path_is_anchored(const TriplePattern *path, List *parts)
{
	ListCell *cell;

	foreach (cell, parts)
	{
		const TriplePattern *other = ((JoinPart *) lfirst(cell))->pattern;

		if (other != NULL && other->path == NULL &&
			(shares_end(other, path->subject) ||
			 shares_end(other, path->object)))
			return true;
	}
	return false;
}

/* Whether every row would make the same search, from a constant. */
static bool
is_searched_alike(const Planner *planner, Stream stream, const JoinPart *part)
{
	if (planner->graph.variable != NO_VARIABLE ||
		(operator_is_start(stream.top) &&
		 bms_is_empty(planner->environment->variables)))
		return false;
	return part->pattern->path != NULL && part->columns.count == 1 &&
		   part->pattern->subject.variable != part->pattern->object.variable &&
		   !bms_overlap(part->variables, stream_bound(stream));
}

/* Whether reading all of the pattern's matches beats a probe for each row. */
static bool
is_worth_hashing(const Planner *planner, Stream stream, JoinPart *part)
{
	double rows = planner_rows_needed(planner, stream);
	const TermId *constants = part->constants.id;
	double matches;

	if (is_searched_alike(planner, stream, part))
		return shortcut_is_taken(stream.rows * planner->runs >= 2);
	if (rows < FEW_ROWS)
		return false;

	/* After many probes, a scan goes over to its predicate's cached column. */
	if (constants[QUAD_SUBJECT] == NO_TERM &&
		constants[QUAD_OBJECT] == NO_TERM &&
		(constants[QUAD_PREDICATE] != NO_TERM || part->pattern->path != NULL) &&
		planner->graph.scope->merged &&
		bms_overlap(part->variables, stream.possible))
		return false;
	matches = part_fanout(planner, part, planner->environment->variables);
	return matches < rows * QUADS_PER_PROBE &&
		   matches * HASHED_QUAD_BYTES < (double) row_hash_memory();
}

static Stream
plan_probe(const Planner *planner, Stream stream, JoinPart *part, List *parts)
{
	const TriplePattern *pattern = part->pattern;
	Operator *top;

	if (pattern->path == NULL)
		top =
			scan_operator(stream.top, planner->graph, pattern, part->constants);
	else
	{
		stream = plan_active_graph(planner, stream);
		top = path_operator(stream.top, planner->graph, pattern,
							path_is_anchored(pattern, parts));
	}
	stream = stream_add(stream, top, stream.rows);
	stream = stream_bind(stream, part->variables, part->variables);
	return stream_bind_variable(stream, planner->graph.variable, true);
}

static Stream
plan_pattern(const Planner *planner, Stream stream, JoinPart *part, List *parts)
{
	const TriplePattern *pattern = part->pattern;
	Bitmapset *bound = stream_bound(stream);
	double rows =
		stream.rows * part_fanout_after(planner, part,
										stream_anchor_parts(planner, stream),
										bound);
	int number = part_estimate_number(planner, part, bound);
	int filters = list_length(stream.waiting);

	bms_free(bound);
	if (is_worth_hashing(planner, stream, part))
	{
		Planner plain = planner_demanding(planner, DUPLICATES_KEPT, NULL);
		Algebra *alone = algebra_create(ALGEBRA_BGP);

		alone->patterns = list_make1(unconstify(TriplePattern *, pattern));
		stream = plan_hash_join(&plain, stream, JOIN_KIND_INNER, alone, NULL);
		if (list_length(stream.waiting) < filters)
			rows *= part->selectivity;
		return stream_add(stream, stream.top, rows);
	}
	stream = plan_probe(planner, stream, part, parts);
	stream = stream_add(stream, stream.top, rows);
	evidence_watch(planner, stream, pattern, number);
	return plan_ready_filters(planner, stream);
}

const Algebra *
join_of_parts(List *parts)
{
	Algebra *join = algebra_create(ALGEBRA_JOIN);
	Algebra *basic = algebra_create(ALGEBRA_BGP);
	ListCell *cell;

	join->parts = list_make1(basic);
	foreach (cell, parts)
	{
		JoinPart *part = lfirst(cell);

		if (part->pattern != NULL)
			basic->patterns = lappend(
				basic->patterns, unconstify(TriplePattern *, part->pattern));
		else
			join->parts =
				lappend(join->parts, unconstify(Algebra *, part->node));
	}
	return join;
}

/* For a group that is joined before these parts. */
static Planner
planner_before(const Planner *planner, Stream stream, List *parts)
{
	if (planner->demand.duplicates == DUPLICATES_KEPT)
		return *planner;
	return planner_needing(planner, stream, parts_mentioned_variables(parts));
}

/* Joins the first of the parts that are left, and perhaps more; drops them. */
static Stream
plan_next_part(const Planner *planner, Stream stream, List **left, List *all)
{
	JoinPart *part = linitial(*left);
	const TriplePattern *pattern = part->pattern;
	List *apart = parts_joined_by_equality(planner, stream, *left);
	Planner inner;

	for (int i = 0; i < Max(list_length(apart), 1); i++)
		*left = list_delete_first(*left);
	if (apart == NIL && pattern != NULL &&
		(pattern->path == NULL || path_is_searched(pattern->path)))
		return stream_add_anchor(
			planner, plan_pattern(planner, stream, part, all), part);
	inner = planner_before(planner, stream, *left);
	if (apart != NIL)
		return plan_hash_join(&inner, stream, JOIN_KIND_INNER,
							  join_of_parts(apart), NULL);
	if (pattern == NULL)
		return plan_join(&inner, stream, part->node);
	return stream_add_anchor(
		planner, plan_join(&inner, stream, path_expand(planner, pattern)),
		part);
}

static Stream
plan_parts_left(const Planner *planner, Stream stream, List *left, List *all)
{
	while (left != NIL)
	{
		CHECK_FOR_INTERRUPTS();
		if (plan_unneeded_parts(planner, &stream, &left))
			continue;
		stream = plan_early_distinct(planner, stream, left);
		stream = plan_next_part(planner, stream, &left, all);
	}
	return stream;
}

Stream
plan_parts(const Planner *planner, Stream stream, List *parts)
{
	return plan_parts_left(planner, stream, list_copy(parts), parts);
}

Stream
plan_parts_from_first(const Planner *planner, Stream stream, List *parts)
{
	List *left = list_copy(parts);

	stream = plan_next_part(planner, stream, &left, parts);
	return plan_parts_left(planner, stream, left, parts);
}

static JoinOrder
order_filtered_parts(const Planner *planner, List *parts,
					 const Bitmapset *bound, double rows, List *conditions)
{
	Bitmapset *filtered = NULL;
	ListCell *cell;

	foreach (cell, conditions)
		filtered = bms_join(filtered, expression_variables(lfirst(cell)));
	foreach (cell, parts)
	{
		if (bms_overlap(((JoinPart *) lfirst(cell))->variables, filtered))
			part_note_conditions(planner, lfirst(cell), conditions);
	}
	return order_parts(planner, parts, bound, rows, filtered);
}

/* Samples are taken only for a join that would cost more than they do. */
JoinOrder
order_conjunction(const Planner *planner, const Algebra *node,
				  const Bitmapset *bound, double rows, List *conditions)
{
	List *parts = add_parts(planner, NIL, node);
	bool has_news = false;
	JoinOrder order;
	double cost;
	ListCell *cell;

	find_join_variables(parts);
	order = order_filtered_parts(planner, parts, bound, rows, conditions);
	if (conditions == NIL || parts == NIL)
		return order;

	/* A filter on the first part costs about a probe for each of its rows. */
	cost =
		order.cost + rows * part_fanout(planner, linitial(order.parts), bound);
	if (!shortcut_is_taken(cost * planner->runs > SAMPLING_COST))
		return order;
	foreach (cell, parts)
		has_news |= sample_conditions(planner, lfirst(cell), conditions);
	return has_news
			   ? order_filtered_parts(planner, parts, bound, rows, conditions)
			   : order;
}

/* Whether the filter means the same above any join that it is in. */
static bool
is_liftable(const Algebra *node)
{
	return node->kind == ALGEBRA_FILTER &&
		   expression_is_pure(node->expression) &&
		   bms_is_subset(expression_variables(node->expression),
						 algebra_certain_variables(node->input));
}

/* Lists the operands of a join, but those filters apart.  Skips projections. */
static void
open_groups(const Algebra *node, List **operands, List **conditions)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (is_liftable(node))
		*conditions =
			lappend(*conditions, unconstify(Expression *, node->expression));
	else if (node->kind == ALGEBRA_JOIN)
	{
		foreach (cell, node->parts)
			open_groups(lfirst(cell), operands, conditions);
		return;
	}
	else if (node->kind != ALGEBRA_PROJECT || node_is_blocking(node))
	{
		*operands = lappend(*operands, unconstify(Algebra *, node));
		return;
	}
	open_groups(node->input, operands, conditions);
}

/* The patterns of plain groups and subqueries are ordered with the others. */
Stream
plan_conjunction(const Planner *planner, Stream stream, const Algebra *node)
{
	JoinOrder order;

	if (node->kind == ALGEBRA_JOIN && shortcut_is_taken(true))
	{
		Algebra *join = algebra_create(ALGEBRA_JOIN);
		List *conditions = NIL;

		open_groups(node, &join->parts, &conditions);
		if (conditions != NIL)
			return plan_filtered(planner, stream, join,
								 expression_call(BUILTIN_AND, conditions));
		node = join;
	}
	order = order_conjunction(planner, node, stream_bound(stream), stream.rows,
							  stream_waiting_conditions(stream));
	if (order.parts != NIL)
	{
		stream = plan_value_range(planner, stream, linitial(order.parts));
		stream = plan_distinct_keys(planner, stream, order.parts);
	}
	return plan_sharing(planner, stream, &order);
}
