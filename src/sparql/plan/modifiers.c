/*
 * modifiers.c
 *	  Plans grouping and the solution modifiers.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* The modifiers of one SELECT; NULL for those that it does not have. */
typedef struct Modifiers
{
	const Algebra *slice;
	const Algebra *distinct;
	const Algebra *project;
	const Algebra *order;
	const Algebra *body;
	Operator *window; /* from which the body's plan starts; see value_start.c */
} Modifiers;

/* The rows that come out are no solutions of what was joined below. */
static Stream
keep_only(Stream stream, const Bitmapset *variables)
{
	stream.anchors = NULL;
	return stream_keep_only(stream, variables);
}

static Stream
plan_group(const Planner *planner, const Algebra *node)
{
	Variable weight = NO_VARIABLE;
	Planner inner = planner_grouping(planner, node, &weight);
	Bitmapset *certain = algebra_certain_variables(node->input);
	Stream input = plan_join(&inner, stream_start(&inner), node->input);
	Stream stream =
		keep_only(input, columns_to_set(columns_from_list(node->variables)));
	Calculation *arguments =
		palloc(sizeof(Calculation) * list_length(node->aggregates));
	ListCell *cell;

	foreach (cell, node->aggregates)
	{
		const Aggregate *aggregate = lfirst(cell);
		const Expression *argument = aggregate->argument;

		input = plan_look_ahead(planner, input, NULL, argument);
		arguments[foreach_current_index(cell)] = plan_calculation(
			planner, input,
			aggregate_counts_rows(aggregate, certain) ? NULL : argument);
		stream = stream_bind_variable(stream, aggregate->result,
									  aggregate->kind == AGGREGATE_COUNT);
	}
	return stream_add(stream,
					  group_operator(input.top, node, arguments, weight),
					  node->single_group ? 1 : estimate_groups(input.rows));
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
	Modifiers modifiers = {0};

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
plan_sort(const Planner *planner, Stream stream, const Modifiers *modifiers,
		  const Bitmapset *kept, int64 bound)
{
	List *order = modifiers->order->order;
	Calculation *keys = palloc(sizeof(Calculation) * list_length(order));
	ListCell *cell;

	/* Stored ids break ties first: unlike local ones, they never vary. */
	Columns columns =
		columns_from_sets(bms_intersect(kept, planner->run->stored), kept);

	foreach (cell, order)
	{
		const Expression *key = ((OrderKey *) lfirst(cell))->expression;

		stream = plan_look_ahead(planner, stream, NULL, key);
		keys[foreach_current_index(cell)] =
			plan_calculation(planner, stream, key);
	}
	return stream_add(stream,
					  sort_operator(stream.top, order, keys, columns, bound,
									modifiers->window),
					  bound == NO_LIMIT ? stream.rows
										: Min(stream.rows, bound));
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
		stream = plan_sort(planner, stream, modifiers, kept,
						   distinct_last ? NO_LIMIT : bound);
	return distinct_last ? plan_distinct(stream, kept, true) : stream;
}

static Planner
planner_for_body(const Planner *planner, const Modifiers *modifiers,
				 Bitmapset *shown)
{
	Planner inner = planner_demanding(
		planner, modifiers->distinct ? DUPLICATES_IGNORED : DUPLICATES_KEPT,
		shown);
	ListCell *cell;

	foreach (cell, modifiers->order ? modifiers->order->order : NIL)
		inner = planner_evaluating(&inner, (Stream){0},
								   ((OrderKey *) lfirst(cell))->expression);
	return inner;
}

/* Only the plain plan tells how many rows the first values would spare. */
static Stream
plan_body(const Planner *planner, Modifiers *modifiers, const Bitmapset *kept,
		  int64 bound)
{
	int watches = list_length(planner->evidence->watches);
	Stream stream = plan_join(planner, stream_start(planner), modifiers->body);
	List *plain_watches = planner->evidence->watches;
	Planner inner = *planner;
	Stream start;

	if (modifiers->order == NULL || bound == NO_LIMIT || planner->is_repeated ||
		(modifiers->distinct &&
		 !order_survives(modifiers->order, stream, kept)))
		return stream;
	planner->evidence->watches =
		list_truncate(list_copy(plain_watches), watches);
	if (!plan_first_values(planner, modifiers->body,
						   linitial(modifiers->order->order), stream.rows,
						   bound, &start))
	{
		planner->evidence->watches = plain_watches;
		return stream;
	}
	modifiers->window = start.top;
	inner.is_repeated = true;
	return plan_join(&inner, start, modifiers->body);
}

Stream
plan_modifiers(const Planner *planner, const Algebra *node)
{
	Modifiers modifiers = find_modifiers(node);
	const Algebra *slice = modifiers.slice;
	bool is_limited = slice != NULL && slice->limit != NO_LIMIT;
	int64 bound = is_limited ? slice->offset + slice->limit : NO_LIMIT;
	Bitmapset *kept = algebra_possible_variables(
		modifiers.project ? modifiers.project : modifiers.body);
	Planner inner = planner_for_body(planner, &modifiers, kept);
	Stream stream;

	planner->evidence->rows_may_vary |=
		slice != NULL || modifiers.order != NULL || node->kind == ALGEBRA_GROUP;
	if (node->kind == ALGEBRA_GROUP)
		return plan_group(planner, node);
	if (modifiers.order != NULL)
		inner.wanted = ALL_ROWS;
	else if (is_limited)
		inner.wanted = (double) bound;

	stream = plan_body(&inner, &modifiers, kept, bound);
	kept = bms_intersect(kept, stream.possible);
	stream = plan_order_and_distinct(planner, stream, &modifiers, kept, bound);
	if (slice != NULL)
		stream = stream_add(
			stream, slice_operator(stream.top, slice->offset, slice->limit),
			is_limited ? Min(stream.rows, slice->limit) : stream.rows);
	return keep_only(stream, kept);
}
