/*
 * path_ends.h
 *	  Tests whether a path leads from one given node to another.
 */
#ifndef ONTO_PATH_ENDS_H
#define ONTO_PATH_ENDS_H

#include "graph/scan.h"
#include "sparql/exec/operator.h"

typedef struct PathEnds PathEnds;

extern PathEnds *path_ends_create(Run *run, const GraphScope *scope,
								  const PropertyPath *path);

/* "graph" is NO_TERM if the scope is merged. */
extern bool path_ends_meet(PathEnds *ends, TermId subject, TermId object,
						   TermId graph);

extern void path_ends_free(PathEnds *ends);

#endif /* ONTO_PATH_ENDS_H */
