/*
 * dump.h
 *	  Walks the stored quads in order, for writing them out.
 */
#ifndef ONTO_DUMP_H
#define ONTO_DUMP_H

#include "store/quad.h"

typedef struct Dump Dump;

typedef struct DumpItem
{
	const Term *graph;	 /* NULL for the default graph */
	const Term *subject; /* NULL, as the next two, for an empty named graph */
	const Term *predicate;
	const Term *object;
} DumpItem;

/*
 * Every graph, or else the one given, NULL being the default graph.  Checks
 * the right to read, and sorts what the user sees in the active snapshot.
 */
extern Dump *dump_begin(bool every_graph, const Term *graph);

/*
 * Grouped by graph, the default graph first, then by subject and by predicate.
 * The item is valid until the next call.
 */
extern bool dump_next(Dump *dump, DumpItem *item);
extern void dump_end(Dump *dump);

#endif /* ONTO_DUMP_H */
