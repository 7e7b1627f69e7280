/*
 * inference_graph.h
 *	  The named classes, what each is derived from, and how they are used.
 *
 * The graph has no cycles.  Classes that are derived from one another are each
 * derived together with the rest, as the reasoner does it, and share children.
 */
#ifndef ONTO_INFERENCE_GRAPH_H
#define ONTO_INFERENCE_GRAPH_H

#include "owl/world/idmap.h"
#include "owl/world/world.h"

/* Sums over some classes, and the properties that their rules read. */
typedef struct Amount
{
	double classes;
	double facts;
	double updates;
} Amount;

typedef struct InferenceNode
{
	TermId class;
	int vertex;	   /* of the schema, or NO_VERTEX */
	int component; /* shared by the classes of a cycle; -1 without a vertex */

	/* Observed, or stated. */
	double queries;
	double updates;
	double size; /* its asserted members */

	/* Set by inference_graph_link().  The lists are of positions. */
	List *children;
	List *conjuncts; /* those of the children that a rule intersects */
	Amount own;		 /* what deriving it reads, besides its children */
	Amount whole;	 /* the same, with all below it */
	double demand;	 /* the queries for it and for all above it */
} InferenceNode;

typedef struct InferenceGraph
{
	int count;
	InferenceNode *nodes; /* parents come before their children */
	IdMap *by_class;
	bool is_forest; /* no node has two parents */
} InferenceGraph;

/* The nodes, with the counts so far.  The caller may change those, then link.
 */
extern InferenceGraph *inference_graph_observe(World *world);
extern void inference_graph_link(World *world, InferenceGraph *graph);

#endif /* ONTO_INFERENCE_GRAPH_H */
