/*
 * graph_set.h
 *	  The graphs to which a role is confined, by name.
 *
 * A graph may be granted before it exists, and its id may change with an
 * erasure, so a set holds no ids.  Wherever one is passed, NULL stands for the
 * whole store.
 */
#ifndef ONTO_GRAPH_SET_H
#define ONTO_GRAPH_SET_H

#include "nodes/pg_list.h"

#include "rdf/term.h"

/* One piece of memory. */
typedef struct GraphSet
{
	Size size;
	uint64 fingerprint; /* of its graphs alone; never 0 */
	bool has_default;
	int count;						   /* of the named graphs */
	int starts[FLEXIBLE_ARRAY_MEMBER]; /* of their IRIs, which follow, sorted */
} GraphSet;

/* From a List of C strings, in which NULL is the default graph. */
extern GraphSet *graph_set_create(List *iris);
extern GraphSet *graph_set_copy(const GraphSet *set);

/* It points into the set. */
extern Term graph_set_name(const GraphSet *set, int number);

/* A NULL graph is the default graph. */
extern bool graph_set_contains(const GraphSet *set, const Term *graph);

static inline uint64
graph_set_fingerprint(const GraphSet *set)
{
	return set != NULL ? set->fingerprint : 0;
}

#endif /* ONTO_GRAPH_SET_H */
