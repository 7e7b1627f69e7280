/*
 * advice.c
 *	  Which classes to keep, and what that is expected to cost.
 *
 * Where nodes have several parents, three labellings are improved a label at a
 * time, and the best is taken: that of a spanning forest, all, and none.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "tuning/labelling/advice.h"
#include "tuning/labelling/forest.h"

#define MAX_SWEEPS 32

/* Paths can multiply without bound; this keeps their products finite. */
#define CEILING 1e100

static void
assess(const InferenceGraph *graph, const Price *prices, Labelling *labelling)
{
	double *requests = labelling->requests;

	labelling->cost = 0;
	for (int i = 0; i < graph->count; i++)
		requests[i] = graph->nodes[i].queries;
	for (int i = 0; i < graph->count; i++)
	{
		bool keep = labelling->keep[i];
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		requests[i] = Min(requests[i], CEILING);
		labelling->cost += price_for(&prices[i], keep, requests[i]);
		foreach (cell, graph->nodes[i].children)
			requests[lfirst_int(cell)] +=
				keep ? prices[i].refills : requests[i];
	}
}

static Labelling
label_all(const InferenceGraph *graph, const Price *prices, bool keep)
{
	Labelling labelling = {palloc(graph->count * sizeof(bool)),
						   palloc(graph->count * sizeof(double))};

	memset(labelling.keep, keep, graph->count * sizeof(bool));
	assess(graph, prices, &labelling);
	return labelling;
}

/*
 * Gives each node the better label, children first.  Its requests depend on
 * labels that are yet to change, and the cost of a request to a child on those
 * that have, so every choice is exact.
 */
static void
sweep(const InferenceGraph *graph, const Price *prices, const double *requests,
	  bool *keep)
{
	double *request_cost = palloc(graph->count * sizeof(double));

	for (int i = graph->count - 1; i >= 0; i--)
	{
		const Price *price = &prices[i];
		double below = 0;
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		foreach (cell, graph->nodes[i].children)
			below += request_cost[lfirst_int(cell)];
		keep[i] = price_for(price, true, requests[i]) + price->refills * below <
				  price_for(price, false, requests[i]) + requests[i] * below;
		request_cost[i] =
			keep[i] ? price->read : Min(price->derive + below, CEILING);
	}
	pfree(request_cost);
}

static Labelling
improve(const InferenceGraph *graph, const Price *prices, Labelling best)
{
	Labelling next = label_all(graph, prices, false);

	for (int i = 0; i < MAX_SWEEPS; i++)
	{
		Labelling previous = best;

		sweep(graph, prices, best.requests, next.keep);
		assess(graph, prices, &next);
		if (next.cost >= best.cost)
			break;
		best = next;
		next = previous;
	}
	return best;
}

static Labelling
cheaper(Labelling preferred, Labelling other)
{
	return other.cost < preferred.cost ? other : preferred;
}

Advice
advice_find(const InferenceGraph *graph, const Price *prices)
{
	Labelling everywhere = label_all(graph, prices, true);
	Labelling nowhere = label_all(graph, prices, false);
	Advice advice = {label_all(graph, prices, false), everywhere.cost,
					 nowhere.cost};

	forest_label(graph, prices, advice.best.keep);
	assess(graph, prices, &advice.best);
	if (!graph->is_forest)
	{
		advice.best = improve(graph, prices, advice.best);
		nowhere = improve(graph, prices, nowhere);
		everywhere = improve(graph, prices, everywhere);
	}

	/* In a forest, these can win only by a rounding error. */
	advice.best = cheaper(cheaper(advice.best, nowhere), everywhere);
	return advice;
}
