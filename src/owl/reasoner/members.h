/*
 * members.h
 *	  What the axioms entail about named classes.
 *
 * Sets hold blank nodes as well as IRIs.  Ids may be local.
 */
#ifndef ONTO_MEMBERS_H
#define ONTO_MEMBERS_H

#include "owl/world/world.h"

/* Cached.  For owl:Thing, see individuals_get(). */
extern const Bitmap *class_members(World *world, TermId class);

/* The same for many classes, in one pass over the rules if that is quicker. */
extern const Bitmap **class_members_of_each(World *world, const TermId *classes,
											int64 count);

/* Those of hierarchy_classes() that the individual is a member of. */
extern Bitmap *individual_classes(World *world, TermId individual);

/* Those that a stated or deduced triple gives the class as their type. */
extern Bitmap *class_asserted(World *world, TermId class);

/* What class_members() caches. */
extern const Bitmap *class_derive(World *world, TermId class);

#endif /* ONTO_MEMBERS_H */
