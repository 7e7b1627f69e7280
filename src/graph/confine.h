/*
 * confine.h
 *	  What a reader for a role with graph grants must not depend on, or know.
 *
 * Its QuadTable gives no quad of another graph, and its CacheView no entry of
 * a reader with other graphs.  That is enough for right answers.  The rest is
 * here: an entry that a write to a hidden graph invalidates would tell of that
 * write, and the dictionary has the terms of all graphs.
 *
 * Private to this folder.  For other readers these functions change nothing.
 */
#ifndef ONTO_CONFINE_H
#define ONTO_CONFINE_H

#include "cache/outdated.h"
#include "graph/scan.h"

/* A reader with more graphs than this depends on all graphs. */
#define MAX_LISTED_GRANTS 64

/* DEFAULT_GRAPH, or a graph_term_id(). */
extern bool confine_allows(GraphReader *reader, TermId graph);

/* The same quads, if possible from a list of graphs of which none is hidden. */
extern GraphScope confine_scope(GraphReader *reader, GraphScope scope);

/* As cache_list_changes(), without those in hidden graphs. */
extern bool confine_list_changes(GraphReader *reader, const CachePin *pin,
								 ChangedQuads *quads);

/* As graph_names(), for a confined reader. */
extern const TermId *confine_names(GraphReader *reader, int *count);

/* Whether the reader can be sure that no quad has the id in that position. */
extern bool confine_lacks(GraphReader *reader, QuadPosition position,
						  TermId id);

/* Of a List of stored Terms, those that graph_knows(). */
extern List *confine_terms(GraphReader *reader, List *terms);

#endif /* ONTO_CONFINE_H */
