/*
 * evaluate.c
 *	  The instances of class expressions.
 *
 * A complement stays a flag, so that only the last step, and not the entries,
 * depends on the set of all individuals.
 */
#include "postgres.h"

#include "concept/retrieve/evaluate.h"
#include "concept/retrieve/mend.h"
#include "concept/retrieve/narrow.h"
#include "concept/retrieve/restriction.h"
#include "owl/reasoner/members.h"
#include "owl/schema/individuals.h"

static Extent
negate(Extent extent, bool negated)
{
	return (Extent){extent.set, extent.complement != negated};
}

Bitmap *
extent_among(Extent extent, const Bitmap *candidates)
{
	return extent.complement ? bitmap_minus(candidates, extent.set)
							 : bitmap_and(candidates, extent.set);
}

/* Intersects an extent that is ours to change with another. */
static void
intersect(Bitmap **set, bool *complement, Extent other)
{
	Bitmap *old = *set;

	if (*complement && other.complement)
		bitmap_add_all(old, other.set);
	else if (other.complement)
		bitmap_remove_all(old, other.set);
	else if (!*complement)
		bitmap_keep_only(old, other.set);
	else
	{
		*set = bitmap_minus(other.set, old);
		*complement = false;
		bitmap_free(old);
	}
}

static Extent
evaluate_and(World *world, const Concept *concept)
{
	Bitmap *set = bitmap_create();
	bool complement = true;
	ListCell *cell;

	foreach (cell, narrow_order(world, concept->operands))
	{
		const Part *part = lfirst(cell);

		if (!complement && narrow_pays(part->cost, set))
			set = narrow(world, part->concept, set);
		else
			intersect(&set, &complement,
					  concept_evaluate(world, part->concept));
	}
	return (Extent){set, complement};
}

static Extent
evaluate_or(World *world, const Concept *concept)
{
	Bitmap *set = bitmap_create();
	bool complement = true;
	ListCell *cell;

	foreach (cell, concept->operands)
		intersect(&set, &complement,
				  negate(concept_evaluate(world, lfirst(cell)), true));
	return (Extent){set, !complement};
}

static Extent
evaluate_class(World *world, const Concept *concept)
{
	const Bitmap *members =
		class_derive(world, graph_term_id(world->reader, &concept->term));

	if (term_is_vocabulary(&concept->term))
		members = bitmap_and(members, individuals_get(world));
	return (Extent){members, false};
}

static Extent
compute(World *world, const Concept *concept)
{
	switch (concept->kind)
	{
		case CONCEPT_THING:
			return (Extent){individuals_derive(world), false};
		case CONCEPT_NOTHING:
			return (Extent){bitmap_create(), false};
		case CONCEPT_CLASS:
			return evaluate_class(world, concept);
		case CONCEPT_NOT:
			return negate(concept_evaluate(world, concept_operand(concept)),
						  true);
		case CONCEPT_AND:
			return evaluate_and(world, concept);
		case CONCEPT_OR:
			return evaluate_or(world, concept);
		case CONCEPT_ONE_OF:
			return (Extent){bitmap_and(enumerated_ids(world, concept),
									   individuals_get(world)),
							false};
		default:
			return restriction_evaluate(world, concept);
	}
}

void
concept_produce(World *world, const void *argument, Memo *result)
{
	const Concept *concept = argument;
	Extent extent;

	if (!world_mend_extent(world, ENTRY_CONCEPT, concept->key, concept_mend,
						   concept, &extent))
		extent = compute(world, concept);
	world_pack_extent(world, extent, result);
}

Extent
concept_evaluate(World *world, const Concept *concept)
{
	Memo memo;

	Assert(concept->key.length > 0 && !concept_is_data(concept));
	memo = world_recall(world, ENTRY_CONCEPT, concept->key, concept_produce,
						concept);
	return world_unpack_extent(&memo);
}
