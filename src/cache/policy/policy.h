/*
 * policy.h
 *	  A replacement policy: it places entries in the queues, and the first in
 *	  them is evicted.
 */
#ifndef ONTO_POLICY_H
#define ONTO_POLICY_H

#include "cache/queue.h"

/* Called under CacheLock.  Only "admit" is required. */
typedef struct Policy
{
	/* The entry has a new value, and is in no queue. */
	void (*admit)(Entry *entry);

	/* A hit.  It is in "uses" already, but not yet in "touched_at". */
	void (*touch)(Entry *entry);

	/* The entry is about to lose its value. */
	void (*leave)(Entry *entry);
} Policy;

extern const Policy policy_lru;
extern const Policy policy_lfu;
extern const Policy policy_fifo;
extern const Policy policy_lifo;
extern const Policy policy_mru;
extern const Policy policy_random;
extern const Policy policy_lirs;
extern const Policy policy_cost;

#endif /* ONTO_POLICY_H */
