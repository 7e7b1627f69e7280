/*
 * digest.h
 *	  128-bit hashes.  They are stored in an index, so the function is fixed.
 */
#ifndef ONTO_DIGEST_H
#define ONTO_DIGEST_H

#include "base/slice.h"

typedef struct Digest
{
	uint64 high;
	uint64 low;
} Digest;

extern Digest digest_of(Slice bytes, uint64 seed);

/* 64 bits, for tables in memory. */
extern uint64 digest_short(const void *data, Size size, uint64 seed);

static inline bool
digest_equal(Digest a, Digest b)
{
	return a.high == b.high && a.low == b.low;
}

#endif /* ONTO_DIGEST_H */
