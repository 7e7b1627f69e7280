/*
 * keyset.c
 *	  Small sets of 64-bit keys, and how much two of them overlap.
 */
#include "postgres.h"

#include "lib/qunique.h"

#include "tuning/prefetch/keyset.h"

KeySet
keyset_begin(int64 capacity)
{
	return (KeySet){
		0, palloc_extended(capacity * sizeof(uint64), MCXT_ALLOC_HUGE)};
}

static int
compare_keys(const void *a, const void *b)
{
	return (*(const uint64 *) a > *(const uint64 *) b) -
		   (*(const uint64 *) a < *(const uint64 *) b);
}

void
keyset_finish(KeySet *set)
{
	qsort(set->keys, set->count, sizeof(uint64), compare_keys);
	set->count =
		(int64) qunique(set->keys, set->count, sizeof(uint64), compare_keys);
}

double
keyset_overlap(const KeySet *a, const KeySet *b)
{
	int64 common = 0;

	for (int64 i = 0, j = 0; i < a->count && j < b->count;)
	{
		int order = compare_keys(&a->keys[i], &b->keys[j]);

		common += order == 0;
		i += order <= 0;
		j += order >= 0;
	}
	return overlap_of(a->count, b->count, common);
}
