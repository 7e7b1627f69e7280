/*
 * eviction.h
 *	  Keeps the cache within onto.cache_size, by the policy in force.
 */
#ifndef ONTO_EVICTION_H
#define ONTO_EVICTION_H

#include "nodes/pg_list.h"

#include "cache/shared.h"

/*
 * For a hit, under the lock of the entry's partition.  If it returns true, the
 * caller should drain once it has released that lock.
 */
extern bool eviction_note_touch(Entry *entry);
extern void eviction_drain_if_free(void);

/* The rest need CacheLock, exclusively. */

/* Evicts others until the entry fits, then queues it. */
extern void eviction_admit(Entry *entry);

/* Evicts only what has had no hit, and so may fail to make that much room. */
extern bool eviction_make_spare_room(Size needed);
extern bool eviction_has_spare_entry(void);

/* Queues the entry in the room that was made for it. */
extern void eviction_admit_speculative(Entry *entry);

/* For an entry about to get a new value; for one that no key leads to. */
extern void eviction_withdraw(Entry *entry);
extern void eviction_forget(Entry *entry);

/* Follows a change of the settings. */
extern void eviction_enforce(void);

/* A List of the space's Entries, or of all if it is NULL. */
extern List *eviction_list_entries(const Space *space);

#endif /* ONTO_EVICTION_H */
