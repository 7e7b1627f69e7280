/*
 * lirs.c
 *	  Low inter-reference recency set (Jiang and Zhang), by bytes.
 *
 * Entries that were reused soon (LIR) are protected, in order of last use.
 * The others (HIR) wait to be evicted.  The algorithm's stack needs no keeping:
 * a key is on it exactly if it was used after the oldest protected entry.
 * Ghosts hold that time for keys that are no longer cached.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

#define PROTECTED_SHARE 0.99

static bool
protected_fits(Size extra)
{
	const Control *control = shared.control;

	return (double) (control->queues[QUEUE_PROTECTED].bytes + extra) <=
		   PROTECTED_SHARE *
			   (setting_cache_size - (double) control->index_bytes);
}

static bool
is_on_stack(uint64 touched_at)
{
	const Entry *bottom = queue_entry(QUEUE_PROTECTED, 0);

	return bottom == NULL || touched_at > bottom->touched_at;
}

static void
place_last(Entry *entry, QueueId queue)
{
	queue_place(entry, queue, (double) shared.control->clock);
}

static void
protect(Entry *entry)
{
	Entry *bottom;

	place_last(entry, QUEUE_PROTECTED);
	while (!protected_fits(0) &&
		   (bottom = queue_entry(QUEUE_PROTECTED, 0)) != entry)
		place_last(bottom, QUEUE_EVICTABLE);
}

static Ghost *
ghost_of(const Entry *entry)
{
	return &shared.control->ghosts[entry->digest.low % GHOST_COUNT];
}

static void
lirs_admit(Entry *entry)
{
	const Ghost *ghost = ghost_of(entry);

	if (protected_fits(entry->charged) ||
		(ghost->digest == entry->digest.high && is_on_stack(ghost->touched_at)))
		protect(entry);
	else
		place_last(entry, QUEUE_EVICTABLE);
}

static void
lirs_touch(Entry *entry)
{
	if (entry->queue == QUEUE_PROTECTED || is_on_stack(entry->touched_at))
		protect(entry);
	else
		place_last(entry, QUEUE_EVICTABLE);
}

static void
lirs_leave(Entry *entry)
{
	*ghost_of(entry) = (Ghost){entry->digest.high, entry->touched_at};
}

const Policy policy_lirs = {
	.admit = lirs_admit, .touch = lirs_touch, .leave = lirs_leave};
