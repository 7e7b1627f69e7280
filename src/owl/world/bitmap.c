/*
 * bitmap.c
 *	  Sets of ids, on CRoaring.
 *
 * CRoaring allocates with malloc, so each memory context that holds bitmaps
 * has a list of them, and a callback that frees what is left on it.  It aborts
 * the process when malloc fails, so we first ask for the memory ourselves.
 */
#include "postgres.h"

#include "lib/ilist.h"
#include "miscadmin.h"
#include "nodes/memnodes.h"
#include "utils/memutils.h"

#include "owl/world/bitmap.h"
#include "owl/world/croaring.h"

#define RADIX_BITS 11
#define RADIX_SIZE (1 << RADIX_BITS)

/* Fewer ids than this are quicker to insert than to sort. */
#define WORTH_SORTING 256

/* A container holds 2^16 ids in at most 8 kB, and may be copied as it grows. */
#define CONTAINER_BITS 16
#define CONTAINER_ROOM ((Size) 16 * 1024)

/* Enough for so many single ids, and for what malloc itself adds. */
#define SPARE_ROOM ((Size) 256 * 1024)
#define ADDS_PER_SPARE_ROOM 64

struct Bitmap
{
	roaring_bitmap_t *bits;
	uint32 adds;
	dlist_node link;
};

typedef struct Owner
{
	MemoryContextCallback callback;
	dlist_head bitmaps;
} Owner;

static void
free_owned(void *argument)
{
	Owner *owner = argument;
	dlist_iter iter;

	dlist_foreach (iter, &owner->bitmaps)
		croaring.bitmap_free(dlist_container(Bitmap, link, iter.cur)->bits);
}

static Owner *
current_owner(void)
{
	MemoryContextCallback *callback = CurrentMemoryContext->reset_cbs;
	Owner *owner;

	for (; callback != NULL; callback = callback->next)
	{
		if (callback->func == free_owned)
			return callback->arg;
	}
	owner = palloc(sizeof(Owner));
	owner->callback.func = free_owned;
	owner->callback.arg = owner;
	dlist_init(&owner->bitmaps);
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &owner->callback);
	return owner;
}

static Size
containers(const Bitmap *set)
{
	return set->bits->high_low_container.size;
}

static void
require_room(Size container_count)
{
	pfree(palloc_extended(SPARE_ROOM + container_count * CONTAINER_ROOM,
						  MCXT_ALLOC_HUGE));
}

/* Called before CRoaring allocates, so that a failure here leaks nothing. */
static Bitmap *
make_handle(Size container_count)
{
	Bitmap *set = palloc0(sizeof(Bitmap));

	(void) current_owner();
	require_room(container_count);
	return set;
}

static Bitmap *
adopt(Bitmap *set, const roaring_bitmap_t *bits)
{
	if (bits == NULL)
		ereport(ERROR, (errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
						errdetail("Failed while making a set of instances.")));
	set->bits = unconstify(roaring_bitmap_t *, bits);
	dlist_push_head(&current_owner()->bitmaps, &set->link);
	return set;
}

Bitmap *
bitmap_create(void)
{
	Bitmap *set = make_handle(0);

	return adopt(set, croaring.bitmap_create_with_capacity(0));
}

Bitmap *
bitmap_of(TermId id)
{
	Bitmap *set = bitmap_create();

	bitmap_add(set, id);
	return set;
}

Bitmap *
bitmap_copy(const Bitmap *set)
{
	Bitmap *copy = make_handle(containers(set));

	return adopt(copy, croaring.bitmap_copy(set->bits));
}

void
bitmap_free(Bitmap *set)
{
	dlist_delete(&set->link);
	croaring.bitmap_free(set->bits);
	pfree(set);
}

Bitmap *
bitmap_and(const Bitmap *a, const Bitmap *b)
{
	Bitmap *set = make_handle(Min(containers(a), containers(b)));

	return adopt(set, croaring.bitmap_and(a->bits, b->bits));
}

Bitmap *
bitmap_or(const Bitmap *a, const Bitmap *b)
{
	Bitmap *set = make_handle(containers(a) + containers(b));

	return adopt(set, croaring.bitmap_or(a->bits, b->bits));
}

Bitmap *
bitmap_minus(const Bitmap *a, const Bitmap *b)
{
	Bitmap *set = make_handle(containers(a));

	return adopt(set, croaring.bitmap_andnot(a->bits, b->bits));
}

bool
bitmap_add(Bitmap *set, TermId id)
{
	if (set->adds++ % ADDS_PER_SPARE_ROOM == 0)
		require_room(0);
	return croaring.bitmap_add_checked(set->bits, id);
}

void
bitmap_add_all(Bitmap *set, const Bitmap *other)
{
	require_room(containers(other));
	croaring.bitmap_or_inplace(set->bits, other->bits);
}

void
bitmap_keep_only(Bitmap *set, const Bitmap *other)
{
	require_room(containers(set));
	croaring.bitmap_and_inplace(set->bits, other->bits);
}

void
bitmap_remove_all(Bitmap *set, const Bitmap *other)
{
	require_room(containers(set));
	croaring.bitmap_andnot_inplace(set->bits, other->bits);
}

void
bitmap_keep_below(Bitmap *set, TermId limit)
{
	if (croaring.bitmap_maximum(set->bits) < limit)
		return;
	require_room(0);
	croaring.bitmap_remove_range_closed(set->bits, limit, PG_UINT32_MAX);
}

bool
bitmap_contains(const Bitmap *set, TermId id)
{
	return croaring.bitmap_contains(set->bits, id);
}

bool
bitmap_is_empty(const Bitmap *set)
{
	return croaring.bitmap_is_empty(set->bits);
}

bool
bitmap_intersects(const Bitmap *a, const Bitmap *b)
{
	return croaring.bitmap_intersect(a->bits, b->bits);
}

bool
bitmap_equal(const Bitmap *a, const Bitmap *b)
{
	return croaring.bitmap_equals(a->bits, b->bits);
}

int64
bitmap_count(const Bitmap *set)
{
	return (int64) croaring.bitmap_get_cardinality(set->bits);
}

int64
bitmap_count_iris(const Bitmap *set)
{
	return (int64) croaring.bitmap_rank(set->bits, FIRST_BLANK_ID - 1);
}

int64
bitmap_count_common(const Bitmap *a, const Bitmap *b)
{
	return (int64) croaring.bitmap_and_cardinality(a->bits, b->bits);
}

TermId *
bitmap_to_array(const Bitmap *set, int64 *count)
{
	TermId *ids;

	*count = bitmap_count(set);
	ids = palloc_extended(*count * sizeof(TermId), MCXT_ALLOC_HUGE);
	croaring.bitmap_to_uint32_array(set->bits, ids);
	return ids;
}

Size
bitmap_frozen_size(const Bitmap *set)
{
	return croaring.bitmap_frozen_size_in_bytes(set->bits);
}

void
bitmap_freeze(const Bitmap *set, char *destination)
{
	croaring.bitmap_frozen_serialize(set->bits, destination);
}

const Bitmap *
bitmap_view(const char *frozen, Size size)
{
	Bitmap *set = make_handle(0);

	return adopt(set, croaring.bitmap_frozen_view(frozen, size));
}

void
id_buffer_grow(IdBuffer *buffer)
{
	Size size;

	buffer->capacity = Max(buffer->capacity * 2, 64);
	size = buffer->capacity * sizeof(TermId);
	buffer->ids = buffer->ids ? repalloc_huge(buffer->ids, size) : palloc(size);
}

static bool
is_ascending(const IdBuffer *buffer)
{
	for (int64 i = 1; i < buffer->count; i++)
	{
		if (buffer->ids[i] < buffer->ids[i - 1])
			return false;
	}
	return true;
}

static void
sort_by_digit(IdBuffer *buffer, int shift)
{
	int64 starts[RADIX_SIZE + 1] = {0};
	TermId *sorted;

	for (int64 i = 0; i < buffer->count; i++)
		starts[(buffer->ids[i] >> shift) % RADIX_SIZE + 1]++;
	if (starts[(buffer->ids[0] >> shift) % RADIX_SIZE + 1] == buffer->count)
		return;
	for (int digit = 0; digit < RADIX_SIZE; digit++)
		starts[digit + 1] += starts[digit];
	sorted = palloc_extended(buffer->count * sizeof(TermId), MCXT_ALLOC_HUGE);
	for (int64 i = 0; i < buffer->count; i++)
		sorted[starts[(buffer->ids[i] >> shift) % RADIX_SIZE]++] =
			buffer->ids[i];
	pfree(buffer->ids);
	buffer->ids = sorted;
}

/* No fewer than the ids will fill, and just as many if they ascend. */
static Size
count_containers(const IdBuffer *buffer)
{
	Size count = 1;

	for (int64 i = 1; i < buffer->count; i++)
		count += (buffer->ids[i] ^ buffer->ids[i - 1]) >> CONTAINER_BITS != 0;
	return count;
}

Bitmap *
id_buffer_finish(IdBuffer *buffer)
{
	Bitmap *set = bitmap_create();

	if (buffer->ids == NULL)
		return set;
	if (buffer->count >= WORTH_SORTING && !is_ascending(buffer))
	{
		for (int shift = 0; shift < 32; shift += RADIX_BITS)
		{
			CHECK_FOR_INTERRUPTS();
			sort_by_digit(buffer, shift);
		}
	}
	require_room(count_containers(buffer));
	croaring.bitmap_add_many(set->bits, buffer->count, buffer->ids);
	pfree(buffer->ids);
	*buffer = (IdBuffer){0};
	return set;
}
