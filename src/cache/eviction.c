/*
 * eviction.c
 *	  Keeps the cache within onto.cache_size, by the policy in force.
 *
 * A hit does not call the policy, which would need the one lock.  It drops the
 * entry into a lock-free ring, and whoever holds the lock plays the ring to the
 * policy, in order, before deciding anything.  If the ring is full, a touch is
 * lost.
 */
#include "postgres.h"

#include "cache/entry.h"
#include "cache/eviction.h"
#include "cache/policy/policy.h"

/* How far into the policy's order to look for an entry without hits. */
#define SPARE_SEARCH_DEPTH 128

static const Policy *const policies[] = {
	[POLICY_LRU] = &policy_lru,	  [POLICY_LFU] = &policy_lfu,
	[POLICY_FIFO] = &policy_fifo, [POLICY_LIFO] = &policy_lifo,
	[POLICY_MRU] = &policy_mru,	  [POLICY_RANDOM] = &policy_random,
	[POLICY_LIRS] = &policy_lirs, [POLICY_COST] = &policy_cost,
};

static const Policy *
current_policy(void)
{
	return policies[shared.control->policy];
}

bool
eviction_note_touch(Entry *entry)
{
	uint64 turn = pg_atomic_fetch_add_u64(&shared.control->touches_made, 1);
	dsa_pointer expected = InvalidDsaPointer;

	if (dsa_pointer_atomic_compare_exchange(
			&shared.control->touches[turn % TOUCH_RING_SIZE], &expected,
			entry->self))
		pg_atomic_fetch_add_u32(&entry->pending_touches, 1);
	return turn % (TOUCH_RING_SIZE / 8) == 0;
}

/* To the policy, the first use of a speculative entry is its admission. */
static void
adopt(Entry *entry)
{
	queue_remove(entry);
	current_policy()->admit(entry);
}

static void
play_touch(uint64 turn)
{
	dsa_pointer_atomic *cell = &shared.control->touches[turn % TOUCH_RING_SIZE];
	Entry *entry = shared_address(dsa_pointer_atomic_read(cell));

	if (entry == NULL)
		return;
	dsa_pointer_atomic_write(cell, InvalidDsaPointer);
	pg_atomic_fetch_sub_u32(&entry->pending_touches, 1);
	entry->uses++;
	if (entry->position != NOT_QUEUED && entry->queue == QUEUE_SPECULATIVE)
		adopt(entry);
	else if (entry->position != NOT_QUEUED && current_policy()->touch != NULL)
		current_policy()->touch(entry);
	entry->touched_at = ++shared.control->clock;
}

static void
drain_touches(void)
{
	uint64 made = pg_atomic_read_u64(&shared.control->touches_made);
	uint64 pending = made - shared.control->touches_drained;

	for (uint64 turn = made - Min(pending, TOUCH_RING_SIZE); turn < made;
		 turn++)
		play_touch(turn);
	shared.control->touches_drained = made;
}

void
eviction_drain_if_free(void)
{
	if (LWLockConditionalAcquire(CacheLock, LW_EXCLUSIVE))
	{
		drain_touches();
		LWLockRelease(CacheLock);
	}
}

void
eviction_withdraw(Entry *entry)
{
	drain_touches();
	if (entry->queue != QUEUE_SPECULATIVE && current_policy()->leave != NULL)
		current_policy()->leave(entry);
	queue_remove(entry);
}

void
eviction_forget(Entry *entry)
{
	eviction_withdraw(entry);

	/* A slow hit may have filled its cell after the drain had passed it. */
	for (uint64 turn = 0; turn < TOUCH_RING_SIZE &&
						  pg_atomic_read_u32(&entry->pending_touches) > 0;
		 turn++)
		play_touch(turn);
}

List *
eviction_list_entries(const Space *space)
{
	List *entries = NIL;

	for (int id = 0; id < QUEUE_COUNT; id++)
	{
		Entry *entry;

		for (int i = 0; (entry = queue_entry((QueueId) id, i)) != NULL; i++)
		{
			if (space == NULL || entry->space == space->self)
				entries = lappend(entries, entry);
		}
	}
	return entries;
}

static int
compare_by_recency(const ListCell *a, const ListCell *b)
{
	uint64 left = ((const Entry *) lfirst(a))->touched_at;
	uint64 right = ((const Entry *) lfirst(b))->touched_at;

	return (left > right) - (left < right);
}

/* The new policy meets the entries as if they came in order of last use. */
static void
switch_policy(void)
{
	List *entries = eviction_list_entries(NULL);
	ListCell *cell;

	list_sort(entries, compare_by_recency);
	foreach (cell, entries)
	{
		Entry *entry = lfirst(cell);

		if (entry->queue == QUEUE_SPECULATIVE)
			entries = foreach_delete_current(entries, cell);
		else
			queue_remove(entry);
	}
	shared.control->policy = (PolicyId) setting_cache_policy;
	shared.control->victim_priority = 0;
	foreach (cell, entries)
		current_policy()->admit(lfirst(cell));
	list_free(entries);
}

static bool
has_hits(Entry *entry)
{
	return pg_atomic_read_u64(&entry->hit_count) > 0;
}

/* Adopts on the way any whose first touch was lost. */
static Entry *
oldest_speculative(void)
{
	Entry *entry;

	while ((entry = queue_entry(QUEUE_SPECULATIVE, 0)) != NULL &&
		   !pg_atomic_read_u32(&entry->is_speculative))
		adopt(entry);
	return entry;
}

/* Either may be NULL. */
static Entry *
older_of(Entry *a, Entry *b)
{
	if (a == NULL || b == NULL)
		return a != NULL ? a : b;
	return a->touched_at < b->touched_at ? a : b;
}

/* The policy's choice; but no entry with hits while a speculative one waits. */
static Entry *
next_victim(void)
{
	Entry *speculative = oldest_speculative();
	Entry *chosen = queue_entry(QUEUE_EVICTABLE, 0);

	if (chosen == NULL)
		chosen = queue_entry(QUEUE_PROTECTED, 0);
	if (speculative != NULL && chosen != NULL && has_hits(chosen))
		return speculative;
	return older_of(speculative, chosen);
}

/* Never the entry last asked for, nor those that were stored on its account. */
static Entry *
next_spare_victim(void)
{
	uint64 demanded_at = shared.control->demanded_at;
	Entry *speculative = oldest_speculative();
	Entry *entry;

	if (speculative != NULL && speculative->touched_at >= demanded_at)
		speculative = NULL;
	for (int i = 0; i < SPARE_SEARCH_DEPTH &&
					(entry = queue_entry(QUEUE_EVICTABLE, i)) != NULL;
		 i++)
	{
		if (!has_hits(entry) && entry->touched_at < demanded_at)
			return older_of(speculative, entry);
	}
	return speculative;
}

static bool
make_room(Size needed, Entry *(*choose_victim)(void) )
{
	drain_touches();
	if (shared.control->policy != (PolicyId) setting_cache_policy)
		switch_policy();
	while ((double) (shared_bytes_used() + needed) > setting_cache_size)
	{
		Entry *victim = choose_victim();

		if (victim == NULL)
			return false;
		if (victim->queue != QUEUE_SPECULATIVE && victim->position == 0)
			shared.control->victim_priority = queue_priority(victim);
		((Space *) shared_address(victim->space))
			->counters[victim->kind]
			.evictions++;
		entry_remove(victim);
	}
	return true;
}

void
eviction_admit(Entry *entry)
{
	make_room(entry->charged, next_victim);
	entry->uses++;
	entry->touched_at = shared.control->demanded_at = ++shared.control->clock;
	current_policy()->admit(entry);
}

bool
eviction_make_spare_room(Size needed)
{
	return make_room(needed, next_spare_victim);
}

bool
eviction_has_spare_entry(void)
{
	return next_spare_victim() != NULL;
}

void
eviction_admit_speculative(Entry *entry)
{
	((Space *) shared_address(entry->space))
		->counters[entry->kind]
		.speculations++;
	entry->touched_at = ++shared.control->clock;
	queue_place(entry, QUEUE_SPECULATIVE, (double) entry->touched_at);
}

void
eviction_enforce(void)
{
	values_free_unpinned();
	make_room(0, next_victim);
}
