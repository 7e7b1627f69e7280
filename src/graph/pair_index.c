/*
 * pair_index.c
 *	  Builds the index of sorted pairs.
 */
#include "postgres.h"

#include "graph/pair_index.h"

static int64
bucket_count(int64 count)
{
	return count / PAIRS_PER_BUCKET + 1;
}

Size
pair_index_size(int64 count)
{
	return offsetof(PairIndex, starts) +
		   (bucket_count(count) + 1) * sizeof(int64);
}

void
pair_index_build(PairIndex *index, const TermPair *pairs, int64 count)
{
	int64 buckets = bucket_count(count);
	int64 filled = 0;

	*index = (PairIndex){NO_TERM, NO_TERM, 0};
	if (count > 0)
		*index = (PairIndex){pairs[0].key, pairs[count - 1].key, 0};
	while ((int64) (index->highest - index->lowest) >> index->shift >= buckets)
		index->shift++;
	for (int64 i = 0; i < count; i++)
	{
		int64 bucket = (int64) (pairs[i].key - index->lowest) >> index->shift;

		while (filled <= bucket)
			index->starts[filled++] = i;
	}
	while (filled <= buckets)
		index->starts[filled++] = count;
}

void
pair_index_prefetch(const PairIndex *index, const TermPair *pairs,
					IdSeries keys)
{
	for (int i = 0; i < keys.count; i++)
	{
		const int64 *bucket = pair_index_bucket(index, id_series_nth(keys, i));

		if (bucket != NULL)
			__builtin_prefetch(pairs + (bucket[0] + bucket[1]) / 2);
	}
}
