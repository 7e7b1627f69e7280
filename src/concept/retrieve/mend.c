/*
 * mend.c
 *	  Patches the entry of a class expression, by deciding anew about the
 *	  individuals near the changes.
 *
 * A union or a complement is not patched: its parts are, and combining their
 * bitmaps takes no longer.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "concept/retrieve/evaluate.h"
#include "concept/retrieve/implied.h"
#include "concept/retrieve/mend.h"
#include "concept/retrieve/narrow.h"
#include "concept/retrieve/restriction.h"
#include "owl/reasoner/shallow.h"
#include "owl/schema/individuals.h"

static Bitmap *in_doubt(World *world, const Patch *patch,
						const Concept *concept);

/* NIL unless the stored triples alone decide who meets the restriction. */
static List *
links_of(World *world, const Concept *restriction)
{
	TermId property = graph_term_id(world->reader, &restriction->term);

	if (property_asserts_nothing(world, property, &restriction->term) ||
		term_is_vocabulary(&restriction->term) ||
		implied_successors_matter(world, restriction))
		return NIL;
	return shallow_links(world, property, restriction->inverse);
}

/* Whether no write changes which successors are in it. */
static bool
is_fixed_filler(const Concept *filler)
{
	return filler == NULL || filler->kind == CONCEPT_THING ||
		   filler->kind == CONCEPT_ONE_OF || concept_is_data(filler);
}

static Bitmap *
in_doubt_of_restriction(World *world, const Patch *patch,
						const Concept *restriction)
{
	const Concept *filler = concept_operand(restriction);
	List *links = links_of(world, restriction);
	Bitmap *doubtful;
	Column pairs;

	if (links == NIL)
		return NULL;
	doubtful = is_fixed_filler(filler) ? bitmap_create()
									   : in_doubt(world, patch, filler);
	if (doubtful == NULL)
		return NULL;
	pairs = links_follow(world, links, doubtful, true);
	doubtful = column_subjects(&pairs);
	links_add_changed(links, patch, doubtful);
	return doubtful;
}

static Bitmap *
in_doubt_of_operands(World *world, const Patch *patch, const Concept *concept)
{
	Bitmap *all = bitmap_create();
	ListCell *cell;

	foreach (cell, concept->operands)
	{
		Bitmap *doubtful = in_doubt(world, patch, lfirst(cell));

		if (doubtful == NULL)
			return NULL;
		bitmap_add_all(all, doubtful);
	}
	return all;
}

/*
 * Those who may have joined the set of its extent, or left it.  NULL if they
 * are not known, or are too many.
 */
static Bitmap *
in_doubt(World *world, const Patch *patch, const Concept *concept)
{
	Bitmap *doubtful;

	check_stack_depth();
	if (concept->kind == CONCEPT_THING || concept->kind == CONCEPT_ONE_OF)
		doubtful = individuals_in_doubt(world, patch);
	else if (concept->kind == CONCEPT_CLASS)
		doubtful =
			term_is_vocabulary(&concept->term)
				? NULL
				: class_in_doubt(world, patch,
								 graph_term_id(world->reader, &concept->term));
	else if (concept_is_restriction(concept))
		doubtful = in_doubt_of_restriction(world, patch, concept);
	else
		doubtful = in_doubt_of_operands(world, patch, concept);
	return doubtful != NULL &&
				   patch_affords(world->reader, patch, bitmap_count(doubtful))
			   ? doubtful
			   : NULL;
}

/* Those of the individuals that are in the set of its extent. */
static const Bitmap *
decide(World *world, const Concept *concept, const Bitmap *individuals)
{
	Column pairs;
	ListCell *cell;

	if (concept->kind == CONCEPT_AND)
	{
		foreach (cell, concept->operands)
			individuals = narrow(world, lfirst(cell), individuals);
		return individuals;
	}
	pairs = links_follow(world, links_of(world, concept), individuals, false);
	return restriction_apply(world, concept, &pairs,
							 restriction_filler(world, concept, &pairs, false))
		.set;
}

bool
concept_mend(World *world, const Patch *patch, const void *argument,
			 Extent *extent)
{
	const Concept *concept = argument;
	Bitmap *doubtful;

	if (concept->kind == CONCEPT_THING)
		return individuals_mend(world, patch, NULL, extent);
	if (concept->kind == CONCEPT_CLASS)
	{
		TermId class = graph_term_id(world->reader, &concept->term);

		return !term_is_vocabulary(&concept->term) &&
			   class_mend(world, patch, &class, extent);
	}
	if ((!concept_is_restriction(concept) &&
		 (concept->kind != CONCEPT_AND || extent->complement)) ||
		!patch_is_of_assertions(world, patch) ||
		(doubtful = in_doubt(world, patch, concept)) == NULL)
		return false;
	extent_revise(extent, doubtful, decide(world, concept, doubtful));
	return true;
}
