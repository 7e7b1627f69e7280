/*
 * named_graphs.h
 *	  The table onto.graphs, which lists the named graphs, empty ones too.
 */
#ifndef ONTO_NAMED_GRAPHS_H
#define ONTO_NAMED_GRAPHS_H

#include "utils/snapshot.h"

#include "store/change.h"

/* Ascending, and palloc'd. */
extern TermId *named_graphs_list(Snapshot snapshot, int *count);
extern bool named_graphs_contain(Snapshot snapshot, TermId graph);

/*
 * Adds the graph, or else keeps it from being dropped until this transaction
 * ends.  Returns whether it was added.
 */
extern bool named_graphs_add(TermId graph, TermHash hash);

/* Waits for those who are adding quads to the graph. */
extern void named_graphs_remove(Snapshot snapshot, TermId graph);

#endif /* ONTO_NAMED_GRAPHS_H */
