/*
 * markers.h
 *	  Tells other transactions that this one is changing packs wholesale.
 */
#ifndef ONTO_MARKERS_H
#define ONTO_MARKERS_H

#include "utils/snapshot.h"

#include "store/quad.h"

/* For SERIALIZABLE alone: this one reads, adds a pack, or writes at all. */
extern void markers_watch(Snapshot snapshot);
extern void markers_note_load(void);
extern void markers_note_write(void);

/* This one takes the graph's quads out of packs. */
extern void markers_note_clearing(TermId graph);

/* A running transaction that does so to the graph or, for NULL, to any. */
extern TransactionId markers_find_clearing(Snapshot latest,
										   const TermId *graph);

#endif /* ONTO_MARKERS_H */
