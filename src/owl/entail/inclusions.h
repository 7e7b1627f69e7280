/*
 * inclusions.h
 *	  The entailed triples of rdfs:subClassOf and rdfs:subPropertyOf.
 */
#ifndef ONTO_INCLUSIONS_H
#define ONTO_INCLUSIONS_H

#include "owl/world/pairset.h"

/* Whether the property is one of the two. */
extern bool inclusions_have(World *world, TermId property);

/* Cached.  The stored pairs, and those between names; each includes itself. */
extern Column inclusions_get(World *world, TermId property);

#endif /* ONTO_INCLUSIONS_H */
