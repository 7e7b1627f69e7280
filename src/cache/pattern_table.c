/*
 * pattern_table.c
 *	  The hash table of the pattern index, with linear probing.
 *
 * Storing a result adds dozens of patterns, most of them new.  With dshash each
 * would cost a second allocation, a walk along a chain, and partition locks
 * that CacheLock makes needless.  Here it touches one line of memory.
 */
#include "postgres.h"

#include "cache/pattern_table.h"

#define FIRST_CAPACITY 1024

static inline Size
next_position(const PatternTable *table, Size position)
{
	return (position + 1) & (table->capacity - 1);
}

static inline Size
home_position(const PatternTable *table, uint64 hash)
{
	return hash & (table->capacity - 1);
}

static inline uint64
key_hash(uint32 space_id, const Pattern *pattern)
{
	return pattern_hash(pattern) + space_id;
}

static uint64
node_hash(dsa_pointer pointer)
{
	const PatternNode *node = shared_address(pointer);

	return key_hash(node->space_id, &node->pattern);
}

dsa_pointer
pattern_table_find(uint32 space_id, const Pattern *pattern)
{
	const PatternTable *table = &shared.control->patterns;
	const PatternSlot *slots = shared_address(table->slots);
	uint64 hash = key_hash(space_id, pattern);

	if (table->count == 0)
		return InvalidDsaPointer;
	for (Size i = home_position(table, hash); DsaPointerIsValid(slots[i].node);
		 i = next_position(table, i))
	{
		const PatternNode *node;

		if (slots[i].hash != hash)
			continue;
		node = shared_address(slots[i].node);
		if (node->space_id == space_id &&
			memcmp(&node->pattern, pattern, sizeof(Pattern)) == 0)
			return slots[i].node;
	}
	return InvalidDsaPointer;
}

void
pattern_table_prefetch(uint32 space_id, const Pattern *pattern)
{
	const PatternTable *table = &shared.control->patterns;
	const PatternSlot *slots = shared_address(table->slots);

	if (table->count > 0)
		__builtin_prefetch(
			&slots[home_position(table, key_hash(space_id, pattern))]);
}

static void
place(const PatternTable *table, PatternSlot *slots, PatternSlot slot)
{
	Size i = home_position(table, slot.hash);

	while (DsaPointerIsValid(slots[i].node))
		i = next_position(table, i);
	slots[i] = slot;
}

static void
resize(PatternTable *table, Size capacity)
{
	Size size = capacity * sizeof(PatternSlot);
	PatternTable resized = {shared_allocate(size), capacity, table->count};
	const PatternSlot *from = shared_address(table->slots);
	PatternSlot *to = memset(shared_address(resized.slots), 0, size);

	for (Size i = 0; i < table->capacity; i++)
	{
		if (DsaPointerIsValid(from[i].node))
			place(&resized, to, from[i]);
	}
	shared_free(table->slots);
	*table = resized;
}

/* It shrinks too, since only its nodes count against onto.cache_size. */
void
pattern_table_reserve(void)
{
	PatternTable *table = &shared.control->patterns;

	if (table->count >= table->capacity / 4 * 3)
		resize(table, Max(2 * table->capacity, FIRST_CAPACITY));
	else if (table->capacity > FIRST_CAPACITY &&
			 table->count < table->capacity / 8)
		resize(table, table->capacity / 2);
}

void
pattern_table_insert(dsa_pointer node)
{
	PatternTable *table = &shared.control->patterns;

	place(table, shared_address(table->slots),
		  (PatternSlot){node_hash(node), node});
	table->count++;
}

/* Closes the gap with each later slot whose search would have ended there. */
void
pattern_table_delete(dsa_pointer node)
{
	PatternTable *table = &shared.control->patterns;
	PatternSlot *slots = shared_address(table->slots);
	Size mask = table->capacity - 1;
	Size gap = home_position(table, node_hash(node));

	while (slots[gap].node != node)
		gap = next_position(table, gap);
	for (Size i = next_position(table, gap); DsaPointerIsValid(slots[i].node);
		 i = next_position(table, i))
	{
		Size displacement = (i - home_position(table, slots[i].hash)) & mask;

		if (displacement >= ((i - gap) & mask))
		{
			slots[gap] = slots[i];
			gap = i;
		}
	}
	slots[gap].node = InvalidDsaPointer;
	table->count--;
}

dsa_pointer
pattern_table_next(Size *position)
{
	const PatternTable *table = &shared.control->patterns;
	const PatternSlot *slots = shared_address(table->slots);
	dsa_pointer node = InvalidDsaPointer;

	while (!DsaPointerIsValid(node) && *position < table->capacity)
		node = slots[(*position)++].node;
	return node;
}
