/*
 * leftovers.c
 *	  Triples that an update deletes, and that the union of the graphs keeps.
 *
 * A copy counts if a named graph has it both before the deletion and after the
 * whole request.  So moving a triple into a graph gives no notice, and neither
 * does deleting the copies in a later operation.
 */
#include "postgres.h"

#include "graph/scan.h"
#include "sparql/rows/spool.h"
#include "sparql/update/leftovers.h"

struct Leftovers
{
	Spool *copies;	 /* quads of named graphs */
	GraphScan *scan; /* during a watch */
};

static GraphScan *
scan_named_graphs(GraphReader *reader)
{
	static const GraphScope all_named = {.every = true};

	return graph_scan_open(reader, &all_named, &(Quad){0});
}

Leftovers *
leftovers_create(void)
{
	Leftovers *leftovers = palloc0(sizeof(Leftovers));

	leftovers->copies = spool_create(QUAD_WIDTH);
	return leftovers;
}

void
leftovers_begin_watch(Leftovers *leftovers, GraphReader *reader)
{
	leftovers->scan = scan_named_graphs(reader);
}

void
leftovers_watch(Leftovers *leftovers, const Quad *triple)
{
	const Quad *quads;
	int count;

	graph_scan_seek(leftovers->scan, triple);
	while ((count = graph_scan_next(leftovers->scan, &quads)) > 0)
	{
		for (int i = 0; i < count; i++)
			spool_add(leftovers->copies, quads[i].id);
	}
}

void
leftovers_end_watch(Leftovers *leftovers)
{
	graph_scan_close(leftovers->scan);
	leftovers->scan = NULL;
}

static bool
find_survivor(GraphReader *reader, Spool *copies, Quad *copy)
{
	GraphScan *scan = scan_named_graphs(reader);
	const TermId *ids;
	const Quad *quads;
	bool found = false;

	spool_rewind(copies);
	while (!found && (ids = spool_next(copies)) != NULL)
	{
		memcpy(copy->id, ids, sizeof(copy->id));
		graph_scan_seek(scan, copy);
		found = graph_scan_next(scan, &quads) > 0;
	}
	graph_scan_close(scan);
	return found;
}

static char *
describe(GraphReader *reader, const Quad *quad, QuadPosition position)
{
	Term term = graph_term(reader, quad->id[position]);

	return term_describe(&term);
}

static void
report_survivor(Spool *copies)
{
	GraphReader *reader = graph_open();
	Quad copy;

	if (find_survivor(reader, copies, &copy))
		ereport(
			NOTICE,
			(errmsg("deleted triples remain in named graphs"),
			 errdetail("Queries still see them, since onto.union_default_graph "
					   "is on. Graph %s has %s %s %s.",
					   describe(reader, &copy, QUAD_GRAPH),
					   describe(reader, &copy, QUAD_SUBJECT),
					   describe(reader, &copy, QUAD_PREDICATE),
					   describe(reader, &copy, QUAD_OBJECT)),
			 errhint("Without GRAPH, DELETE changes only the default graph. "
					 "Add DELETE WHERE { GRAPH ?g { ... } }.")));
	graph_close(reader);
}

void
leftovers_report(Leftovers *leftovers)
{
	if (spool_count(leftovers->copies) > 0)
		report_survivor(leftovers->copies);
	spool_free(leftovers->copies);
	pfree(leftovers);
}
