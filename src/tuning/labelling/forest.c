/*
 * forest.c
 *	  The cheapest labels for a forest, by the dynamic programme FOCL.
 *
 * The requests that arrive at a node depend only on which is the nearest kept
 * node above it.  So there is one least cost of a subtree for each ancestor.
 * That table is filled an ancestor at a time, from the bottom up, and only the
 * totals are remembered: time is nodes times depth, and memory is linear.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "tuning/labelling/forest.h"

/* Places are in preorder, after a kept one that stands above all the roots. */
#define TOP 0

typedef struct Place
{
	Price price;
	int parent;
	int descendants;
	double inflow;	 /* the requests that enter on the path from TOP to here */
	double if_kept;	 /* the least cost of the descendants, if this is kept */
	double children; /* the same if it is not, during a pass; otherwise 0 */
	bool keep;
} Place;

/* Labels all below a kept place, and returns their cost. */
static double
label_below(Place *places, int kept)
{
	double offset = places[kept].price.refills - places[kept].inflow;
	double total;

	CHECK_FOR_INTERRUPTS();
	for (int i = kept + places[kept].descendants; i > kept; i--)
	{
		Place *place = &places[i];
		double requests = place->inflow + offset;
		double with = price_for(&place->price, true, requests) + place->if_kept;
		double without =
			price_for(&place->price, false, requests) + place->children;

		place->keep = with < without;
		place->children = 0;
		places[place->parent].children += Min(with, without);
	}
	total = places[kept].children;
	places[kept].children = 0;
	return total;
}

/* What the forest makes of a node. */
typedef struct Branch
{
	int parent; /* a node, or -1 */
	int descendants;
	double direct; /* its queries, and the refills of its other parents */
	int place;
} Branch;

static void
offer_parent(const InferenceGraph *graph, const Price *prices, Branch *branch,
			 int parent)
{
	int other = parent;

	if (branch->parent < 0 ||
		graph->nodes[parent].demand > graph->nodes[branch->parent].demand)
	{
		other = branch->parent;
		branch->parent = parent;
	}
	if (other >= 0)
		branch->direct += prices[other].refills;
}

static Branch *
span(const InferenceGraph *graph, const Price *prices)
{
	Branch *branches = palloc(graph->count * sizeof(Branch));

	for (int i = 0; i < graph->count; i++)
		branches[i] = (Branch){-1, 0, graph->nodes[i].queries};
	for (int i = 0; i < graph->count; i++)
	{
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		foreach (cell, graph->nodes[i].children)
			offer_parent(graph, prices, &branches[lfirst_int(cell)], i);
	}
	for (int i = graph->count - 1; i >= 0; i--)
	{
		if (branches[i].parent >= 0)
			branches[branches[i].parent].descendants +=
				branches[i].descendants + 1;
	}
	return branches;
}

/* A place's descendants are counted up again as room is given to them. */
static Place *
lay_out(Branch *branches, const Price *prices, int count)
{
	Place *places = palloc0((count + 1) * sizeof(Place));

	for (int i = 0; i < count; i++)
	{
		Branch *branch = &branches[i];
		int parent = branch->parent >= 0 ? branches[branch->parent].place : TOP;

		branch->place = parent + places[parent].descendants + 1;
		places[parent].descendants += branch->descendants + 1;
		places[branch->place] =
			(Place){.price = prices[i],
					.parent = parent,
					.inflow = places[parent].inflow + branch->direct};
	}
	return places;
}

void
forest_label(const InferenceGraph *graph, const Price *prices, bool *keep)
{
	Branch *branches = span(graph, prices);
	Place *places = lay_out(branches, prices, graph->count);

	for (int i = graph->count; i >= TOP; i--)
		places[i].if_kept = label_below(places, i);

	/* From the top down, so that the nearest kept ancestor decides last. */
	for (int i = TOP + 1; i <= graph->count; i++)
	{
		if (places[i].keep)
			(void) label_below(places, i);
	}
	for (int i = 0; i < graph->count; i++)
		keep[i] = places[branches[i].place].keep;
	pfree(places);
	pfree(branches);
}
