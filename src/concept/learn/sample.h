/*
 * sample.h
 *	  The individuals near the examples, and all that can be said of them.
 *
 * They are numbered from 0: the positives, the negatives, what those link to,
 * and so on.  An expression inside "depth" restrictions matters only for the
 * first size[depth] of them, and is evaluated on those alone.
 */
#ifndef ONTO_SAMPLE_H
#define ONTO_SAMPLE_H

#include "concept/learn/bits.h"
#include "concept/learn/budget.h"
#include "concept/learn/examples.h"
#include "owl/tree/concept.h"
#include "owl/world/idmap.h"
#include "owl/world/pairset.h"

/* How deeply restrictions nest. */
#define MAX_DEPTH 4

/* The successors of an individual that lie in one word of a bit array. */
typedef struct Link
{
	int subject;
	int word;
	Bits successors;
} Link;

/* A property, or its inverse. */
typedef struct Role
{
	Term property;
	bool inverse;
	Column pairs;
	int reach;			  /* it may be used at depths below this */
	int count[MAX_DEPTH]; /* the links that matter at each depth */
	Link *links;		  /* by subject */
} Role;

/* An expression that the learner does not look into: a class, or a value. */
typedef struct Feature
{
	Concept *concept;
	int length;
	int count;
	int *members;
} Feature;

typedef struct Reading
{
	int subject;
	int rank; /* in the scale's values */
} Reading;

/* The numbers of one datatype that a property has. */
typedef struct Scale
{
	Term property;
	Term datatype;
	int value_count;
	TermId *values; /* distinct and ascending */
	int64 reading_count;
	Reading *readings; /* by subject */
} Scale;

typedef struct Sample
{
	World *world;
	Budget *budget;

	int positive_count;
	int size[MAX_DEPTH + 1];
	IdBuffer ids;	/* by number */
	IdMap *numbers; /* by id; see sample_number() */
	Bitmap *everyone;

	List *roles;
	List *features;
	List *scales;
	int64 stored; /* members of features, and readings */
} Sample;

/* Once time or memory runs out, the rest of the vocabulary is left out. */
extern Sample *sample_create(World *world, const Examples *examples,
							 Budget *budget);

/* -1 for an individual outside the sample. */
extern int sample_number(const Sample *sample, TermId id);

/* In features.c and scales.c, for sample_create(). */
extern void features_find(Sample *sample);
extern void scales_find(Sample *sample, Term property, const Column *pairs,
						const Bitmap *literals);

#endif /* ONTO_SAMPLE_H */
