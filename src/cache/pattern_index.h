/*
 * pattern_index.h
 *	  The patterns that entries depend on, and when each last changed.
 *
 * Every function here needs CacheLock, exclusively.
 */
#ifndef ONTO_PATTERN_INDEX_H
#define ONTO_PATTERN_INDEX_H

#include "cache/shared.h"

/* What a pattern without a label adds to the bytes used. */
extern Size pattern_index_row_size(void);

/* Returns the pattern's node, with a new reference.  Memory may run out. */
extern dsa_pointer pattern_index_acquire(Space *space,
										 const Dependency *dependency);
extern void pattern_index_release(dsa_pointer pointer);

extern void pattern_index_apply(Space *space, const Change *changes, int count,
								Tick tick);

static inline Tick
pattern_changed_at(PatternNode *node)
{
	return pg_atomic_read_u64(&node->changed_at);
}

#endif /* ONTO_PATTERN_INDEX_H */
