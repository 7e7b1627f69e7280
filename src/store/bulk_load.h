/*
 * bulk_load.h
 *	  Adds the quads of a large write as one pack, at its end.
 *
 * Until then, this transaction must not read the quads that it is adding.
 */
#ifndef ONTO_BULK_LOAD_H
#define ONTO_BULK_LOAD_H

#include "store/dictionary.h"
#include "store/mapped_quads.h"

typedef struct BulkLoad BulkLoad;

/*
 * Lives in a memory context of its own, under the current one.  Its quads are
 * BY_HAND, or else they all have a fresh term.
 */
extern BulkLoad *bulk_load_begin(bool by_hand);

/* The graph must be listed.  A quad may be given more than once. */
extern void bulk_load_add(BulkLoad *bulk, const Quad *quad);

/* Returns how many were new. */
extern int64 bulk_load_finish(BulkLoad *bulk, Dictionary *dictionary,
							  Supports *supports);

#endif /* ONTO_BULK_LOAD_H */
