/*
 * graph_merge.h
 *	  Scans a few named graphs, each in its own range of GPOS, as one.
 *
 * Filtering a range of POSG would cost a tenant as much as all tenants have.
 */
#ifndef ONTO_GRAPH_MERGE_H
#define ONTO_GRAPH_MERGE_H

#include "store/quad_table.h"

typedef struct GraphMerge GraphMerge;

/* Of the graphs of a confined table.  NULL where filtering is as good. */
extern GraphMerge *graph_merge_begin(QuadTable *table, const Quad *probe,
									 QuadMask bound, MemoryContext context);

/* As quad_scan_fill(), in the order POSG. */
extern int graph_merge_fill(GraphMerge *merge, Quad *quads, int room);
extern void graph_merge_end(GraphMerge *merge);

#endif /* ONTO_GRAPH_MERGE_H */
