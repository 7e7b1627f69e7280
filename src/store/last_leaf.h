/*
 * last_leaf.h
 *	  Appends entries to a B-tree on onto.quads, many at a time.
 */
#ifndef ONTO_LAST_LEAF_H
#define ONTO_LAST_LEAF_H

#include "utils/relcache.h"

#include "store/quad_entry.h"

/*
 * The keys must ascend strictly.  If they lie beyond all in the index, appends
 * as many entries as its last leaf has room for, and returns their number.
 * "greatest" is set to the greatest key that was there, if one was seen.
 */
extern int last_leaf_append(Relation index, QuadEntry *entries, int count,
							QuadEntry *greatest);

#endif /* ONTO_LAST_LEAF_H */
