/*
 * update_graphs.c
 *	  The operations on whole graphs: CLEAR, DROP, CREATE, ADD, MOVE and COPY.
 *
 * They can fail only on whether a graph exists, which is checked before any
 * change.  So SILENT needs no subtransaction.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/scan.h"
#include "sparql/update/update_operations.h"
#include "store/writer.h"

#define SILENT_HINT "Add SILENT to ignore this."

/* False if the graph is absent and the operation is silent. */
static bool
require_graph(GraphReader *reader, const Term *graph, bool silent)
{
	if (graph == NULL || graph_exists(reader, graph_term_id(reader, graph)))
		return true;
	if (!silent)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("graph %s does not exist", term_describe(graph)),
						errhint(SILENT_HINT)));
	return false;
}

static void
create_graph(QuadWriter *writer, const UpdateOperation *operation)
{
	if (!quad_writer_create_graph(writer, operation->graph) &&
		!operation->silent)
		ereport(ERROR, (errcode(ERRCODE_DUPLICATE_OBJECT),
						errmsg("graph %s already exists",
							   term_describe(operation->graph)),
						errhint(SILENT_HINT)));
}

/* The default graph always exists. */
static void
empty_graph(QuadWriter *writer, const Term *graph, bool drops)
{
	if (drops && graph != NULL)
		quad_writer_drop_graph(writer, graph);
	else
		quad_writer_clear_graph(writer, graph);
}

static void
empty_targets(GraphReader *reader, QuadWriter *writer,
			  const UpdateOperation *operation)
{
	bool drops = operation->kind == UPDATE_DROP;
	UpdateTarget target = operation->target;
	const TermId *graphs = NULL;
	int count = 0;

	if (target == TARGET_NAMED || target == TARGET_ALL)
		graphs = graph_names(reader, &count);
	if (target == TARGET_DEFAULT ||
		(target == TARGET_ALL && graph_sees_default(reader)))
		empty_graph(writer, NULL, drops);
	if (target == TARGET_GRAPH &&
		require_graph(reader, operation->graph, operation->silent))
		empty_graph(writer, operation->graph, drops);
	for (int i = 0; i < count; i++)
	{
		Term graph = graph_term(reader, graphs[i]);

		CHECK_FOR_INTERRUPTS();
		empty_graph(writer, &graph, drops);
	}
}

static void
add_triples(GraphReader *reader, QuadWriter *writer, const Term *source,
			const Term *destination)
{
	TermId graph = source ? graph_term_id(reader, source) : DEFAULT_GRAPH;
	GraphScope scope = {.merged = true, .count = 1, .graphs = &graph};
	Quad anything = {{NO_TERM}};
	GraphScan *scan = graph_scan_open(reader, &scope, &anything);
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "SPARQL quad", ALLOCSET_DEFAULT_SIZES);
	const Quad *quads;
	int count;

	graph_scan_seek(scan, &anything);
	while ((count = graph_scan_next(scan, &quads)) > 0)
		for (const Quad *quad = quads; quad < quads + count; quad++)
		{
			MemoryContext caller = MemoryContextSwitchTo(scratch);
			Term subject = graph_term(reader, quad->id[QUAD_SUBJECT]);
			Term predicate = graph_term(reader, quad->id[QUAD_PREDICATE]);
			Term object = graph_term(reader, quad->id[QUAD_OBJECT]);

			quad_writer_add(writer, &subject, &predicate, &object, destination);
			MemoryContextSwitchTo(caller);
			MemoryContextReset(scratch);
		}
	graph_scan_close(scan);
}

static bool
same_graph(const Term *a, const Term *b)
{
	return a == NULL || b == NULL ? a == b : term_equal(a, b);
}

static void
transfer_graph(GraphReader *reader, QuadWriter *writer,
			   const UpdateOperation *operation)
{
	const Term *source = operation->source;
	const Term *destination = operation->graph;

	if (same_graph(source, destination) ||
		!require_graph(reader, source, operation->silent))
		return;
	if (destination != NULL)
		quad_writer_create_graph(writer, destination);
	if (operation->kind != UPDATE_ADD)
		quad_writer_clear_graph(writer, destination);
	add_triples(reader, writer, source, destination);
	if (operation->kind == UPDATE_MOVE)
		empty_graph(writer, source, true);
}

int64
update_graphs(const UpdateOperation *operation)
{
	GraphReader *reader = graph_open();
	QuadWriter *writer = quad_writer_begin();

	if (operation->kind == UPDATE_CREATE)
		create_graph(writer, operation);
	else if (operation->kind == UPDATE_CLEAR || operation->kind == UPDATE_DROP)
		empty_targets(reader, writer, operation);
	else
		transfer_graph(reader, writer, operation);
	graph_close(reader);
	return quad_writer_finish(writer);
}
