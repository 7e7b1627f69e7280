/*
 * modifiers.c
 *	  Plans grouping and the solution modifiers.
 */
#include "postgres.h"

#include <math.h>

#include "sparql/algebra/analysis.h"
#include "sparql/plan/planner.h"

/* The number of groups is guessed as this power of the number of rows. */
#define GROUPS_EXPONENT 0.75

/* The modifiers of one SELECT; NULL for those that it does not have. */
typedef struct Modifiers
{
	const Algebra *slice;
	const Algebra *distinct;
	const Algebra *project;
	const Algebra *order;
	const Algebra *body;
} Modifiers;

/* After an operator that makes its rows from these variables alone. */
static Stream
keep_only(const Planner *planner, Stream stream, const Bitmapset *variables)
{
	stream.anchors = NULL;
	stream.possible = bms_intersect(stream.possible, variables);
	stream.certain = bms_add_members(bms_intersect(stream.certain, variables),
									 planner->environment->certain);
	return stream;
}

static Stream
plan_group(const Planner *planner, const Algebra *node)
{
	Planner inner = planner_wanting(planner, ALL_ROWS);
	Stream input = plan_join(&inner, stream_start(&inner), node->input);
	Stream stream = keep_only(
		planner, input, columns_to_set(columns_from_list(node->variables)));
	Calculation *arguments =
		palloc(sizeof(Calculation) * list_length(node->aggregates));
	Run *run = planner->run;
	ListCell *cell;

	foreach (cell, node->aggregates)
	{
		const Aggregate *aggregate = lfirst(cell);
		const Expression *argument = aggregate->argument;

		arguments[foreach_current_index(cell)] =
			plan_calculation(planner, input, argument);
		if (aggregate->kind == AGGREGATE_SAMPLE &&
			argument->kind == EXPRESSION_VARIABLE &&
			bms_is_member(argument->variable, run->stored))
			run->stored = bms_add_member(run->stored, aggregate->result);
		stream = stream_bind_variable(stream, aggregate->result,
									  aggregate->kind == AGGREGATE_COUNT);
	}
	return stream_add(stream, group_operator(input.top, node, arguments),
					  node->single_group ? 1
										 : pow(input.rows, GROUPS_EXPONENT));
}

static const Algebra *
peel(const Algebra **node, AlgebraKind kind)
{
	const Algebra *outer = *node;

	if (outer->kind != kind)
		return NULL;
	*node = outer->input;
	return outer;
}

static Modifiers
find_modifiers(const Algebra *node)
{
	Modifiers modifiers;

	modifiers.slice = peel(&node, ALGEBRA_SLICE);
	modifiers.distinct = peel(&node, ALGEBRA_DISTINCT);
	modifiers.project = peel(&node, ALGEBRA_PROJECT);
	modifiers.order = peel(&node, ALGEBRA_ORDER);
	modifiers.body = node;
	return modifiers;
}

/* Whether rows that DISTINCT takes for one have the same place in the order. */
static bool
order_survives(const Algebra *order, Stream stream, const Bitmapset *kept)
{
	ListCell *cell;

	foreach (cell, order->order)
	{
		const Expression *key = ((OrderKey *) lfirst(cell))->expression;

		if (!bms_is_subset(
				bms_int_members(expression_variables(key), stream.possible),
				kept))
			return false;
	}
	return true;
}

static Stream
plan_sort(const Planner *planner, Stream stream, List *order,
		  const Bitmapset *kept, int64 bound)
{
	Calculation *keys = palloc(sizeof(Calculation) * list_length(order));
	ListCell *cell;

	/* Stored ids break ties first: unlike local ones, they never vary. */
	Columns columns =
		columns_from_sets(bms_intersect(kept, planner->run->stored), kept);

	foreach (cell, order)
		keys[foreach_current_index(cell)] = plan_calculation(
			planner, stream, ((OrderKey *) lfirst(cell))->expression);
	return stream_add(
		stream, sort_operator(stream.top, order, keys, columns, bound),
		bound == NO_LIMIT ? stream.rows : Min(stream.rows, bound));
}

static Stream
plan_distinct(Stream stream, const Bitmapset *kept, bool keeps_order)
{
	Columns columns = columns_from_sets(NULL, kept);

	return stream_add(stream,
					  distinct_operator(stream.top, columns, keeps_order),
					  stream.rows);
}

/* DISTINCT goes first where it can, so that the sort keeps only "bound" rows.
 */
static Stream
plan_order_and_distinct(const Planner *planner, Stream stream,
						const Modifiers *modifiers, const Bitmapset *kept,
						int64 bound)
{
	bool distinct_last = modifiers->distinct && modifiers->order &&
						 !order_survives(modifiers->order, stream, kept);

	if (modifiers->distinct && !distinct_last)
		stream = plan_distinct(stream, kept, false);
	if (modifiers->order)
		stream = plan_sort(planner, stream, modifiers->order->order, kept,
						   distinct_last ? NO_LIMIT : bound);
	return distinct_last ? plan_distinct(stream, kept, true) : stream;
}

Stream
plan_modifiers(const Planner *planner, const Algebra *node)
{
	Modifiers modifiers = find_modifiers(node);
	const Algebra *slice = modifiers.slice;
	bool is_limited = slice != NULL && slice->limit != NO_LIMIT;
	int64 bound = is_limited ? slice->offset + slice->limit : NO_LIMIT;
	Planner inner = *planner;
	Bitmapset *kept;
	Stream stream;

	if (node->kind == ALGEBRA_GROUP)
		return plan_group(planner, node);
	if (modifiers.order != NULL)
		inner.wanted = ALL_ROWS;
	else if (is_limited)
		inner.wanted = (double) bound;

	stream = plan_join(&inner, stream_start(&inner), modifiers.body);
	kept = bms_int_members(algebra_possible_variables(modifiers.project
														  ? modifiers.project
														  : modifiers.body),
						   stream.possible);
	stream = plan_order_and_distinct(planner, stream, &modifiers, kept, bound);
	if (slice != NULL)
		stream = stream_add(
			stream, slice_operator(stream.top, slice->offset, slice->limit),
			is_limited ? Min(stream.rows, slice->limit) : stream.rows);
	return keep_only(planner, stream, kept);
}
