/*
 * supposition.h
 *	  Reasons about an individual that a question supposes.
 */
#ifndef ONTO_SUPPOSITION_H
#define ONTO_SUPPOSITION_H

#include "owl/reasoner/witness.h"

/*
 * A module of the goals and of every contradiction, ready for witness_for().
 * It depends on every axiom.  Unless "names_individuals", it depends on facts
 * only as far as they can reach an unnamed individual, by way of a "value".
 */
extern Module *supposition_begin(World *world, List *goals,
								 bool names_individuals);

/* Saturated.  It is in the vertex, and in all that any "base" is in. */
extern Witness *suppose(Module *module, Witness *base, int vertex);

#endif /* ONTO_SUPPOSITION_H */
