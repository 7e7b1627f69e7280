/*
 * graph_filter.h
 *	  Keeps the quads of some graphs, for a confined QuadTable.
 */
#ifndef ONTO_GRAPH_FILTER_H
#define ONTO_GRAPH_FILTER_H

#include "utils/snapshot.h"

#include "store/graph_set.h"
#include "store/quad.h"

/* The ids of those graphs of a set that have one, ascending. */
typedef struct GraphFilter
{
	int count;
	TermId graphs[FLEXIBLE_ARRAY_MEMBER];
} GraphFilter;

static inline Size
graph_filter_size(const GraphSet *set)
{
	return offsetof(GraphFilter, graphs) + (set->count + 1) * sizeof(TermId);
}

/* Lock onto.quads first. */
extern GraphFilter *graph_filter_create(const GraphSet *set, Snapshot snapshot);

/* A NULL filter passes everything. */
static inline bool
graph_filter_passes(const GraphFilter *filter, TermId graph)
{
	return filter == NULL || bsearch(&graph, filter->graphs, filter->count,
									 sizeof(TermId), term_ids_compare) != NULL;
}

/* Moves those that pass to the front, and returns how many they are. */
extern int graph_filter_apply(const GraphFilter *filter, Quad *quads,
							  int count);

#endif /* ONTO_GRAPH_FILTER_H */
