/*
 * individuals.h
 *	  The closed world: every individual, named or blank.
 */
#ifndef ONTO_INDIVIDUALS_H
#define ONTO_INDIVIDUALS_H

#include "owl/world/world.h"

/* Depends on every triple, but is rebuilt from a cached part a predicate. */
extern const Bitmap *individuals_get(World *world);

/* What that caches, as the entry of the expression "Thing". */
extern Bitmap *individuals_derive(World *world);

/* The same as a note, for look-ups that are no hit or miss of the user's. */
extern const Bitmap *individuals_aside(World *world);

/* The ends of the changed triples; and a Mender, which takes no argument. */
extern Bitmap *individuals_in_doubt(World *world, const Patch *patch);
extern bool individuals_mend(World *world, const Patch *patch,
							 const void *unused, Extent *extent);

/* These read the individuals only for a complement. */
extern const Bitmap *extent_members(World *world, Extent extent);
extern int64 extent_count_iris(World *world, Extent extent);
extern bool extent_contains(World *world, Extent extent, TermId id);

/* Whether the property's triples are axioms or annotations. */
extern bool property_asserts_nothing(World *world, TermId id,
									 const Term *property);

#endif /* ONTO_INDIVIDUALS_H */
