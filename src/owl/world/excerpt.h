/*
 * excerpt.h
 *	  A world that has only some triples, held in memory.
 */
#ifndef ONTO_EXCERPT_H
#define ONTO_EXCERPT_H

#include "owl/world/world.h"

/* For a List of Quads.  It shares the reader, and leaves the cache alone. */
extern World *excerpt_open(const World *world, List *triples);

#endif /* ONTO_EXCERPT_H */
