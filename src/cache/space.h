/*
 * space.h
 *	  One database's part of the cache.
 */
#ifndef ONTO_SPACE_H
#define ONTO_SPACE_H

#include "cache/frontier.h"
#include "cache/shared.h"

/*
 * This installation's space, and its id at the time.  A new one starts from
 * the given frontier.  NULL if there is no memory for it.
 */
extern Space *space_find(const Frontier *start, uint32 *id);

/* Removes the entries, and zeroes the counters.  The caller holds CacheLock. */
extern void space_clear(Space *space);

static inline Tick
space_tick(Space *space)
{
	return pg_atomic_read_u64(&space->tick);
}

/* For one of the last FRONTIER_RING_SIZE ticks. */
static inline Frontier *
space_frontier(Space *space, Tick tick)
{
	return (Frontier *) ((char *) space->frontiers +
						 (tick % FRONTIER_RING_SIZE) *
							 frontier_size(space->frontier_capacity));
}

#endif /* ONTO_SPACE_H */
