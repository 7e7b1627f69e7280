/*
 * count_blocks.h
 *	  The table onto.mapped_blocks: supports, in a few bytes each.
 */
#ifndef ONTO_COUNT_BLOCKS_H
#define ONTO_COUNT_BLOCKS_H

#include "utils/snapshot.h"

#include "store/quad.h"

/* So many rows of a table give the quad; or so many more, or fewer. */
typedef struct QuadCount
{
	Quad quad;
	Oid source;
	int64 rows;
} QuadCount;

typedef void (*CountVisitor)(const QuadCount *count, void *argument);

typedef struct CountBlocks CountBlocks;

/* Allocates in the current memory context.  Opens the table when needed. */
extern CountBlocks *count_blocks_open(void);
extern void count_blocks_close(CountBlocks *blocks);

/* Visits the parts of a quad's counts.  With no snapshot, of every version. */
extern void count_blocks_find(CountBlocks *blocks, const Quad *quad,
							  Snapshot snapshot, CountVisitor visit,
							  void *argument);

/* Whether any version has the quad, for many quads in ascending order. */
extern bool count_blocks_mention(CountBlocks *blocks, const Quad *quad);

/* Differences are gathered, and cannot be found until they are written. */
extern void count_blocks_add(CountBlocks *blocks, const QuadCount *difference);
extern void count_blocks_write(CountBlocks *blocks);

/* Visits the sums of a table, or of all, even those that come to zero. */
extern void count_blocks_walk(Oid source, Snapshot snapshot, CountVisitor visit,
							  void *argument);

/* Merges away the counts that cancel, which would keep their terms in use. */
extern void count_blocks_tidy(void);

/* Visits the parts that the snapshot sees, or that are on their way. */
extern void count_blocks_walk_with_rivals(Snapshot latest, CountVisitor visit,
										  void *argument);

#endif /* ONTO_COUNT_BLOCKS_H */
