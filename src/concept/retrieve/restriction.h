/*
 * restriction.h
 *	  Property restrictions in normal form, evaluated on columns.
 */
#ifndef ONTO_RESTRICTION_H
#define ONTO_RESTRICTION_H

#include "owl/tree/concept.h"
#include "owl/world/pairset.h"

extern Extent restriction_evaluate(World *world, const Concept *restriction);

/*
 * The filler, right at least for the objects of the pairs.  With "narrowly",
 * it is evaluated on those alone, where that is cheaper.
 */
extern Extent restriction_filler(World *world, const Concept *restriction,
								 const Column *pairs, bool narrowly);

/* The restriction, over the given pairs of its property or inverse. */
extern Extent restriction_apply(World *world, const Concept *restriction,
								const Column *pairs, Extent filler);

/*
 * The stored ids that a CONCEPT_ONE_OF lists, under all their names; NULL for
 * literals whose spellings are too many.
 */
extern Bitmap *enumerated_ids(World *world, const Concept *one_of);

#endif /* ONTO_RESTRICTION_H */
