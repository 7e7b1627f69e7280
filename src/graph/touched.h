/*
 * touched.h
 *	  The subjects and objects that some changes have touched, or a few more.
 */
#ifndef ONTO_TOUCHED_H
#define ONTO_TOUCHED_H

#include "store/change.h"

#define TOUCHED_SLOTS 4096

/* Starts as zeros. */
typedef struct Touched
{
	QuadMask by_id[TOUCHED_SLOTS]; /* the positions that hold the id */
} Touched;

static inline void
touched_add(Touched *touched, const Change *change)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
		touched->by_id[change->id[i] % TOUCHED_SLOTS] |= QUAD_BIT(i);
}

/* True only if no change has that id in that position. */
static inline bool
touched_spares(const Touched *touched, QuadPosition position, TermId id)
{
	return id != NO_TERM &&
		   !(touched->by_id[id % TOUCHED_SLOTS] & QUAD_BIT(position));
}

#endif /* ONTO_TOUCHED_H */
