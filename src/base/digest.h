/*
 * digest.h
 *	  128-bit hashes.  They are stored in an index, so the function is fixed.
 */
#ifndef ONTO_DIGEST_H
#define ONTO_DIGEST_H

#include <xxhash.h>

#include "base/slice.h"

typedef struct Digest
{
	uint64 high;
	uint64 low;
} Digest;

static inline Digest
digest_of(Slice bytes, uint64 seed)
{
	XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data, bytes.length, seed);

	return (Digest){hash.high64, hash.low64};
}

static inline bool
digest_equal(Digest a, Digest b)
{
	return a.high == b.high && a.low == b.low;
}

#endif /* ONTO_DIGEST_H */
