/*
 * demand.c
 *	  Passes down what the consumer of a node needs of its solutions.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/planner.h"

Planner
planner_demanding(const Planner *planner, Duplicates duplicates,
				  Bitmapset *variables)
{
	Planner inner = *planner;

	inner.demand = (Demand){
		shortcut_is_taken(true) ? duplicates : DUPLICATES_KEPT, variables};
	return inner;
}

Planner
planner_needing(const Planner *planner, Stream stream,
				const Bitmapset *variables)
{
	Planner inner = *planner;
	Bitmapset *needed;

	if (planner->demand.duplicates == DUPLICATES_KEPT)
		return inner;
	needed = bms_add_members(stream_filtered_variables(stream), variables);
	if (planner->graph.variable != NO_VARIABLE)
		needed = bms_add_member(needed, planner->graph.variable);
	inner.demand.variables = bms_add_members(needed, planner->demand.variables);
	return inner;
}

/* A volatile expression tells duplicates apart. */
Planner
planner_evaluating(const Planner *planner, Stream stream,
				   const Expression *expression)
{
	if (planner->demand.duplicates == DUPLICATES_KEPT ||
		expression_is_volatile(expression))
		return planner_demanding(planner, DUPLICATES_KEPT, NULL);
	return planner_needing(planner, stream, expression_variables(expression));
}

bool
aggregate_counts_rows(const Aggregate *aggregate, const Bitmapset *certain)
{
	const Expression *argument = aggregate->argument;

	return aggregate->kind == AGGREGATE_COUNT && !aggregate->distinct &&
		   (argument == NULL || (argument->kind == EXPRESSION_VARIABLE &&
								 bms_is_member(argument->variable, certain)));
}

static Duplicates
duplicates_under(const Aggregate *aggregate)
{
	if (expression_is_volatile(aggregate->argument))
		return DUPLICATES_KEPT;
	if (aggregate->distinct || aggregate->kind == AGGREGATE_MIN ||
		aggregate->kind == AGGREGATE_MAX || aggregate->kind == AGGREGATE_SAMPLE)
		return DUPLICATES_IGNORED;
	return aggregate->kind == AGGREGATE_GROUP_CONCAT ? DUPLICATES_KEPT
													 : DUPLICATES_COUNTED;
}

Planner
planner_grouping(const Planner *planner, const Algebra *node, Variable *weight)
{
	Bitmapset *certain = algebra_certain_variables(node->input);
	Bitmapset *needed = columns_to_set(columns_from_list(node->variables));
	Duplicates duplicates = DUPLICATES_IGNORED;
	Planner inner;
	ListCell *cell;

	foreach (cell, node->aggregates)
	{
		const Aggregate *aggregate = lfirst(cell);
		Duplicates own = duplicates_under(aggregate);

		if (own != DUPLICATES_IGNORED && duplicates != DUPLICATES_KEPT)
			duplicates = own;
		if (aggregate_counts_rows(aggregate, certain))
			continue;
		needed = bms_join(needed, expression_variables(aggregate->argument));
		needed =
			bms_join(needed, columns_to_set(columns_from_list(aggregate->row)));
	}
	inner = planner_demanding(planner, duplicates, needed);
	inner.demand.weight = weight;
	inner.wanted = ALL_ROWS;
	return inner;
}
