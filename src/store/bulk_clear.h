/*
 * bulk_clear.h
 *	  Takes a graph's quads out of packs by rewriting those.
 */
#ifndef ONTO_BULK_CLEAR_H
#define ONTO_BULK_CLEAR_H

#include "store/pack/pack_list.h"

/*
 * Does so where that pays, and counts the quads.  "packs" are the snapshot's,
 * and each that is rewritten gives way there to its successor.  "others" lists
 * those that were left alone.
 */
extern int64 bulk_clear(TermId graph, Snapshot snapshot, PackList *packs,
						PackList **others);

#endif /* ONTO_BULK_CLEAR_H */
