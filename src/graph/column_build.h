/*
 * column_build.h
 *	  Reads one predicate from the B-trees, and sorts its pairs both ways.
 */
#ifndef ONTO_COLUMN_BUILD_H
#define ONTO_COLUMN_BUILD_H

#include "graph/column.h"

/*
 * One palloc'd array: "count" pairs by subject, then as many by object.  NULL
 * if there are more than "limit".
 */
extern TermPair *column_build(GraphReader *reader, const GraphScope *scope,
							  TermId predicate, int64 limit, int64 *count);

#endif /* ONTO_COLUMN_BUILD_H */
