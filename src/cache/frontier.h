/*
 * frontier.h
 *	  A set of finished transactions, in the shape of a snapshot.
 */
#ifndef ONTO_FRONTIER_H
#define ONTO_FRONTIER_H

#include "utils/snapshot.h"

/* Every transaction before "end" that is not running.  Xids have their epoch.
 */
typedef struct Frontier
{
	uint64 end;
	int64 running_count;
	uint64 running[FLEXIBLE_ARRAY_MEMBER]; /* ascending */
} Frontier;

static inline Size
frontier_size(int64 running_count)
{
	return offsetof(Frontier, running) + running_count * sizeof(uint64);
}

/* What the snapshot sees of other transactions.  Results are palloc'd. */
extern Frontier *frontier_of_snapshot(Snapshot snapshot);
extern Frontier *frontier_union(const Frontier *a, const Frontier *b);

extern bool frontier_contains(const Frontier *frontier, uint64 xid);
extern bool frontier_covers(const Frontier *outer, const Frontier *inner);

#endif /* ONTO_FRONTIER_H */
