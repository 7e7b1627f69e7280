/*
 * conjunction.c
 *	  Plans basic graph patterns and joins, flattened into one list of parts.
 */
#include "postgres.h"

#include "sparql/plan/joins.h"

/* What a quad takes in a hash table, at most. */
#define HASHED_QUAD_BYTES 28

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

/* Whether reading all of the pattern's matches beats a probe for each row. */
static bool
is_worth_hashing(const Planner *planner, Stream stream, JoinPart *part)
{
	double rows = planner_rows_needed(planner, stream);
	const TermId *constants = part->constants.id;
	double matches;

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
	double rows = stream.rows * part_fanout(planner, part, bound);
	int filters = list_length(stream.waiting);

	bms_free(bound);
	if (pattern->path != NULL && !path_is_searched(pattern->path))
		return plan_join(planner, stream, path_expand(planner, pattern));
	if (is_worth_hashing(planner, stream, part))
	{
		Algebra *alone = algebra_create(ALGEBRA_BGP);

		alone->patterns = list_make1(unconstify(TriplePattern *, pattern));
		stream = plan_hash_join(planner, stream, JOIN_KIND_INNER, alone, NULL);
		if (list_length(stream.waiting) < filters)
			rows *= FILTER_SELECTIVITY;
	}
	else
		stream = plan_probe(planner, stream, part, parts);
	return plan_ready_filters(planner, stream_add(stream, stream.top, rows));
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

Stream
plan_parts(const Planner *planner, Stream stream, List *parts)
{
	int done = 0;

	while (done < list_length(parts))
	{
		JoinPart *part = list_nth(parts, done);
		List *apart = parts_joined_by_equality(planner, stream, parts, done);

		CHECK_FOR_INTERRUPTS();
		if (apart != NIL)
			stream = plan_hash_join(planner, stream, JOIN_KIND_INNER,
									join_of_parts(apart), NULL);
		else if (part->pattern != NULL)
			stream = stream_add_anchor(
				planner, plan_pattern(planner, stream, part, parts), part);
		else
			stream = plan_join(planner, stream, part->node);
		done += Max(list_length(apart), 1);
	}
	return stream;
}

Stream
plan_conjunction(const Planner *planner, Stream stream, const Algebra *node)
{
	List *parts = add_parts(planner, NIL, node);
	JoinOrder order;

	find_join_variables(parts);
	order = order_parts(planner, parts, stream_bound(stream), stream.rows,
						stream_filtered_variables(stream));
	return plan_sharing(planner, stream, &order);
}
