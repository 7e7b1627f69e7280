/*
 * bulk_clear.h
 *	  Takes a graph's quads out of packs by rewriting those.
 */
#ifndef ONTO_BULK_CLEAR_H
#define ONTO_BULK_CLEAR_H

#include "store/pack/pack_list.h"

/*
 * Does so for the snapshot's packs where that pays, and counts the quads.  The
 * snapshot still sees them, so "others" lists the packs that were left alone.
 */
extern int64 bulk_clear(TermId graph, Snapshot snapshot, PackList **others);

#endif /* ONTO_BULK_CLEAR_H */
