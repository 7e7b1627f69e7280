/*
 * pack_locks.h
 *	  The locks between packing, erasing and writers.
 */
#ifndef ONTO_PACK_LOCKS_H
#define ONTO_PACK_LOCKS_H

#include "store/quad.h"

/* As a writer does.  Without "wait", it may fail with some of them locked. */
extern bool pack_lock_tables(bool wait);

/*
 * The packing lock lasts until the transaction ends.  Whoever moves quads or
 * terms has it alone; those who clear other graphs share it.
 */
extern bool pack_lock_for_packing(bool wait);
extern void pack_lock_for_clearing(TermId graph);
extern bool pack_lock_has_waiters(void);

/* Whether somebody is waiting for what a packer holds. */
extern bool pack_lock_is_wanted(void);

/* One worker at a time polls for it; false if another is doing so. */
extern bool pack_lock_join_queue(void);

/*
 * A writer is inside the gate from looking up an id until a quad has it.  An
 * eraser shuts it for the rest of its transaction, or fails within moments.
 */
extern void gate_enter(void);
extern void gate_leave(void);
extern bool gate_try_shut(void);

#endif /* ONTO_PACK_LOCKS_H */
