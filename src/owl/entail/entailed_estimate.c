/*
 * entailed_estimate.c
 *	  About how many stored and entailed triples match a pattern.
 *
 * The stored ones are no guide, since a superclass or an inverse property often
 * has none.  So what a scan would derive in any case is derived now, and
 * counted.
 */
#include "postgres.h"

#include "graph/statistics.h"
#include "owl/entail/findings.h"
#include "owl/reasoner/pairs.h"

/* Guesses, for what would cost too much to derive. */
#define TRIPLES_PER_STORED 3
#define TERMS_PER_PATH 20
#define CHANCE_OF_MATCH 0.5

#define PAIRS_SAMPLED 8

static bool
is_given(const Quad *constants, QuadMask probed, QuadPosition position)
{
	return constants->id[position] != NO_TERM || (probed & QUAD_BIT(position));
}

/* For NO_TERM, those of a typical key: a harmonic mean undoes the bias. */
static double
count_successors(const Column *column, TermId key)
{
	double sum = 0;

	if (key != NO_TERM || column->count == 0)
		return (double) column_successors(column, key).count;
	for (int i = 0; i < PAIRS_SAMPLED; i++)
	{
		TermId sampled =
			column->by_subject[column->count * i / PAIRS_SAMPLED].key;

		sum += 1.0 / (double) column_successors(column, sampled).count;
	}
	return PAIRS_SAMPLED / sum;
}

static double
estimate_derived(Entailment *entailment, const Quad *constants, QuadMask probed)
{
	GraphReader *reader = entailment->world->reader;
	TermId property = constants->id[QUAD_PREDICATE];
	bool has_subject = is_given(constants, probed, QUAD_SUBJECT);
	bool has_object = is_given(constants, probed, QUAD_OBJECT);
	Column pairs;

	if (has_subject && has_object)
		return CHANCE_OF_MATCH;
	if (property_is_composite(entailment->world, property))
		return TERMS_PER_PATH *
			   (has_subject || has_object
					? 1
					: Max(graph_estimate(reader, constants, 0),
						  graph_estimate(reader, &(Quad){0}, 0) /
							  TERMS_PER_PATH));
	pairs = *entailed_pairs(entailment, property);
	if (!has_subject && !has_object)
		return (double) pairs.count;
	if (has_object)
		pairs = column_inverse(&pairs);
	return count_successors(
		&pairs, constants->id[has_subject ? QUAD_SUBJECT : QUAD_OBJECT]);
}

double
entailed_estimate(Derivation *derivation, const Quad *constants,
				  QuadMask probed)
{
	Entailment *entailment = (Entailment *) derivation;
	GraphReader *reader = entailment->world->reader;
	TermId predicate = constants->id[QUAD_PREDICATE];
	TermId object = constants->id[QUAD_OBJECT];
	bool is_type = predicate == entailment->type;
	const Bitmap *members;

	if (predicate == NO_TERM || (is_type && object == NO_TERM))
		return TRIPLES_PER_STORED *
			   Max(graph_estimate(reader, constants, probed),
				   CHANCE_OF_MATCH / TRIPLES_PER_STORED);
	if (!is_type && entailed_is_derived(entailment, predicate))
		return estimate_derived(entailment, constants, probed);
	members = is_type ? entailed_members(entailment, object) : NULL;
	if (members == NULL)
		return graph_estimate(reader, constants, probed);
	return is_given(constants, probed, QUAD_SUBJECT)
			   ? Min(CHANCE_OF_MATCH, (double) bitmap_count(members))
			   : (double) bitmap_count(members);
}
