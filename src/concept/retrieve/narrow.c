/*
 * narrow.c
 *	  Checks an expression on a few candidates, in place of evaluating it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "concept/retrieve/evaluate.h"
#include "concept/retrieve/implied.h"
#include "concept/retrieve/narrow.h"
#include "concept/retrieve/restriction.h"
#include "graph/statistics.h"
#include "owl/reasoner/pairs.h"
#include "owl/reasoner/shallow.h"
#include "owl/schema/individuals.h"
#include "owl/syntax/normal.h"

/* Less is so quick to evaluate that a reusable entry is worth more. */
#define LEAST_COST_AVOIDED 50000

/* A probe for one candidate takes about as long as reading so many pairs. */
#define PROBE_COST 64

/* Deeper levels are left out of a cost, which keeps costing linear. */
#define COSTED_LEVELS 4

/* Classes are always evaluated whole, so they cost the same either way. */
static double
cost_of(World *world, const Concept *concept, int levels)
{
	double cost = 0;
	int64 rows;
	ListCell *cell;

	if (levels == 0 || concept->kind <= CONCEPT_CLASS ||
		concept->kind == CONCEPT_ONE_OF || concept_is_data(concept) ||
		world_knows(world, ENTRY_CONCEPT, concept->key, &rows))
		return 0;
	if (concept_is_restriction(concept))
	{
		Quad pattern = {
			{NO_TERM, graph_term_id(world->reader, &concept->term)}};

		cost = graph_estimate(world->reader, &pattern, 0);
	}
	foreach (cell, concept->operands)
		cost += cost_of(world, lfirst(cell), levels - 1);
	return cost;
}

static int
compare_costs(const ListCell *left, const ListCell *right)
{
	const Part *a = lfirst(left);
	const Part *b = lfirst(right);

	return (a->cost > b->cost) - (a->cost < b->cost);
}

List *
narrow_order(World *world, List *operands)
{
	List *parts = NIL;
	ListCell *cell;

	foreach (cell, operands)
	{
		Part *part = palloc(sizeof(Part));

		part->concept = lfirst(cell);
		part->cost = cost_of(world, part->concept, COSTED_LEVELS);
		parts = lappend(parts, part);
	}
	list_sort(parts, compare_costs);
	return parts;
}

bool
narrow_pays(double cost, const Bitmap *candidates)
{
	return cost >= LEAST_COST_AVOIDED &&
		   (double) bitmap_count(candidates) * PROBE_COST < cost;
}

/* Leaves out those that a cached "r some Thing" shows to have no successor. */
static const Bitmap *
with_successors(World *world, const Concept *restriction,
				const Bitmap *candidates)
{
	const Concept *filler = concept_operand(restriction);
	Concept *subsumer;
	int64 rows;

	if (filler == NULL || concept_is_data(filler))
		return candidates;
	subsumer = concept_normalize(concept_restriction(
		CONCEPT_SOME, restriction->term, restriction->inverse, 0,
		concept_make(CONCEPT_THING, NIL)));
	if (!world_knows(world, ENTRY_CONCEPT, subsumer->key, &rows))
		return candidates;
	return extent_among(concept_evaluate(world, subsumer), candidates);
}

static Extent
check_restriction(World *world, const Concept *restriction,
				  const Bitmap *candidates)
{
	TermId property = graph_term_id(world->reader, &restriction->term);
	Link link = {property, restriction->inverse};
	Column pairs;

	if (!property_is_plain(world, property) ||
		property_asserts_nothing(world, property, &restriction->term) ||
		implied_successors_matter(world, restriction))
		return concept_evaluate(world, restriction);
	pairs =
		links_follow(world, list_make1(&link),
					 with_successors(world, restriction, candidates), false);
	return restriction_apply(
		world, restriction, &pairs,
		restriction_filler(world, restriction, &pairs, true));
}

static Bitmap *
check_and(World *world, const Concept *concept, const Bitmap *candidates)
{
	Bitmap *left = bitmap_copy(candidates);
	ListCell *cell;

	foreach (cell, narrow_order(world, concept->operands))
		left = narrow(world, ((Part *) lfirst(cell))->concept, left);
	return left;
}

static Bitmap *
check_or(World *world, const Concept *concept, const Bitmap *candidates)
{
	Bitmap *undecided = bitmap_copy(candidates);
	ListCell *cell;

	foreach (cell, narrow_order(world, concept->operands))
		bitmap_remove_all(
			undecided,
			narrow(world, ((Part *) lfirst(cell))->concept, undecided));
	return bitmap_minus(candidates, undecided);
}

Bitmap *
narrow(World *world, const Concept *concept, const Bitmap *candidates)
{
	check_stack_depth();
	if (!narrow_pays(cost_of(world, concept, COSTED_LEVELS), candidates))
		return extent_among(concept_evaluate(world, concept), candidates);
	switch (concept->kind)
	{
		case CONCEPT_AND:
			return check_and(world, concept, candidates);
		case CONCEPT_OR:
			return check_or(world, concept, candidates);
		case CONCEPT_NOT:
			return bitmap_minus(
				candidates,
				narrow(world, concept_operand(concept), candidates));
		default:
			return extent_among(check_restriction(world, concept, candidates),
								candidates);
	}
}
