/*
 * cost_model.c
 *	  What it costs to keep a class, and to derive it.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "tuning/labelling/cost_model.h"

/* The steps of sorting and merging the operands of the conjunctions. */
static double
sort_join_steps(const InferenceGraph *graph, const InferenceNode *node)
{
	double steps = 0;
	ListCell *cell;

	foreach (cell, node->conjuncts)
	{
		double facts = graph->nodes[lfirst_int(cell)].whole.facts;

		steps += facts * (1 + log2(Max(facts, 1)));
	}
	return steps;
}

/* The first request fills the entry, and so does not read it. */
static Price
paper_price(const double *unit, const InferenceGraph *graph,
			const InferenceNode *node)
{
	double reductions = list_length(node->children) + node->own.classes - 1;
	double derived = node->whole.facts - node->size;
	Price price;

	price.derive = unit[COST_LOOKUP] * node->own.facts +
				   unit[COST_REDUCTION] * reductions +
				   unit[COST_MERGE] * sort_join_steps(graph, node);
	price.read = unit[COST_LOOKUP] * node->whole.facts;
	price.refills = Min(node->demand, 1);
	price.upkeep = price.refills * (price.derive - price.read +
									unit[COST_STORAGE] * derived) +
				   unit[COST_STORAGE] * (node->whole.updates - node->updates);
	return price;
}

/*
 * How many queries come first, or straight after an update, on average over all
 * orders.  That update has discarded the entries above as well, so the query
 * gets here whatever their labels.
 */
static double
expected_misses(double queries, double updates)
{
	return queries <= 1 ? queries
						: queries * (updates + 1) / (queries + updates);
}

static Price
engine_price(const double *unit, const InferenceGraph *graph,
			 const InferenceNode *node)
{
	double store = unit[COST_ENTRY] + unit[COST_STORAGE] * node->whole.facts +
				   unit[COST_WATCH] * node->whole.classes;
	Price price;
	ListCell *cell;

	price.derive = unit[COST_LOOKUP] * node->own.facts +
				   unit[COST_REDUCTION] * node->own.classes;
	foreach (cell, node->children)
		price.derive +=
			unit[COST_MERGE] * graph->nodes[lfirst_int(cell)].whole.facts;
	price.read = unit[COST_HIT];
	price.refills = expected_misses(node->demand, node->whole.updates);
	price.upkeep = price.refills * (price.derive + store);
	return price;
}

Price *
model_prices(CostModel model, const UnitCosts *units,
			 const InferenceGraph *graph)
{
	Price *prices = palloc(graph->count * sizeof(Price));

	for (int i = 0; i < graph->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		prices[i] = model == MODEL_PAPER
						? paper_price(units->of, graph, &graph->nodes[i])
						: engine_price(units->of, graph, &graph->nodes[i]);
	}
	return prices;
}
