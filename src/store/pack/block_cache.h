/*
 * block_cache.h
 *	  Checked and decompressed blocks, in shared memory.
 */
#ifndef ONTO_BLOCK_CACHE_H
#define ONTO_BLOCK_CACHE_H

#include "port/atomics.h"

#include "store/pack/block_table.h"

/*
 * A block in place.  It takes no lock, so the bytes may be overwritten at any
 * time: copy what is needed, and then ask whether it was intact.
 */
typedef struct CachedBlock
{
	Slice bytes;
	pg_atomic_uint32 *lap; /* of its segment */
	uint32 seen_lap;
} CachedBlock;

extern bool block_cache_find(BlockAddress address, CachedBlock *block);

static inline bool
cached_block_was_intact(const CachedBlock *block)
{
	pg_read_barrier();
	return pg_atomic_read_u32(block->lap) == block->seen_lap;
}

/* Does nothing if the block is very large, or there is no shared memory. */
extern void block_cache_add(BlockAddress address, Slice bytes);

/* Overwrites every block. */
extern void block_cache_wipe(void);

#endif /* ONTO_BLOCK_CACHE_H */
