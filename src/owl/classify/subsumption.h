/*
 * subsumption.h
 *	  Where a class expression lies among the named classes.
 *
 * Expressions are in normal form.  Unlike in retrieval, "not" and "only" have
 * their meaning in OWL: what is not entailed is not thereby false.
 */
#ifndef ONTO_SUBSUMPTION_H
#define ONTO_SUBSUMPTION_H

#include "owl/tree/concept.h"
#include "owl/world/world.h"

/* These three leave out owl:Thing; the first two, unsatisfiable classes. */
extern Bitmap *subclasses_of(World *world, Concept *concept, bool direct);
extern Bitmap *superclasses_of(World *world, Concept *concept, bool direct);
extern Bitmap *equivalents_of(World *world, Concept *concept);

extern bool is_subsumed(World *world, Concept *sub, Concept *super);

/*
 * Uncached.  With "explodes" false, a contradiction in "sub" alone does not
 * make it a subclass of everything.
 */
extern bool subsumption_derive(World *world, Concept *sub, Concept *super,
							   bool explodes);

#endif /* ONTO_SUBSUMPTION_H */
