/*
 * normal.h
 *	  The normal form of class expressions, whose text is their cache key.
 */
#ifndef ONTO_NORMAL_H
#define ONTO_NORMAL_H

#include "owl/tree/concept.h"

/*
 * An equivalent tree with a key at every node; equal keys mean equal trees.
 * AND and OR are flat and sorted, NOT is on leaves alone, and there is no
 * VALUE or EXACTLY.  Subtrees that are in normal form already are shared.
 */
extern Concept *concept_normalize(Concept *concept);

/* The normal form of its complement. */
extern Concept *concept_negate(Concept *concept);

#endif /* ONTO_NORMAL_H */
