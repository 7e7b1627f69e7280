/*
 * difference.h
 *	  Individuals and literals that are known to differ.
 */
#ifndef ONTO_DIFFERENCE_H
#define ONTO_DIFFERENCE_H

#include "owl/world/pairset.h"

typedef struct Differences Differences;

/* From owl:differentFrom and owl:AllDifferent, under the present equalities. */
extern Differences *differences_get(World *world);

/* The same number for all names of an individual, or spellings of a value. */
extern TermId differences_identity(Differences *differences, TermId id);

/* Whether so many of the identities, which ascend, differ each from each. */
extern bool differences_among(Differences *differences, const TermId *ids,
							  int64 count, int wanted);

/* A name, and the triple which says that it differs from itself. */
typedef struct SelfDifference
{
	TermId individual;
	Quad triple;
} SelfDifference;

extern List *differences_broken(Differences *differences);

#endif /* ONTO_DIFFERENCE_H */
