/*
 * evaluate.h
 *	  The instances of class expressions.
 *
 * Extents hold blank nodes as well as IRIs; individuals.h resolves their
 * complements.  They last until the world is closed, or the current memory
 * context is reset.
 */
#ifndef ONTO_EVALUATE_H
#define ONTO_EVALUATE_H

#include "owl/tree/concept.h"
#include "owl/world/world.h"

/* For a tree in normal form.  Each subexpression is a cache entry. */
extern Extent concept_evaluate(World *world, const Concept *concept);

/* The same, as a Producer. */
extern void concept_produce(World *world, const void *argument, Memo *result);

/* For the text of an expression, which is parsed only if it must be. */
extern Extent concept_retrieve(World *world, Slice text);

/* Whether retrieving the text would be a hit.  Counts none. */
extern bool concept_is_cached(World *world, Slice text);

/* Caches A, not A, r some Thing and r some A.  Returns how many are cached. */
extern int64 concept_warm(World *world);

/* The members of the extent among the candidates, as a new bitmap. */
extern Bitmap *extent_among(Extent extent, const Bitmap *candidates);

#endif /* ONTO_EVALUATE_H */
