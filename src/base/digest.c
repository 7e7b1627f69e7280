/*
 * digest.c
 *	  Hashes, by xxHash.
 *
 * It is compiled in.  Other modules export copies of it, and calls to a shared
 * library would go to whichever copy the server had loaded first.
 */
#include "postgres.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/digest.h"

Digest
digest_of(Slice bytes, uint64 seed)
{
	XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data, bytes.length, seed);

	return (Digest){hash.high64, hash.low64};
}

uint64
digest_short(const void *data, Size size, uint64 seed)
{
	return XXH3_64bits_withSeed(data, size, seed);
}
