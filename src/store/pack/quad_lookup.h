/*
 * quad_lookup.h
 *	  Finds which pack has a quad, deleted or not.
 */
#ifndef ONTO_QUAD_LOOKUP_H
#define ONTO_QUAD_LOOKUP_H

#include "store/pack/pack_list.h"

typedef struct QuadLookup QuadLookup;

/* Takes the list over.  It holds only memory, of the current context. */
extern QuadLookup *quad_lookup_open(PackList *packs);
extern void quad_lookup_close(QuadLookup *lookup);
extern const PackList *quad_lookup_packs(const QuadLookup *lookup);

/* NULL if there is none.  It is fastest for quads in ascending order. */
extern const Pack *quad_lookup_find(QuadLookup *lookup, const Quad *quad);

#endif /* ONTO_QUAD_LOOKUP_H */
