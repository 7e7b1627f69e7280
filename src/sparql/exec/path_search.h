/*
 * path_search.h
 *	  Finds the nodes that a property path leads to, each once.
 */
#ifndef ONTO_PATH_SEARCH_H
#define ONTO_PATH_SEARCH_H

#include "sparql/exec/path_automaton.h"
#include "sparql/rows/spool.h"

typedef struct PathSearch PathSearch;

extern PathSearch *path_search_create(GraphReader *reader,
									  const GraphScope *scope,
									  const PropertyPath *path, bool backwards);

/* "graph" is NO_TERM if the scope is merged. */
extern void path_search_start(PathSearch *search, TermId node, TermId graph);

/* NO_TERM at the end. */
extern TermId path_search_next(PathSearch *search);

/* The same; but also NO_TERM once the search's work has reached the limit. */
extern TermId path_search_next_within(PathSearch *search, int64 limit);

/* Counts probes and triples, over all starts. */
extern int64 path_search_work(const PathSearch *search);

/* Whether the search since the last start has ended, or has given a node. */
extern bool path_search_is_over(const PathSearch *search);
extern bool path_search_has_reached(const PathSearch *search, TermId node);

/*
 * Finds each node of the graph from which the path may lead somewhere, and adds
 * it to the spool if there is one.  They can be tested until the next start.
 */
extern void path_search_origins(PathSearch *search, TermId graph,
								Spool *origins);
extern bool path_search_has_origin(const PathSearch *search, TermId node);

/* Whether a term is a subject or an object in the graph. */
extern bool path_search_has_node(PathSearch *search, TermId node, TermId graph);

extern void path_search_end(PathSearch *search);

#endif /* ONTO_PATH_SEARCH_H */
