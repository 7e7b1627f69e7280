/*
 * block_cache.c
 *	  Checked and decompressed blocks, in shared memory.
 *
 * Blocks are appended to a ring of segments, which grows to
 * onto.block_cache_size and then overwrites its oldest.  Each use of a segment
 * has a new "lap" number, and that is all that a reader has to check.  Nothing
 * is invalidated, since an address never comes to mean another block.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/lwlock.h"
#include "utils/timestamp.h"

#include "base/anchor.h"
#include "base/digest.h"
#include "base/settings.h"
#include "store/pack/block_cache.h"

#define SEGMENT_BYTES (1024 * 1024)
#define LARGEST_BLOCK (SEGMENT_BYTES / 16)
#define MAX_SEGMENTS MAX_BLOCK_CACHE_MB
#define SLOTS_PER_SEGMENT 2048
#define WAYS 2
#define RETRY_INTERVAL_MS 1000

typedef struct Key
{
	BlockAddress address;
	uint64 database;
} Key;

typedef struct Stored
{
	Key key;
	uint32 size;
	char bytes[FLEXIBLE_ARRAY_MEMBER];
} Stored;

typedef struct Segment
{
	dsa_pointer bytes;
	pg_atomic_uint32 lap;
} Segment;

/* A slot has a lap in its upper half, and a place in the ring in the lower. */
typedef struct Ring
{
	LWLock lock; /* for all changes */
	uint32 last_lap;
	int segment_count;
	int current;
	uint32 used; /* bytes of the current segment */
	Segment segments[MAX_SEGMENTS];
	uint32 slot_count;
	pg_atomic_uint64 slots[FLEXIBLE_ARRAY_MEMBER];
} Ring;

static Anchor anchor = {.name = "ontocache blocks"};
static Ring *ring = NULL;
static char *segment_addresses[MAX_SEGMENTS];
static TimestampTz last_failure = 0;

/* The slots suit the size that is set at the time. */
static dsa_pointer
create_ring(const Anchor *attached)
{
	uint32 slot_count = setting_block_cache_size * SLOTS_PER_SEGMENT;
	dsa_pointer pointer = dsa_allocate0(
		attached->area,
		offsetof(Ring, slots) + slot_count * sizeof(pg_atomic_uint64));
	Ring *created = dsa_get_address(attached->area, pointer);

	LWLockInitialize(&created->lock, attached->tranche);
	created->used = SEGMENT_BYTES;
	created->slot_count = slot_count;
	for (int i = 0; i < MAX_SEGMENTS; i++)
		pg_atomic_init_u32(&created->segments[i].lap, 0);
	for (uint32 i = 0; i < slot_count; i++)
		pg_atomic_init_u64(&created->slots[i], 0);
	return pointer;
}

static void
attach(void *argument)
{
	anchor_attach(&anchor, create_ring);
	ring = dsa_get_address(anchor.area, anchor.root);
}

static bool
try_allocating(void (*work)(void *argument))
{
	if (last_failure != 0 &&
		!TimestampDifferenceExceeds(last_failure, GetCurrentTimestamp(),
									RETRY_INTERVAL_MS))
		return false;
	last_failure = anchor_try(work, NULL) ? 0 : GetCurrentTimestamp();
	return last_failure == 0;
}

static inline bool
is_attached(void)
{
	return ring != NULL || try_allocating(attach);
}

static inline char *
segment_address(int index)
{
	if (unlikely(segment_addresses[index] == NULL))
		segment_addresses[index] =
			dsa_get_address(anchor.area, ring->segments[index].bytes);
	return segment_addresses[index];
}

static inline pg_atomic_uint64 *
slots_of(const Key *key)
{
	uint64 hash = (uint32) digest_short(key, sizeof(Key), 0);

	return &ring->slots[(hash * (ring->slot_count / WAYS) >> 32) * WAYS];
}

static inline bool
find_in_slot(pg_atomic_uint64 *slot, const Key *key, CachedBlock *block)
{
	uint64 value = pg_atomic_read_u64(slot);
	int index = (int) ((uint32) value / SEGMENT_BYTES);
	uint32 offset = (uint32) value % SEGMENT_BYTES;
	const Stored *item;
	uint32 size;

	block->lap = &ring->segments[index].lap;
	block->seen_lap = (uint32) (value >> 32);
	if (value == 0 || !cached_block_was_intact(block))
		return false;
	item = (const Stored *) (segment_address(index) + offset);
	if (memcmp(&item->key, key, sizeof(Key)) != 0)
		return false;
	size = *(const volatile uint32 *) &item->size;
	block->bytes = slice_make(item->bytes, (int) size);
	return cached_block_was_intact(block);
}

bool
block_cache_find(BlockAddress address, CachedBlock *block)
{
	Key key = {address, MyDatabaseId};
	pg_atomic_uint64 *slots;

	if (!is_attached())
		return false;
	slots = slots_of(&key);
	return find_in_slot(&slots[0], &key, block) ||
		   find_in_slot(&slots[1], &key, block);
}

/* From here on, readers of what the segment held know that it is spoiled. */
static void
begin_lap(int index)
{
	if (++ring->last_lap == 0)
		ring->last_lap++;
	pg_atomic_write_u32(&ring->segments[index].lap, ring->last_lap);
	pg_write_barrier();
}

static bool
should_grow(void)
{
	return ring->segment_count < setting_block_cache_size &&
		   ring->current >= ring->segment_count - 1;
}

static void
grow(void *argument)
{
	LWLockAcquire(&ring->lock, LW_EXCLUSIVE);
	if (should_grow())
	{
		dsa_pointer bytes = dsa_allocate(anchor.area, SEGMENT_BYTES);

		ring->segments[ring->segment_count++].bytes = bytes;
	}
	LWLockRelease(&ring->lock);
}

/* Returns where the item is to go. */
static uint32
make_room(uint32 size)
{
	if (ring->used + size > SEGMENT_BYTES)
	{
		int next = ring->last_lap == 0 ? 0 : ring->current + 1;

		ring->current = next % ring->segment_count;
		ring->used = 0;
		begin_lap(ring->current);
	}
	ring->used += size;
	return ring->current * SEGMENT_BYTES + ring->used - size;
}

/* The item takes the slot of the older of two. */
static void
publish(const Key *key, uint32 place)
{
	pg_atomic_uint64 *slots = slots_of(key);
	uint64 lap = pg_atomic_read_u32(&ring->segments[ring->current].lap);
	int way = pg_atomic_read_u64(&slots[1]) < pg_atomic_read_u64(&slots[0]);

	pg_write_barrier();
	pg_atomic_write_u64(&slots[way], lap << 32 | place);
}

void
block_cache_add(BlockAddress address, Slice bytes)
{
	Key key = {address, MyDatabaseId};
	uint32 size = MAXALIGN(offsetof(Stored, bytes) + bytes.length);

	if (bytes.length > LARGEST_BLOCK || !is_attached())
		return;

	/* A look without the lock: at worst the ring goes round once too early. */
	if (ring->used + size > SEGMENT_BYTES && should_grow())
		try_allocating(grow);
	LWLockAcquire(&ring->lock, LW_EXCLUSIVE);
	if (ring->segment_count > 0)
	{
		uint32 place = make_room(size);
		Stored *item =
			(Stored *) (segment_address(ring->current) + place % SEGMENT_BYTES);

		item->key = key;
		item->size = bytes.length;
		memcpy(item->bytes, bytes.data, bytes.length);
		publish(&key, place);
	}
	LWLockRelease(&ring->lock);
}

void
block_cache_wipe(void)
{
	if (!is_attached())
		return;
	LWLockAcquire(&ring->lock, LW_EXCLUSIVE);
	for (int i = 0; i < ring->segment_count; i++)
	{
		begin_lap(i);
		memset(segment_address(i), 0, SEGMENT_BYTES);
	}
	LWLockRelease(&ring->lock);
}
