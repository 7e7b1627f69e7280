/*
 * triple_plan.h
 *	  Plans the scan behind onto.triples.
 */
#ifndef ONTO_TRIPLE_PLAN_H
#define ONTO_TRIPLE_PLAN_H

#include "foreign/fdwapi.h"

/* The plan's fdw_private has these integers in a list, and triple_readers(). */
enum
{
	PLAN_DECODED,		/* the QuadMask of the columns that are used */
	PLAN_BOUND,			/* and of those that have a key */
	PLAN_DEFAULT_GRAPH, /* whether that is among the graph's keys */
	PLAN_POSITIONS		/* from here on, that of each of fdw_exprs */
};

extern void triple_plan_methods(FdwRoutine *methods);

#endif /* ONTO_TRIPLE_PLAN_H */
