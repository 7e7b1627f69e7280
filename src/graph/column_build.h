/*
 * column_build.h
 *	  Reads one predicate from the store, and sorts its pairs both ways.
 */
#ifndef ONTO_COLUMN_BUILD_H
#define ONTO_COLUMN_BUILD_H

#include "cache/outdated.h"
#include "graph/column.h"

/*
 * The pairs by subject, the pairs by object, and a PairIndex for each, in one
 * allocation of column_size().  NULL if there are more pairs than "limit".
 */
extern void *column_build(GraphReader *reader, const GraphScope *scope,
						  TermId predicate, int64 limit, int64 *count);

/* The same, from a column that differs at most in the changed quads. */
extern void *column_patch(GraphReader *reader, const GraphScope *scope,
						  const Column *old, const ChangedQuads *changes,
						  int64 *count);

extern Size column_size(int64 count);

#endif /* ONTO_COLUMN_BUILD_H */
