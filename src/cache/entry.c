/*
 * entry.c
 *	  The life of entries and their values, and when a value is valid.
 */
#include "postgres.h"

#include "cache/entry.h"
#include "cache/eviction.h"
#include "cache/pattern_index.h"
#include "cache/space.h"
#include "store/own_writes.h"

Digest
entry_digest(const CacheView *view, const CacheKey *key)
{
	uint32 scope[] = {view->space_id, key->kind, key->owner, key->settings};

	return digest_of(key->text,
					 digest_short(scope, sizeof(scope), view->audience));
}

/* A value holds for a reader if no pattern changed after either one's tick. */
static Validity
check_ticks(const CacheView *view, Value *value)
{
	Tick newest = 0;
	Tick now = space_tick(view->space);

	/* Up to now, since a reader may see part of the batches after its tick. */
	if (value->tick <= view->tick &&
		now <= pg_atomic_read_u64(&value->verified_at))
		return VALUE_VALID;

	/* The tick was read first, so the patterns show all batches up to it. */
	pg_read_barrier();
	for (int i = 0; i < value->pattern_count; i++)
	{
		Tick changed_at =
			pattern_changed_at(shared_address(value->patterns[i]));

		newest = Max(newest, changed_at);
	}
	if (newest > value->tick)
		return VALUE_STALE;
	pg_atomic_write_u64(&value->verified_at, now);
	return newest <= view->tick ? VALUE_VALID : VALUE_UNUSABLE;
}

/* Whether a TRUNCATE or our own writes, which have no ticks, rule it out. */
static bool
value_is_barred(const CacheView *view, const Value *value)
{
	if (value->incarnation != view->incarnation)
		return true;
	if (!own_writes_exist())
		return false;
	for (int i = 0; i < value->pattern_count; i++)
	{
		const PatternNode *node = shared_address(value->patterns[i]);

		if (own_writes_touch(&node->pattern))
			return true;
	}
	return false;
}

Validity
entry_validity(const CacheView *view, Entry *entry)
{
	Value *value = shared_address(entry->value);
	Validity validity;

	if (pg_atomic_read_u32(&value->is_stale))
		return VALUE_STALE;
	validity = check_ticks(view, value);
	if (validity == VALUE_STALE && !pg_atomic_exchange_u32(&value->is_stale, 1))
	{
		pg_atomic_fetch_add_u64(&entry->inv_count, 1);
		pg_atomic_fetch_add_u64(
			&view->space->counters[entry->kind].invalidations, 1);
	}
	if (validity == VALUE_VALID && value_is_barred(view, value))
		return VALUE_UNUSABLE;
	return validity;
}

void
cache_count_miss(const CacheView *view, EntryKind kind)
{
	pg_atomic_fetch_add_u64(&view->space->counters[kind].misses, 1);
}

void
cache_count_patch(const CacheView *view, EntryKind kind)
{
	pg_atomic_fetch_add_u64(&view->space->counters[kind].patches, 1);
}

static void
count_hit(KindCounters *counters, Entry *entry)
{
	pg_atomic_fetch_add_u64(&counters->hits, 1);
	pg_atomic_fetch_add_u64(&entry->hit_count, 1);
	if (pg_atomic_read_u32(&entry->is_speculative) &&
		pg_atomic_exchange_u32(&entry->is_speculative, 0))
		pg_atomic_fetch_add_u64(&counters->speculations_used, 1);
}

CachePin *
cache_lookup(const CacheView *view, const CacheKey *key, LookupMode mode)
{
	Digest digest = entry_digest(view, key);
	CachePin *pin = pin_create();
	EntrySlot *slot = dshash_find(shared.entries, &digest, false);
	bool should_drain = false;

	if (slot != NULL)
	{
		Entry *entry = shared_address(slot->entry);

		if (slice_equal(entry_key(entry), key->text) &&
			entry_validity(view, entry) == VALUE_VALID)
			pin_set(pin, shared_address(entry->value));
		if (pin->value != NULL && mode != LOOKUP_UNCOUNTED)
		{
			count_hit(&view->space->counters[key->kind], entry);
			should_drain = eviction_note_touch(entry);
		}
		dshash_release_lock(shared.entries, slot);
	}
	if (should_drain)
		eviction_drain_if_free();
	if (pin->value != NULL)
		return pin;
	if (mode == LOOKUP_COUNTING)
		cache_count_miss(view, key->kind);
	pin_release(pin);
	return NULL;
}

CachePin *
cache_lookup_any(const CacheView *view, const CacheKey *key)
{
	Digest digest = entry_digest(view, key);
	CachePin *pin = pin_create();
	EntrySlot *slot = dshash_find(shared.entries, &digest, false);

	if (slot != NULL)
	{
		Entry *entry = shared_address(slot->entry);

		if (slice_equal(entry_key(entry), key->text))
			pin_set(pin, shared_address(entry->value));
		dshash_release_lock(shared.entries, slot);
	}
	if (pin->value != NULL)
		return pin;
	pin_release(pin);
	return NULL;
}

static void
free_value(dsa_pointer pointer)
{
	Value *value = shared_address(pointer);

	for (int i = 0; i < value->pattern_count; i++)
		pattern_index_release(value->patterns[i]);
	if (DsaPointerIsValid(value->base))
		value_disown(value->base);
	shared_free(pointer);
}

/* Nothing leads to the value any more, so it can gain no first pin. */
static void
value_retire(dsa_pointer pointer)
{
	Value *value = shared_address(pointer);

	if (pg_atomic_read_u32(&value->pins) == 0)
		free_value(pointer);
	else
	{
		value->next_retired = shared.control->retired;
		shared.control->retired = pointer;
	}
}

void
value_disown(dsa_pointer pointer)
{
	if (--((Value *) shared_address(pointer))->owners == 0)
		value_retire(pointer);
}

void
values_free_unpinned(void)
{
	dsa_pointer next = shared.control->retired;

	shared.control->retired = InvalidDsaPointer;
	while (DsaPointerIsValid(next))
	{
		dsa_pointer pointer = next;

		next = ((Value *) shared_address(pointer))->next_retired;
		value_retire(pointer);
	}
}

void
entry_remove(Entry *entry)
{
	dshash_delete_key(shared.entries, &entry->digest);
	eviction_forget(entry);
	value_disown(entry->value);
	shared_free(entry->self);
}

/* A lossy table: a later key may take the place of an earlier one. */
bool
cache_wanted_before(const CacheView *view, const CacheKey *key, uint32 asker)
{
	Digest digest = entry_digest(view, key);
	uint32 tag =
		(uint32) digest.high + pg_atomic_read_u32(&view->space->resets);
	pg_atomic_uint64 *cell = &shared.control->wanted[digest.low % WANTED_COUNT];
	uint64 earlier = pg_atomic_read_u64(cell);

	if ((uint32) (earlier >> 32) == tag)
		return (uint32) earlier != asker;
	pg_atomic_write_u64(cell, (uint64) tag << 32 | asker);
	return false;
}
