/*
 * keyset.h
 *	  Small sets of 64-bit keys, and how much two of them overlap.
 */
#ifndef ONTO_KEYSET_H
#define ONTO_KEYSET_H

typedef struct KeySet
{
	int64 count;
	uint64 *keys;
} KeySet;

/* Add up to "capacity" keys, in any order and with repeats; then finish. */
extern KeySet keyset_begin(int64 capacity);
extern void keyset_finish(KeySet *set);

static inline void
keyset_add(KeySet *set, uint64 key)
{
	set->keys[set->count++] = key;
}

/* Jaccard's index, from the sizes of two sets; 0 if both are empty. */
static inline double
overlap_of(int64 a, int64 b, int64 common)
{
	return common == 0 ? 0 : (double) common / (double) (a + b - common);
}

extern double keyset_overlap(const KeySet *a, const KeySet *b);

#endif /* ONTO_KEYSET_H */
