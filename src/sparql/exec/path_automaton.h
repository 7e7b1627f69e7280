/*
 * path_automaton.h
 *	  A property path as states, and moves along triples between them.
 */
#ifndef ONTO_PATH_AUTOMATON_H
#define ONTO_PATH_AUTOMATON_H

#include "graph/scan.h"
#include "sparql/rows/row.h"

#define START_STATE 0

/* A move along one triple. */
typedef struct PathStep
{
	int target;
	QuadPosition from;
	QuadPosition to;
	Quad constants;
	int excluded_count;
	TermId *excluded; /* predicates */
	GraphScan *scan;
} PathStep;

typedef struct PathState
{
	List *steps;
	List *skips; /* the states that are reached without a step */
} PathState;

typedef struct PathAutomaton
{
	GraphReader *reader;
	const GraphScope *scope;
	List *states;
	int final_state;
} PathAutomaton;

/* Under an outermost * or +, the final state is the start, or skips to it. */
extern void path_automaton_init(PathAutomaton *automaton, GraphReader *reader,
								const GraphScope *scope,
								const PropertyPath *path, bool backwards);
extern void path_automaton_end(PathAutomaton *automaton);

static inline const PathState *
path_state(const PathAutomaton *automaton, int number)
{
	return list_nth(automaton->states, number);
}

/* Starts the step's scan.  "graph" is NO_TERM if the scope is merged. */
static inline void
path_step_seek(const PathStep *step, TermId node, TermId graph)
{
	Quad probe = step->constants;

	probe.id[step->from] = node;
	probe.id[QUAD_GRAPH] = graph;
	graph_scan_seek(step->scan, &probe);
}

static inline bool
path_step_allows(const PathStep *step, const Quad *quad)
{
	for (int i = 0; i < step->excluded_count; i++)
		if (step->excluded[i] == quad->id[QUAD_PREDICATE])
			return false;
	return true;
}

/* Where a path matches a route of no steps. */
typedef enum EmptyRoutes
{
	EMPTY_NOWHERE,
	EMPTY_AT_NODES, /* of the graph: a sequence meets at a variable */
	EMPTY_AT_ANY_TERM
} EmptyRoutes;

extern EmptyRoutes path_empty_routes(const PropertyPath *path);

#endif /* ONTO_PATH_AUTOMATON_H */
