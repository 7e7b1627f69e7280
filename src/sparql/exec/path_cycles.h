/*
 * path_cycles.h
 *	  Finds which nodes a repeated path leads both to and back from.
 */
#ifndef ONTO_PATH_CYCLES_H
#define ONTO_PATH_CYCLES_H

#include "sparql/exec/path_automaton.h"

typedef struct PathCycles PathCycles;

typedef enum Route
{
	ROUTE_UNKNOWN,
	ROUTE_EXISTS,
	ROUTE_NONE
} Route;

/* For a path with * or + outermost, in a merged scope. */
extern PathCycles *path_cycles_create(GraphReader *reader,
									  const GraphScope *scope,
									  const PropertyPath *path);

/* Explores from the subject until its work, over all calls, is at the limit. */
extern Route path_cycles_route(PathCycles *cycles, TermId subject,
							   TermId object, int64 limit);

extern void path_cycles_end(PathCycles *cycles);

#endif /* ONTO_PATH_CYCLES_H */
