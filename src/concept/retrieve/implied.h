/*
 * implied.h
 *	  What restrictions owe to successors that have no name.
 *
 * Such a successor counts where the axioms prove that it is in the filler, as
 * they would for a class that is defined by the restriction.
 */
#ifndef ONTO_IMPLIED_H
#define ONTO_IMPLIED_H

#include "owl/tree/concept.h"
#include "owl/world/world.h"

/* For a restriction in normal form.  Depends on what would change that. */
extern bool implied_successors_matter(World *world, const Concept *restriction);

/* Those with a successor that meets it, or breaks an "only" or a "max". */
extern const Bitmap *implied_holders(World *world, const Concept *restriction);

#endif /* ONTO_IMPLIED_H */
