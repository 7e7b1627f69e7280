/*
 * justify.h
 *	  Finds a minimal set of statements from which an axiom follows.
 */
#ifndef ONTO_JUSTIFY_H
#define ONTO_JUSTIFY_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

/* False if it does not follow.  Otherwise gives their triples, as Quads. */
extern bool justify(World *world, const Axiom *claim, List **statements);

#endif /* ONTO_JUSTIFY_H */
