/*
 * admission.c
 *	  Puts a result into the cache, if it is still true and there is room.
 *
 * The steps are ordered so that shared memory can run out at any allocation:
 * the Admission then lists what has to be given back.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "cache/entry.h"
#include "cache/eviction.h"
#include "cache/inspect.h"
#include "cache/pattern_index.h"
#include "cache/pattern_table.h"
#include "cache/queue.h"
#include "store/own_writes.h"

/* One entry may take this share of the cache, and so cannot flush the rest. */
#define LARGEST_SHARE 4

#define MAX_PATTERNS 250000

/* An entry's slot in its table and its place in a queue. */
#define ENTRY_OVERHEAD 112

typedef struct Admission
{
	const CacheView *view;
	const CacheKey *key;
	const CacheContent *content;
	FlatDependencies dependencies;
	CachePin *pin;

	/* Allocated, and not yet part of the cache. */
	dsa_pointer value;
	dsa_pointer entry;
} Admission;

Size
cache_entry_limit(void)
{
	return (Size) setting_cache_size / LARGEST_SHARE;
}

/* A hint, so it takes no lock.  It leaves room for the entry's patterns. */
bool
cache_has_room(Size size)
{
	return size <= cache_entry_limit() &&
		   (double) (shared_bytes_used() + size) < 0.95 * setting_cache_size;
}

bool
cache_can_speculate(void)
{
	bool has_spare;

	if (cache_has_room(0))
		return true;
	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	has_spare = eviction_has_spare_entry();
	LWLockRelease(CacheLock);
	return has_spare;
}

static Size
value_size(int pattern_count, Size content_size)
{
	return offsetof(Value, patterns) + pattern_count * sizeof(dsa_pointer) +
		   ENTRY_ALIGNMENT + content_size;
}

static Size
entry_charge(const CacheKey *key)
{
	return shared_charge(offsetof(Entry, key) + key->text.length) +
		   ENTRY_OVERHEAD;
}

/* Segments are mapped at page boundaries, so an aligned offset is enough. */
static void
create_value(Admission *admission)
{
	const CacheContent *content = admission->content;
	int capacity = admission->dependencies.pattern_count +
				   admission->dependencies.node_count;
	Size size = value_size(capacity, content->size);
	Value *value;

	admission->value = shared_allocate(size);
	value = shared_address(admission->value);
	pg_atomic_init_u32(&value->pins, 0);
	pg_atomic_init_u32(&value->is_stale, 0);
	pg_atomic_init_u64(&value->verified_at, admission->view->tick);
	value->self = admission->value;
	value->owners = 1;
	value->base = InvalidDsaPointer;
	value->work = content->work;
	value->tick = admission->view->tick;
	value->incarnation = admission->view->incarnation;
	value->rows = content->rows;
	value->charged = shared_charge(size);
	value->pattern_count = 0;
	value->size = content->size;
	value->data = (admission->value + size - content->size) &
				  ~(dsa_pointer) (ENTRY_ALIGNMENT - 1);
	if (content->size > 0)
		memcpy(shared_address(value->data), content->data, content->size);
}

static bool
is_current(const Admission *admission, PatternNode *node, Tick read_at)
{
	return pattern_changed_at(node) <= Min(read_at, admission->view->tick) &&
		   !(own_writes_exist() && own_writes_touch(&node->pattern));
}

/* Returns false if something that was read has changed since. */
static bool
register_patterns(Admission *admission)
{
	const FlatDependencies *flat = &admission->dependencies;
	Value *value = shared_address(admission->value);

	for (int i = 0; i < flat->pattern_count; i++)
		pattern_table_prefetch(admission->view->space_id,
							   &flat->patterns[i].pattern);
	for (int i = 0; i < flat->node_count; i++)
	{
		PatternNode *node = shared_address(flat->nodes[i]);

		if (!is_current(admission, node, flat->nodes_read_at))
			return false;
		node->references++;
		value->patterns[value->pattern_count++] = (dsa_pointer) flat->nodes[i];
	}
	for (int i = 0; i < flat->pattern_count; i++)
	{
		dsa_pointer node =
			pattern_index_acquire(admission->view->space, &flat->patterns[i]);

		value->patterns[value->pattern_count++] = node;
		if (!is_current(admission, shared_address(node),
						flat->patterns[i].read_at))
			return false;
	}
	return true;
}

/* Returns false if the base has left the cache. */
static bool
adopt_base(Admission *admission)
{
	Value *value = shared_address(admission->value);
	Value *base = admission->content->base->value;

	if (base->owners == 0)
		return false;
	base->owners++;
	value->base = base->self;
	return true;
}

static Size
charge_with_base(const Value *value)
{
	const Value *base = shared_address(value->base);

	return value->charged + (base != NULL ? base->charged : 0);
}

static Entry *
find_entry(const Digest *digest)
{
	EntrySlot *slot = dshash_find(shared.entries, digest, false);
	Entry *entry = NULL;

	if (slot != NULL)
	{
		entry = shared_address(slot->entry);
		dshash_release_lock(shared.entries, slot);
	}
	return entry;
}

static Entry *
create_entry(Admission *admission, Digest digest)
{
	const CacheKey *key = admission->key;
	Entry *entry;

	admission->entry = shared_allocate(offsetof(Entry, key) + key->text.length);
	entry = shared_address(admission->entry);
	memset(entry, 0, offsetof(Entry, key));
	entry->self = admission->entry;
	entry->space = admission->view->space->self;
	entry->digest = digest;
	entry->qid = key->kind == ENTRY_NOTE ? 0 : ++shared.control->last_qid;
	entry->kind = key->kind;
	entry->role = GetUserId();
	entry->audience = admission->view->audience;
	entry->position = NOT_QUEUED;
	pg_atomic_init_u64(&entry->hit_count, 0);
	pg_atomic_init_u64(&entry->inv_count, 0);
	pg_atomic_init_u32(&entry->pending_touches, 0);
	pg_atomic_init_u32(&entry->is_speculative, 0);
	entry->key_length = key->text.length;
	memcpy(entry->key, key->text.data, key->text.length);
	return entry;
}

/* Only a new entry's slot can fail to be had, and then nothing has changed. */
static void
publish(Admission *admission, Entry *entry)
{
	Value *value = shared_address(admission->value);
	dsa_pointer previous = entry->value;
	bool found;
	EntrySlot *slot =
		dshash_find_or_insert(shared.entries, &entry->digest, &found);

	slot->entry = entry->self;
	entry->value = admission->value;
	pg_atomic_write_u32(&entry->is_speculative,
						admission->content->speculative);
	pin_set(admission->pin, value);
	dshash_release_lock(shared.entries, slot);
	admission->value = admission->entry = InvalidDsaPointer;

	if (DsaPointerIsValid(previous))
	{
		eviction_withdraw(entry);
		value_disown(previous);
	}
	entry->charged = entry_charge(admission->key) + charge_with_base(value);
	if (!admission->content->is_patched || entry->cost == 0)
		entry->cost = admission->content->cost;
	if (admission->content->speculative)
		eviction_admit_speculative(entry);
	else
		eviction_admit(entry);
}

static void
admit_locked(Admission *admission)
{
	const CacheView *view = admission->view;
	Digest digest = entry_digest(view, admission->key);
	Entry *entry = find_entry(&digest);

	if (view->space->id != view->space_id ||
		(entry != NULL && !slice_equal(entry_key(entry), admission->key->text)))
		return;

	/* Another connection has filled the entry meanwhile. */
	if (entry != NULL && entry_validity(view, entry) == VALUE_VALID)
	{
		pin_set(admission->pin, shared_address(entry->value));
		return;
	}
	if (!register_patterns(admission) ||
		(admission->content->base != NULL && !adopt_base(admission)))
		return;
	if (admission->content->speculative)
	{
		const Value *value = shared_address(admission->value);

		if (!eviction_make_spare_room(entry_charge(admission->key) +
									  charge_with_base(value)))
			return;
		entry = find_entry(&digest); /* it may have been a victim */
	}
	queues_reserve();
	publish(admission, entry != NULL ? entry : create_entry(admission, digest));
}

static void
give_back(Admission *admission)
{
	if (DsaPointerIsValid(admission->value))
		value_disown(admission->value);
	shared_free(admission->entry);
	admission->value = admission->entry = InvalidDsaPointer;
}

static void
admit(void *argument)
{
	Admission *admission = argument;

	create_value(admission);
	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	values_free_unpinned();
	admit_locked(admission);
	give_back(admission);
	LWLockRelease(CacheLock);
}

void
cache_discard(const CacheView *view, const CacheKey *key)
{
	Digest digest = entry_digest(view, key);
	Entry *entry;

	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	entry = find_entry(&digest);
	if (entry != NULL)
		entry_remove(entry);
	LWLockRelease(CacheLock);
}

/* How many patterns the entry has room for; negative if it is too large. */
static int
pattern_limit(const CacheKey *key, const CacheContent *content)
{
	Size fixed =
		entry_charge(key) + shared_charge(value_size(0, content->size));
	Size each = pattern_index_row_size() + 2 * sizeof(dsa_pointer);

	if (fixed > cache_entry_limit())
		return -1;
	return (int) Min((cache_entry_limit() - fixed) / each, MAX_PATTERNS);
}

CachePin *
cache_store(const CacheView *view, const CacheKey *key,
			const CacheContent *content, const Dependencies *dependencies)
{
	Admission admission = {view, key, content};
	int limit = pattern_limit(key, content);
	MemoryContext scratch;
	MemoryContext caller;

	if (limit < 0 || dependencies_are_forbidden(dependencies))
		return NULL;
	admission.pin = pin_create();
	scratch = AllocSetContextCreate(CurrentMemoryContext, "ontocache admission",
									ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);
	admission.dependencies = dependencies_flatten(dependencies, limit);
	if (!shared_try(admit, &admission))
	{
		LWLockAcquire(CacheLock, LW_EXCLUSIVE);
		give_back(&admission);
		LWLockRelease(CacheLock);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	if (admission.pin->value != NULL)
		return admission.pin;
	pin_release(admission.pin);
	return NULL;
}
