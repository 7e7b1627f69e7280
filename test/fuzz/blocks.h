/*
 * blocks.h
 *	  Hands an input to each decoder of blocks, as if its checksum were right.
 */
#ifndef ONTO_FUZZ_BLOCKS_H
#define ONTO_FUZZ_BLOCKS_H

#include "base/slice.h"

extern void run_blocks(Slice input);

#endif /* ONTO_FUZZ_BLOCKS_H */
