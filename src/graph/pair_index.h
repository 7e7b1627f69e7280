/*
 * pair_index.h
 *	  Finds a key among sorted pairs in about two reads of memory.
 *
 * Ids are dense, so the span of the keys is cut into equal buckets, and the
 * index has the start of each.  Keys that bunch are left to binary search.
 */
#ifndef ONTO_PAIR_INDEX_H
#define ONTO_PAIR_INDEX_H

#include "graph/column.h"

#define PAIRS_PER_BUCKET 4

typedef struct PairIndex
{
	TermId lowest;
	TermId highest;
	int shift; /* from a key's distance above the lowest to its bucket */
	int64 starts[FLEXIBLE_ARRAY_MEMBER];
} PairIndex;

extern Size pair_index_size(int64 count);
extern void pair_index_build(PairIndex *index, const TermPair *pairs,
							 int64 count);

static inline const int64 *
pair_index_bucket(const PairIndex *index, TermId key)
{
	if (key < index->lowest || key > index->highest)
		return NULL;
	return &index->starts[(int64) (key - index->lowest) >> index->shift];
}

/* Has the processor fetch what finding these keys will read, all at once. */
extern void pair_index_prefetch(const PairIndex *index, const TermPair *pairs,
								IdSeries keys);

/* The first pair at or after the wanted one, or one with another key. */
static inline const TermPair *
pair_index_find(const PairIndex *index, const TermPair *pairs, TermPair wanted)
{
	const int64 *bucket = pair_index_bucket(index, wanted.key);

	if (bucket == NULL)
		return pairs;
	return column_find_pair(pairs + bucket[0], bucket[1] - bucket[0],
							wanted.key, wanted.value);
}

#endif /* ONTO_PAIR_INDEX_H */
