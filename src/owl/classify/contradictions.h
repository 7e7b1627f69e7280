/*
 * contradictions.h
 *	  The contradictions that follow from the axioms that are used.
 */
#ifndef ONTO_CONTRADICTIONS_H
#define ONTO_CONTRADICTIONS_H

#include "owl/world/world.h"

typedef struct Contradiction
{
	Quad statement;	   /* of the axiom that is broken last */
	TermId individual; /* NO_TERM if there could be none at all */
} Contradiction;

/* Cached, grouped by statement, and valid until the world is closed. */
extern const Contradiction *contradictions_get(World *world, int64 *count);

#endif /* ONTO_CONTRADICTIONS_H */
