/*
 * narrowing.c
 *	  Narrows a node that is evaluated on its own to the wanted keys.
 *
 * Bindings cannot be passed into a grouping or a DISTINCT.  But the patterns
 * that the stream has already joined, its "anchors", give a superset of the
 * values that it will look up.  Joining a copy of them below the grouping drops
 * only whole groups, and only those that no row would have matched.
 *
 * The rows of a subquery are no anchor, since a copy might give others.  If
 * they are few, the node is evaluated for each, with its keys joined there.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* A join starts with its most selective parts, so the first few will do. */
#define MAX_ANCHORS 8

/* A copy of the anchors may be narrowed in its turn, but not for ever. */
#define MAX_NARROWINGS 3

/* What it costs to start a subplan again, as a number of its matches. */
#define MATCHES_PER_START 100

/* A linked list, since the streams that branch from one share its anchors. */
typedef struct Anchor
{
	JoinPart *part;			 /* a triple pattern, or VALUES without UNDEF */
	const GraphScope *scope; /* in which it was matched */
	const struct Anchor *earlier;
	int count; /* from here on */
} Anchor;

Stream
stream_add_anchor(const Planner *planner, Stream stream, JoinPart *part)
{
	int count = stream.anchors != NULL ? stream.anchors->count : 0;
	Anchor *anchor;

	if (count == MAX_ANCHORS || planner->graph.variable != NO_VARIABLE ||
		(part->node != NULL &&
		 !bms_equal(part->variables, algebra_certain_variables(part->node))))
		return stream;
	anchor = palloc(sizeof(Anchor));
	*anchor = (Anchor){part, planner->graph.scope, stream.anchors, count + 1};
	stream.anchors = anchor;
	return stream;
}

List *
stream_anchor_parts(const Planner *planner, Stream stream)
{
	List *parts = NIL;

	for (const Anchor *each = stream.anchors; each; each = each->earlier)
	{
		if (each->scope == planner->graph.scope)
			parts = lcons(each->part, parts);
	}
	return parts;
}

/* Whether keeping the rows with some keys can be done before it, or after. */
static bool
passes_keys_down(const Algebra *node)
{
	return node->input != NULL && node->kind != ALGEBRA_SLICE &&
		   node->kind != ALGEBRA_GRAPH;
}

/* The node below all that pass keys down, and its variables that come out. */
static const Algebra *
find_core(const Algebra *node, Bitmapset **keys)
{
	*keys = algebra_certain_variables(node);
	for (; passes_keys_down(node); node = node->input)
	{
		if (node->kind == ALGEBRA_GROUP || node->kind == ALGEBRA_PROJECT)
			*keys = bms_int_members(
				*keys, columns_to_set(columns_from_list(node->variables)));
	}
	*keys = bms_int_members(*keys, algebra_certain_variables(node));
	return node;
}

/* The first anchors that bind some keys in fewest rows; perhaps no parts. */
static JoinOrder
choose_anchors(const Planner *planner, Stream stream, const Bitmapset *keys)
{
	const Bitmapset *outer = planner->environment->variables;
	JoinOrder prefix = {.bound = bms_copy(outer), .rows = 1};
	JoinOrder best = {.rows = ALL_ROWS};
	bool has_key = false;
	ListCell *cell;

	foreach (cell, stream_anchor_parts(planner, stream))
	{
		JoinPart *part = lfirst(cell);

		order_append(planner, &prefix, part, NULL);
		has_key |= bms_overlap(part->variables, keys);
		if (has_key && prefix.rows < best.rows)
			best = (JoinOrder){list_copy(prefix.parts), NULL, prefix.rows,
							   prefix.cost};
	}
	return best;
}

/* The parts' other variables are not renumbered: DISTINCT drops them. */
static Algebra *
distinct_keys(List *parts, const Bitmapset *keys)
{
	Algebra *project = algebra_create(ALGEBRA_PROJECT);
	Algebra *distinct = algebra_create(ALGEBRA_DISTINCT);
	Bitmapset *bound;
	Variable key = -1;

	project->input = join_of_parts(parts);
	bound = algebra_certain_variables(project->input);
	while ((key = bms_next_member(keys, key)) >= 0)
	{
		if (bms_is_member(key, bound))
			project->variables = lappend_int(project->variables, key);
	}
	distinct->input = project;
	return distinct;
}

static Algebra *
join_at_core(const Algebra *node, Algebra *wanted)
{
	Algebra *result = algebra_create(ALGEBRA_JOIN);

	check_stack_depth();
	if (passes_keys_down(node))
	{
		*result = *node;
		result->input = join_at_core(node->input, wanted);
	}
	else
		result->parts = list_make2(wanted, unconstify(Algebra *, node));
	return result;
}

const Algebra *
node_narrowed_to(const Planner *planner, Stream stream, const Algebra *node)
{
	const Algebra *core;
	Bitmapset *keys;
	JoinOrder anchors;
	double cost;

	if (stream.anchors == NULL || planner->narrowings == MAX_NARROWINGS ||
		node_is_probeable(node, stream))
		return node;
	core = find_core(node, &keys);
	anchors = choose_anchors(planner, stream, keys);
	if (anchors.parts == NIL || core->kind == ALGEBRA_SLICE)
		return node;
	cost = (anchors.cost + anchors.rows) * planner->runs * QUADS_PER_PROBE;
	if (cost >= part_fanout(planner, part_for_node(core),
							planner->environment->variables))
		return node;
	return join_at_core(node, distinct_keys(anchors.parts, keys));
}

/*
 * Copies each key of the stream to a new variable, and returns a node that
 * binds the keys from those.  To substitute the keys themselves would not be a
 * join.
 */
static Algebra *
pass_keys(const Planner *planner, Stream *stream, const Bitmapset *keys,
		  Bitmapset **copies)
{
	Algebra *node = algebra_create(ALGEBRA_BGP);
	Variable key = -1;

	while ((key = bms_next_member(keys, key)) >= 0)
	{
		Algebra *bind = algebra_create(ALGEBRA_EXTEND);
		Variable copy = planner_add_variable(planner);

		*stream = plan_copy(planner, *stream, copy, key);
		*copies = bms_add_member(*copies, copy);
		bind->input = node;
		bind->variable = key;
		bind->expression = expression_of_variable(copy);
		node = bind;
	}
	return node;
}

bool
plan_for_each_row(const Planner *planner, Stream *stream, const Algebra *node,
				  bool is_optional)
{
	Planner inner = planner_demanding(planner, DUPLICATES_KEPT, NULL);
	Bitmapset *copies = NULL;
	Bitmapset *shown;
	const Algebra *core;
	Bitmapset *keys;
	Stream right;

	if (stream->anchors != NULL || planner->environment != planner->root ||
		planner->graph.variable != NO_VARIABLE || planner->query->is_volatile ||
		node_is_probeable(node, *stream))
		return false;
	core = find_core(node, &keys);
	keys = bms_int_members(bms_int_members(keys, stream->certain),
						   planner->run->stored);
	if (bms_is_empty(keys) || core->kind == ALGEBRA_SLICE ||
		!shortcut_is_taken(stream->rows * MATCHES_PER_START <
						   part_fanout(planner, part_for_node(core), NULL)))
		return false;
	shown = algebra_possible_variables(node);
	node = join_at_core(node, pass_keys(planner, stream, keys, &copies));
	inner.environment = environment_create(planner->run, copies, copies);
	inner.runs *= stream->rows;
	inner.wanted = ALL_ROWS;
	right = plan_join(&inner, stream_start(&inner), node);
	shown = bms_int_members(shown, right.possible);
	*stream = stream_add(*stream,
						 keyed_join_operator(stream->top, right.top,
											 columns_from_sets(NULL, shown),
											 is_optional),
						 stream->rows * right.rows);
	*stream =
		stream_bind(*stream, shown,
					is_optional ? NULL : bms_intersect(right.certain, shown));
	return true;
}
