/*
 * stored_quads.h
 *	  Adds, locks and removes single quads, be they rows or in packs.
 *
 * The waits and serialization failures are those of a table with a row for each
 * quad.  Nothing here enters the change log.
 */
#ifndef ONTO_STORED_QUADS_H
#define ONTO_STORED_QUADS_H

#include "store/quad_table.h"
#include "store/table_writer.h"

typedef struct StoredQuads StoredQuads;

/* Locks onto.quads.  Allocates in the current memory context. */
extern StoredQuads *stored_quads_open(void);
extern void stored_quads_close(StoredQuads *stored);
extern TableWriter *stored_quads_rows(StoredQuads *stored);

/* As things stand.  It neither waits nor locks. */
extern bool stored_quad_exists(StoredQuads *stored, const Quad *quad);

/* Returns whether it was absent. */
extern bool stored_quad_add(StoredQuads *stored, const Quad *quad);

/* For one with a fresh term, which can have no rival. */
extern void stored_quad_add_fresh(StoredQuads *stored, const Quad *quad);

typedef struct HeldQuad
{
	Quad quad;
	bool was_absent;
	bool is_packed;
	ItemPointerData row; /* new, if either of those is true */
} HeldQuad;

/*
 * Locks a quad until the transaction ends, by a row that may be only a lock.
 * Settling then leaves the quad stored, or not.
 */
extern void stored_quad_hold(StoredQuads *stored, const Quad *quad, int options,
							 HeldQuad *held);
extern void stored_quad_settle(StoredQuads *stored, HeldQuad *held, bool stays);

/* For one that the snapshot sees there: TM_Ok, TM_SelfModified or TM_Deleted.
 */
extern TM_Result stored_quad_remove(StoredQuads *stored, const Quad *quad,
									QuadPlace *place, Snapshot snapshot);

#endif /* ONTO_STORED_QUADS_H */
