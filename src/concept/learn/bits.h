/*
 * bits.h
 *	  Sets of small numbers as plain bit arrays, and a memory of such sets.
 *
 * A size counts bits.  Those beyond it in the last word are zero.
 */
#ifndef ONTO_BITS_H
#define ONTO_BITS_H

#include "port/pg_bitutils.h"

typedef uint64 Bits;

#define BITS_PER_WORD 64

static inline int
bits_words(int size)
{
	return (size + BITS_PER_WORD - 1) / BITS_PER_WORD;
}

static inline Size
bits_bytes(int size)
{
	return bits_words(size) * sizeof(Bits);
}

static inline void
bits_add_if(Bits *set, uint32 number, bool condition)
{
	set[number / BITS_PER_WORD] |= (Bits) condition << number % BITS_PER_WORD;
}

static inline bool
bits_contain(const Bits *set, uint32 number)
{
	return (set[number / BITS_PER_WORD] >> number % BITS_PER_WORD) & 1;
}

static inline void
bits_complement(Bits *set, int size)
{
	for (int i = 0; i < bits_words(size); i++)
		set[i] = ~set[i];
	if (size % BITS_PER_WORD != 0)
		set[size / BITS_PER_WORD] &= ((Bits) 1 << size % BITS_PER_WORD) - 1;
}

static inline void
bits_fill(Bits *set, int size, bool full)
{
	memset(set, 0, bits_bytes(size));
	if (full)
		bits_complement(set, size);
}

/* The intersection, or else the union. */
static inline void
bits_join(Bits *result, const Bits *a, const Bits *b, int size, bool intersect)
{
	for (int i = 0; i < bits_words(size); i++)
		result[i] = intersect ? a[i] & b[i] : a[i] | b[i];
}

/* Of the members that are in "mask" too. */
static inline uint64
bits_hash(const Bits *set, const Bits *mask, int size, uint64 hash)
{
	for (int i = 0; i < bits_words(size); i++)
	{
		hash = (hash ^ (set[i] & mask[i])) * UINT64CONST(0x9E3779B97F4A7C15);
		hash = (hash ^ hash >> 32) * UINT64CONST(0xD6E8FEB86659FD93);
		hash ^= hash >> 32;
	}
	return hash;
}

/*
 * The shortest expression's length for each set, by its hash.  The size is
 * fixed, and a set that is pushed out is merely tried again.
 */
typedef struct Seen
{
	uint64 *slots; /* a hash, with the length as its lowest byte */
	int shift;
} Seen;

static inline Seen
seen_create(int log_slots)
{
	return (Seen){palloc0(sizeof(uint64) << log_slots), 64 - log_slots};
}

/* Returns whether the set is new, or was known only at a greater length. */
static inline bool
seen_add(Seen *seen, uint64 hash, int length)
{
	uint64 *slot = &seen->slots[hash >> seen->shift];
	uint64 entry = (hash & ~UINT64CONST(0xFF)) | length;

	if (*slot != 0 && *slot >> 8 == entry >> 8 && *slot <= entry)
		return false;
	*slot = entry;
	return true;
}

#endif /* ONTO_BITS_H */
