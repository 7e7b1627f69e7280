/*
 * narrow.h
 *	  Checks an expression on a few candidates, in place of evaluating it.
 *
 * The instances of a conjunction are among those of each of its parts, so once
 * the cached and the cheap parts have left few, the rest need only be checked
 * on those.  What is checked in this way is not cached.
 */
#ifndef ONTO_NARROW_H
#define ONTO_NARROW_H

#include "owl/tree/concept.h"
#include "owl/world/world.h"

typedef struct Part
{
	const Concept *concept;
	double cost; /* the pairs that evaluating it would read */
} Part;

/* The operands of a conjunction as Parts, cheapest first. */
extern List *narrow_order(World *world, List *operands);

extern bool narrow_pays(double cost, const Bitmap *candidates);

/* The candidates that are instances, by whichever way is cheaper. */
extern Bitmap *narrow(World *world, const Concept *concept,
					  const Bitmap *candidates);

#endif /* ONTO_NARROW_H */
