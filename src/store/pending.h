/*
 * pending.h
 *	  What mapped rows have given and taken back, until it must be written.
 */
#ifndef ONTO_PENDING_H
#define ONTO_PENDING_H

#include "utils/snapshot.h"

#include "store/quad.h"

/* After the other modules, so that its callback and its hook run first. */
extern void pending_init(void);

/* One more row of the table gives the quad (1), or one fewer (-1). */
extern void pending_add(const Term *const *terms, Oid source, int rows);

/* The named graph is to exist, even if it stays empty. */
extern void pending_add_graph(const Term *graph);

/* Takes back all that the table has given.  Its writers must be locked out. */
extern void pending_withdraw(Oid source);

extern bool pending_exists(void);
extern void pending_write(void);

/*
 * For all who read the store.  Writes what the snapshot should see, and returns
 * one that does see it, which lasts as long and is good for the store alone.
 */
extern Snapshot pending_meet(Snapshot snapshot);

#endif /* ONTO_PENDING_H */
