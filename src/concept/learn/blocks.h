/*
 * blocks.h
 *	  The short expressions that refinement puts into longer ones.
 */
#ifndef ONTO_BLOCKS_H
#define ONTO_BLOCKS_H

#include "concept/learn/sketch.h"

#define MAX_BLOCK_LENGTH 9

typedef struct Block
{
	Sketch sketch;
	Bits instances[FLEXIBLE_ARRAY_MEMBER];
} Block;

typedef struct Blocks Blocks;

extern Blocks *blocks_create(const Sample *sample);

/*
 * The Blocks of a length, made on first use.  At that depth, each has other
 * instances than the rest and than all shorter ones.
 */
extern List *blocks_get(Blocks *blocks, int depth, int length);

#endif /* ONTO_BLOCKS_H */
