/*
 * unneeded.c
 *	  Spares the combinations of variables that the consumer does not need.
 *
 * Once some parts of a join are done, the others fall into components, tied by
 * the variables that are still unbound.  A component that binds nothing needed
 * becomes a semi-join, inside which the same happens again.  So a join without
 * a cycle takes time in proportion to its patterns' matches, not to its rows.
 */
#include "postgres.h"

#include <math.h>

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"
#include "sparql/rows/weight.h"

/* Each step looks at all the parts that are left. */
#define MAX_PARTS_LEFT 64

/* Cheaper parts are just joined. */
#define LEAST_COST 250

/* Fewer rows for each input row are cheaper to make than to avoid. */
#define LEAST_FANOUT 2

/* How many more tries than expected a search is allowed for its first match. */
#define TRIES_PER_MATCH 4

/* Skipping to a key and probing for it costs as much as reading so many. */
#define MATCHES_PER_LISTED_KEY 500

/* The parts that variables which are not yet bound tie to a first one. */
typedef struct Component
{
	List *parts; /* in the order of the join */
	Bitmapset *unbound;
	Bitmapset *mentioned; /* also by the conditions that will be applied */
} Component;

static Bitmapset *
part_mentioned_variables(const JoinPart *part)
{
	return part->pattern != NULL ? bms_copy(part->variables)
								 : algebra_mentioned_variables(part->node);
}

Bitmapset *
parts_mentioned_variables(List *parts)
{
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach (cell, parts)
		variables = bms_join(variables, part_mentioned_variables(lfirst(cell)));
	return variables;
}

/* Of a List of Bitmapset, absorbs and drops one that shares a loose variable.
 */
static bool
absorb_one(Component *component, List **sets, const Bitmapset *certain)
{
	ListCell *cell;

	foreach (cell, *sets)
	{
		if (!bms_overlap(lfirst(cell), component->unbound))
			continue;
		component->mentioned =
			bms_add_members(component->mentioned, lfirst(cell));
		component->unbound = bms_difference(component->mentioned, certain);
		*sets = list_delete_cell(*sets, cell);
		return true;
	}
	return false;
}

static Component
first_component(Stream stream, List *parts)
{
	Component component = {.mentioned =
							   part_mentioned_variables(linitial(parts))};
	List *sets = NIL;
	ListCell *cell;

	component.unbound = bms_difference(component.mentioned, stream.certain);
	for_each_from (cell, parts, 1)
		sets = lappend(sets, part_mentioned_variables(lfirst(cell)));
	foreach (cell, stream_waiting_conditions(stream))
		sets = lappend(sets, expression_variables(lfirst(cell)));
	while (absorb_one(&component, &sets, stream.certain))
		CHECK_FOR_INTERRUPTS();
	foreach (cell, parts)
	{
		if (foreach_current_index(cell) == 0 ||
			bms_overlap(part_mentioned_variables(lfirst(cell)),
						component.unbound))
			component.parts = lappend(component.parts, lfirst(cell));
	}
	return component;
}

/* Whether nothing after the parts will miss the variables that they bind. */
static bool
is_unneeded(const Planner *planner, Stream stream, List *parts,
			const Bitmapset *unbound)
{
	Bitmapset *certain = bms_add_members(
		algebra_certain_variables(join_of_parts(parts)), stream.certain);

	if (bms_overlap(unbound, planner->demand.variables))
		return false;
	stream.waiting = conjuncts_mentioning(stream.waiting, unbound);
	return bms_is_subset(stream_filtered_variables(stream), certain);
}

/* At most how many combinations the parts have for these variables. */
static double
count_combinations(const Planner *planner, List *parts,
				   const Bitmapset *variables)
{
	Variable variable = -1;
	double product = 1;
	ListCell *cell;

	while ((variable = bms_next_member(variables, variable)) >= 0)
	{
		double least = ALL_ROWS;

		foreach (cell, parts)
		{
			JoinPart *part = lfirst(cell);

			if (part->pattern != NULL &&
				bms_is_member(variable, part->variables))
				least = Min(least, part_values(planner, part, variable));
		}
		product = Min(product * least, ALL_ROWS);
	}
	return product;
}

/* The parts in their order, for one of the stream's rows. */
static JoinOrder
order_for_one_row(const Planner *planner, Stream stream, List *parts)
{
	JoinOrder order = {.bound = stream_bound(stream), .rows = 1};
	ListCell *cell;

	foreach (cell, parts)
		order_append(planner, &order, lfirst(cell), NULL);
	return order;
}

static bool
is_costly(const Planner *planner, Stream stream, List *parts)
{
	return stream.rows * planner->runs *
			   order_for_one_row(planner, stream, parts).cost >
		   LEAST_COST;
}

/*
 * It does if it spares rows, or if its keys come again and again.  Otherwise
 * the first part is cheaper in batches, and the others may follow it.
 */
static bool
semi_join_pays(const Planner *planner, Stream stream, List *parts,
			   const Bitmapset *keys)
{
	JoinOrder each = order_for_one_row(planner, stream, parts);
	JoinPart *first = linitial(parts);

	return part_fanout(planner, first, stream_bound(stream)) >= LEAST_FANOUT ||
		   (each.cost >= LEAST_FANOUT &&
			count_combinations(planner, parts, keys) * LEAST_FANOUT <
				stream.rows * planner->runs);
}

static Variable
weight_variable(const Planner *planner)
{
	Variable *weight = planner->demand.weight;

	if (planner->demand.duplicates != DUPLICATES_COUNTED)
		return NO_VARIABLE;
	if (*weight == NO_VARIABLE)
	{
		*weight = planner->run->width;
		planner->run->width += WEIGHT_WIDTH;
	}
	return *weight;
}

/* A key does not tell whether its value was substituted, or has been joined. */
static bool
may_be_either(const Environment *environment, const Bitmapset *keys)
{
	return bms_nonempty_difference(bms_intersect(keys, environment->variables),
								   environment->certain);
}

static Stream
plan_semi_join(const Planner *planner, Stream stream, List *parts,
			   const Bitmapset *keys, bool passes_once)
{
	SemiJoinPlan plan = {.weight = weight_variable(planner),
						 .passes_once = passes_once};
	Planner inner =
		planner_wanting(planner, plan.weight == NO_VARIABLE ? 1 : ALL_ROWS);
	Stream right = stream_feed(stream);

	check_stack_depth();
	plan.feed = right.top;
	plan.feed->stops_early = plan.weight == NO_VARIABLE;
	inner.demand.variables = NULL;
	right = (passes_once ? plan_parts : plan_parts_from_first)(&inner, right,
															   parts);

	/* No conjunct on the parts' variables may be left waiting for them. */
	right = plan_ready_filters(
		&inner, stream_bind(right, NULL,
							algebra_certain_variables(join_of_parts(parts))));
	plan.right = right.top;
	stream.waiting = list_difference_ptr(stream.waiting, right.waiting);
	if (!passes_once)
		keys = bms_join(bms_int_members(stream_filtered_variables(stream),
										stream_bound(stream)),
						bms_copy(keys));
	plan.keys = columns_from_sets(NULL, keys);
	plan.forgets = passes_once || may_be_either(planner->environment, keys);
	stream.waiting = right.waiting;
	return stream_add(stream, semi_join_operator(stream.top, &plan),
					  Min(stream.rows, right.rows));
}

/* What is needed of the stream's variables, with the tags of probe joins. */
static Bitmapset *
needed_columns(const Planner *planner, Stream stream, const Bitmapset *also)
{
	Bitmapset *needed = planner_needing(planner, stream, also).demand.variables;
	Variable variable = -1;

	while ((variable = bms_next_member(needed, variable)) >= 0 &&
		   variable < planner->query->variable_count)
	{
		if (!bms_is_member(variable, stream.possible))
			needed = bms_del_member(needed, variable);
	}
	return needed;
}

/*
 * If all that is needed is bound, one row that gets through the rest of the
 * join spares all others that agree with it.
 */
static bool
plan_first_match(const Planner *planner, Stream *stream, List *parts)
{
	Bitmapset *unbound =
		bms_del_members(parts_mentioned_variables(parts), stream->certain);
	Stream after = *stream;
	Bitmapset *keys;

	if (planner->demand.duplicates != DUPLICATES_IGNORED ||
		bms_is_empty(planner->demand.variables) ||
		!is_unneeded(planner, *stream, parts, unbound))
		return false;
	after.waiting = list_difference_ptr(
		stream->waiting, conjuncts_mentioning(stream->waiting, unbound));
	keys = needed_columns(planner, after, NULL);
	if (bms_is_subset(stream->possible, keys) ||
		!shortcut_is_taken(
			count_combinations(
				planner,
				list_concat(stream_anchor_parts(planner, *stream), parts),
				keys) *
				LEAST_FANOUT <
			stream->rows))
		return false;
	*stream = plan_semi_join(planner, *stream, parts, keys, true);
	return true;
}

/* Under GRAPH ?g, a row without its graph would get it from the parts. */
static bool
may_spare(const Planner *planner, Stream stream, List *parts)
{
	Variable graph = planner->graph.variable;

	return planner->demand.duplicates != DUPLICATES_KEPT &&
		   list_length(parts) <= MAX_PARTS_LEFT &&
		   shortcut_is_taken(is_costly(planner, stream, parts)) &&
		   (graph == NO_VARIABLE || bms_is_member(graph, stream.certain));
}

/* A volatile expression may give another answer for the same keys. */
static bool
parts_are_stable(const Planner *planner, List *parts)
{
	Expression exists = {.kind = EXPRESSION_EXISTS};

	if (!planner->query->is_volatile)
		return true;
	exists.pattern = join_of_parts(parts);
	return !expression_is_volatile(&exists);
}

static bool
is_plain_pattern(const JoinPart *part)
{
	return part->pattern != NULL && part->pattern->path == NULL;
}

bool
plan_unneeded_parts(const Planner *planner, Stream *stream, List **parts)
{
	Component component;
	Bitmapset *keys;

	if (!may_spare(planner, *stream, *parts) ||
		!parts_are_stable(planner, *parts))
		return false;

	/* At the start, only a lone pattern gains: it is counted unread. */
	if (operator_is_start(stream->top) &&
		(planner->demand.duplicates != DUPLICATES_COUNTED ||
		 list_length(*parts) > 1 || !is_plain_pattern(linitial(*parts))))
		return false;
	if (plan_first_match(planner, stream, *parts))
	{
		*parts = NIL;
		return true;
	}
	component = first_component(*stream, *parts);
	keys = bms_intersect(component.mentioned, stream_bound(*stream));
	if (!is_unneeded(planner, *stream, component.parts, component.unbound) ||
		!shortcut_is_taken(
			semi_join_pays(planner, *stream, component.parts, keys)))
		return false;
	if (planner->graph.variable != NO_VARIABLE)
		keys = bms_add_member(keys, planner->graph.variable);
	*stream = plan_semi_join(planner, *stream, component.parts, keys, false);
	*parts = list_difference_ptr(*parts, component.parts);
	return true;
}

Stream
plan_early_distinct(const Planner *planner, Stream stream, List *parts)
{
	Bitmapset *kept;
	JoinOrder each;
	double rows;

	/* Inside a semi-join, the counts that it remembers do the same. */
	if (!may_spare(planner, stream, parts) ||
		planner->demand.duplicates != DUPLICATES_IGNORED ||
		bms_is_empty(planner->demand.variables))
		return stream;
	kept = needed_columns(planner, stream, parts_mentioned_variables(parts));
	if (bms_is_subset(stream.possible, kept))
		return stream;
	each = order_for_one_row(planner, stream, parts);
	rows = count_combinations(
		planner, list_concat(stream_anchor_parts(planner, stream), parts),
		kept);
	if (!shortcut_is_taken((rows * LEAST_FANOUT < stream.rows ||
							each.cost > LEAST_FANOUT * list_length(parts))))
		return stream;
	stream = stream_add(
		stream,
		distinct_operator(stream.top, columns_from_sets(NULL, kept), false),
		Min(stream.rows, rows));
	return stream_keep_only(stream, kept);
}

/* The variable whose different values the store can list; or NO_VARIABLE. */
static Variable
listable_variable(const TriplePattern *pattern)
{
	if (pattern->subject.variable == NO_VARIABLE ||
		pattern->object.variable == NO_VARIABLE)
		return NO_VARIABLE;
	return pattern->predicate.variable != NO_VARIABLE
			   ? pattern->predicate.variable
			   : pattern->object.variable;
}

/* The pattern stays, and with that variable bound becomes a semi-join. */
Stream
plan_distinct_keys(const Planner *planner, Stream stream, List *parts)
{
	JoinPart *first = linitial(parts);
	Variable key;
	Bitmapset *needed;
	double values;

	if (planner->demand.duplicates == DUPLICATES_KEPT ||
		!operator_is_start(stream.top) || !is_plain_pattern(first) ||
		planner->environment != planner->root || planner->wanted < ALL_ROWS ||
		(key = listable_variable(first->pattern)) == NO_VARIABLE ||
		!graph_can_list(planner->run->reader, planner->graph.scope))
		return stream;
	values = part_values(planner, first, key);
	if (!shortcut_is_taken(part_fanout(planner, first, NULL) >
						   values * MATCHES_PER_LISTED_KEY))
		return stream;
	needed =
		planner_needing(planner, stream,
						parts_mentioned_variables(list_copy_tail(parts, 1)))
			.demand.variables;
	if (!bms_equal(bms_int_members(needed, first->variables),
				   bms_make_singleton(key)))
		return stream;
	stream =
		stream_add(stream,
				   key_list_operator(stream.top, planner->graph.scope,
									 first->constants.id[QUAD_PREDICATE], key),
				   values);
	return plan_ready_filters(planner, stream_bind_variable(stream, key, true));
}

/* Until its predicate has a column, a probe costs several times as much. */
static double
cold_cost(const Planner *planner, JoinPart *part, double probes)
{
	if (part->pattern == NULL)
		return 0;
	return fmin(probes * QUADS_PER_PROBE, part_fanout(planner, part, NULL));
}

/*
 * Duplicates that are ignored go at every step.  Once all that is needed is
 * bound, counts are remembered, and a search stops at its first match.
 */
double
order_cost_on_demand(const Planner *planner, List *parts,
					 const Bitmapset *bound, double rows,
					 const Bitmapset *filtered)
{
	bool is_counted = planner->demand.duplicates == DUPLICATES_COUNTED;
	Bitmapset *needed = bms_int_members(parts_mentioned_variables(parts),
										planner->demand.variables);
	JoinOrder order = {.bound = bms_copy(bound), .rows = rows};
	double solutions = rows;
	double cost_to_bind = -1;
	double share;
	ListCell *cell;

	foreach (cell, parts)
	{
		Bitmapset *live = parts_mentioned_variables(
			list_copy_tail(parts, foreach_current_index(cell)));
		bool has_needed = bms_is_subset(needed, order.bound);

		if (has_needed && cost_to_bind < 0)
			cost_to_bind = order.cost;
		if (!has_needed)
			live = bms_add_members(live, needed);
		live = bms_int_members(live, order.bound);
		if (order.parts != NIL && (has_needed || !is_counted))
			order.rows =
				fmin(order.rows, count_combinations(planner, parts, live));
		order.cost += cold_cost(planner, lfirst(cell), order.rows);
		solutions /= order.rows;
		order_append(planner, &order, lfirst(cell), filtered);
		solutions = Min(solutions * order.rows, ALL_ROWS);
	}
	if (is_counted || cost_to_bind < 0)
		return order.cost;
	share = TRIES_PER_MATCH * count_combinations(planner, parts, needed) /
			solutions;
	return cost_to_bind + (order.cost - cost_to_bind) * Min(share, 1);
}
