/*
 * claim.h
 *	  Whether an axiom follows.
 */
#ifndef ONTO_CLAIM_H
#define ONTO_CLAIM_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

/*
 * Uncached.  "x Type Nothing" follows if x has a contradiction, and "Thing
 * SubClassOf Nothing" if there is any; nothing else about individuals follows
 * from one.  Raises an error for a kind of axiom that cannot be asked about.
 */
extern bool claim_holds(World *world, const Axiom *claim);

#endif /* ONTO_CLAIM_H */
