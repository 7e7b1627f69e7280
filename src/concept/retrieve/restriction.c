/*
 * restriction.c
 *	  Property restrictions in normal form, evaluated on columns.
 *
 * Each is "at least so many successors in a set", or the complement of that.
 * A class as the filler looks only at successors that are individuals, a data
 * range only at literals, and a cardinality without a filler at both.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "concept/retrieve/evaluate.h"
#include "concept/retrieve/implied.h"
#include "concept/retrieve/narrow.h"
#include "concept/retrieve/restriction.h"
#include "owl/reasoner/datarange.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/pairs.h"
#include "owl/schema/individuals.h"

/* A set is followed backwards if the column has this many pairs a member. */
#define SPARSE_RATIO 8

/* The successors that count, with a plain bit array for the lowest ids. */
typedef struct Sieve
{
	Extent extent;
	TermId low; /* ids from "low" to "high" can count */
	TermId high;
	TermId base;
	uint32 span; /* "bits" covers so many ids from "base" */
	uint64 *bits;
	bool beyond; /* the set has members that "bits" does not cover */
} Sieve;

/* A term that is not stored yet changes the pairs that are read with it. */
static void
add_if_stored(World *world, Bitmap *ids, const Term *term)
{
	TermId id = graph_term_id(world->reader, term);

	if (!term_id_is_local(id))
		bitmap_add(ids, id);
}

Bitmap *
enumerated_ids(World *world, const Concept *one_of)
{
	Bitmap *ids = bitmap_create();
	ListCell *cell;
	ListCell *spelling;

	foreach (cell, one_of->operands)
	{
		Term *term = &((Concept *) lfirst(cell))->term;
		List *spellings = term->kind == TERM_LITERAL ? literal_spellings(term)
													 : list_make1(term);

		if (spellings == NIL)
			return NULL;
		foreach (spelling, spellings)
			add_if_stored(world, ids, lfirst(spelling));
	}
	if (!concept_is_data(one_of))
		equality_close(equality_get(world), ids);
	return ids;
}

Extent
restriction_filler(World *world, const Concept *restriction,
				   const Column *pairs, bool narrowly)
{
	const Concept *filler = concept_operand(restriction);
	Column reverse = column_inverse(pairs);
	Bitmap *objects;

	if (filler == NULL || filler->kind == CONCEPT_THING)
		return (Extent){bitmap_create(), true};
	if (filler->kind == CONCEPT_ONE_OF &&
		(objects = enumerated_ids(world, filler)) != NULL)
		return (Extent){objects, false};
	if (!concept_is_data(filler) && !narrowly)
		return concept_evaluate(world, filler);
	objects = column_subjects(&reverse);
	if (concept_is_data(filler))
		return (Extent){
			range_select(world, range_prepare(world, filler, false), objects),
			false};
	bitmap_keep_below(objects, FIRST_LITERAL_ID);
	return (Extent){narrow(world, filler, objects), false};
}

static void
fill_sieve(Sieve *sieve, int64 pair_count)
{
	int64 count = bitmap_count(sieve->extent.set);
	int64 span;
	TermId *ids;

	sieve->beyond = count > 0;
	if (count == 0 || count > pair_count * SPARSE_RATIO)
		return;
	ids = bitmap_to_array(sieve->extent.set, &count);
	span = Min((int64) ids[count - 1] - ids[0] + 1, pair_count * 64);
	sieve->base = ids[0];
	sieve->span = (uint32) span;
	sieve->bits = palloc0((span / 64 + 1) * sizeof(uint64));
	sieve->beyond = ids[count - 1] - sieve->base >= span;
	for (int64 i = 0; i < count && ids[i] - sieve->base < span; i++)
		sieve->bits[(ids[i] - sieve->base) / 64] |=
			UINT64CONST(1) << (ids[i] - sieve->base) % 64;
	pfree(ids);
}

static inline bool
sieve_passes(const Sieve *sieve, TermId id)
{
	uint32 offset = id - sieve->base;
	bool member = offset < sieve->span
					  ? (sieve->bits[offset / 64] >> offset % 64) & 1
					  : sieve->beyond && bitmap_contains(sieve->extent.set, id);

	return (member != sieve->extent.complement) & (id >= sieve->low) &
		   (id <= sieve->high);
}

static Bitmap *
subjects_with(const Column *column, Sieve *sieve, int64 needed)
{
	const TermPair *pairs = column->by_subject;
	IdBuffer subjects = {0};

	fill_sieve(sieve, column->count);
	for (int64 i = 0; i < column->count;)
	{
		TermId subject = pairs[i].key;
		int64 found = 0;

		CHECK_FOR_INTERRUPTS();
		for (; i < column->count && pairs[i].key == subject; i++)
			found += sieve_passes(sieve, pairs[i].value);
		if (found >= needed)
			id_buffer_add(&subjects, subject);
	}
	return id_buffer_finish(&subjects);
}

static int64
successors_needed(const Concept *restriction)
{
	if (restriction->kind == CONCEPT_MIN)
		return restriction->number;
	return restriction->kind == CONCEPT_MAX ? (int64) restriction->number + 1
											: 1;
}

/* An individual counts once, under however many names. */
static Extent
without_aliases(World *world, Extent extent)
{
	const Column *same = equality_get(world);

	if (same->count > 0)
		extent.set = extent.complement
						 ? bitmap_or(extent.set, equality_aliases(same))
						 : bitmap_minus(extent.set, equality_aliases(same));
	return extent;
}

/* The successors that count: for ONLY, those that break it. */
static Extent
counted(const Concept *restriction, Extent filler)
{
	return (Extent){filler.set,
					filler.complement != (restriction->kind == CONCEPT_ONLY)};
}

static Extent
outcome(const Concept *restriction, Bitmap *subjects)
{
	bitmap_keep_below(subjects, FIRST_LITERAL_ID);
	return (Extent){subjects, restriction->kind == CONCEPT_ONLY ||
								  restriction->kind == CONCEPT_MAX};
}

Extent
restriction_apply(World *world, const Concept *restriction, const Column *pairs,
				  Extent filler)
{
	const Concept *range = concept_operand(restriction);
	int64 needed = successors_needed(restriction);
	Sieve sieve = {counted(restriction, filler), NO_TERM, PG_UINT32_MAX};
	Column reverse = column_inverse(pairs);

	if (restriction->kind == CONCEPT_SELF)
		return outcome(restriction, column_loops(pairs));
	if (needed == 1 && !sieve.extent.complement &&
		bitmap_count(filler.set) * SPARSE_RATIO < pairs->count)
		return outcome(restriction, column_image(&reverse, filler.set));
	if (needed > 1)
		sieve.extent = without_aliases(world, sieve.extent);
	if (range != NULL && concept_is_data(range))
		sieve.low = FIRST_LITERAL_ID;
	else if (range != NULL)
		sieve.high = FIRST_LITERAL_ID - 1;
	return outcome(restriction, subjects_with(pairs, &sieve, needed));
}

static Extent
evaluate_on_property(World *world, const Concept *restriction, TermId property)
{
	const Concept *filler = concept_operand(restriction);
	Column pairs = {0};

	if (filler != NULL && !concept_is_data(filler) &&
		successors_needed(restriction) == 1 &&
		property_is_composite(world, property))
	{
		Extent targets = counted(
			restriction, restriction_filler(world, restriction, &pairs, false));

		return outcome(
			restriction,
			property_image(world, property, !restriction->inverse, targets));
	}
	pairs = property_pairs(world, property);
	if (restriction->inverse)
		pairs = column_inverse(&pairs);
	return restriction_apply(
		world, restriction, &pairs,
		restriction_filler(world, restriction, &pairs, false));
}

Extent
restriction_evaluate(World *world, const Concept *restriction)
{
	TermId property = graph_term_id(world->reader, &restriction->term);
	Extent extent = evaluate_on_property(world, restriction, property);

	if (implied_successors_matter(world, restriction))
		extent.set = bitmap_or(extent.set, implied_holders(world, restriction));

	/* Annotations are on classes and properties too. */
	if (property_asserts_nothing(world, property, &restriction->term))
		extent.set = bitmap_and(extent.set, individuals_get(world));
	return extent;
}
