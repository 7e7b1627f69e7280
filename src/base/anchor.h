/*
 * anchor.h
 *	  The extension's shared memory areas, which need no preloading.
 */
#ifndef ONTO_ANCHOR_H
#define ONTO_ANCHOR_H

#include "utils/dsa.h"

typedef struct Anchor
{
	const char *name; /* of the area; set by the caller */
	dsa_area *area;
	int tranche; /* for locks in the area */
	dsa_pointer root;
} Anchor;

/*
 * Attaches to the area for the life of this backend.  The first backend makes
 * it, and calls "create" for its root.
 */
extern void anchor_attach(Anchor *anchor,
						  dsa_pointer (*create)(const Anchor *anchor));

/*
 * Runs work that may find shared memory exhausted, and returns false if it did.
 * All LWLocks are released then, so the work must leave shared state sound at
 * each allocation, and the caller must hold none.
 */
extern bool anchor_try(void (*work)(void *argument), void *argument);

#endif /* ONTO_ANCHOR_H */
