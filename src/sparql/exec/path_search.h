/*
 * path_search.h
 *	  Finds the nodes that a property path leads to, each once.
 */
#ifndef ONTO_PATH_SEARCH_H
#define ONTO_PATH_SEARCH_H

#include "graph/scan.h"
#include "sparql/rows/spool.h"

typedef struct PathSearch PathSearch;

extern PathSearch *path_search_create(GraphReader *reader,
									  const GraphScope *scope,
									  const PropertyPath *path, bool backwards);

/* "graph" is NO_TERM if the scope is merged. */
extern void path_search_start(PathSearch *search, TermId node, TermId graph);

/* NO_TERM at the end. */
extern TermId path_search_next(PathSearch *search);

/* Adds each node of the graph from which the path may lead somewhere. */
extern void path_search_origins(PathSearch *search, TermId graph,
								Spool *origins);

/* Whether a term is a subject or an object in the graph. */
extern bool path_search_has_node(PathSearch *search, TermId node, TermId graph);

extern void path_search_end(PathSearch *search);

/* Where a path matches a route of no steps. */
typedef enum EmptyRoutes
{
	EMPTY_NOWHERE,
	EMPTY_AT_NODES, /* of the graph: a sequence meets at a variable */
	EMPTY_AT_ANY_TERM
} EmptyRoutes;

extern EmptyRoutes path_empty_routes(const PropertyPath *path);

#endif /* ONTO_PATH_SEARCH_H */
