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
	if (entry->position != NOT_QUEUED && current_policy()->touch != NULL)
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
	if (current_policy()->leave != NULL)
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
		queue_remove(lfirst(cell));
	shared.control->policy = (PolicyId) setting_cache_policy;
	shared.control->victim_priority = 0;
	foreach (cell, entries)
		current_policy()->admit(lfirst(cell));
	list_free(entries);
}

static void
make_room(Size needed)
{
	drain_touches();
	if (shared.control->policy != (PolicyId) setting_cache_policy)
		switch_policy();
	while ((double) (shared_bytes_used() + needed) > setting_cache_size)
	{
		Entry *victim = queue_entry(QUEUE_EVICTABLE, 0);

		if (victim == NULL)
			victim = queue_entry(QUEUE_PROTECTED, 0);
		if (victim == NULL)
			break;
		shared.control->victim_priority = queue_priority(victim);
		((Space *) shared_address(victim->space))
			->counters[victim->kind]
			.evictions++;
		entry_remove(victim);
	}
}

void
eviction_admit(Entry *entry)
{
	make_room(entry->charged);
	entry->uses++;
	entry->touched_at = ++shared.control->clock;
	current_policy()->admit(entry);
}

void
eviction_enforce(void)
{
	values_free_unpinned();
	make_room(0);
}
