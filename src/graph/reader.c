/*
 * reader.c
 *	  One call's view of the store: a snapshot, its graphs and its prefixes.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "graph/confine.h"
#include "graph/memo.h"
#include "graph/object.h"
#include "graph/speculation.h"
#include "graph/state.h"
#include "store/access.h"
#include "store/named_graphs.h"
#include "store/prefixes.h"

static void
join_cache(GraphReader *reader)
{
	reader->mode = (CacheMode) setting_cache;
	if (reader->mode != CACHE_MODE_OFF &&
		!cache_view_open(&reader->view, reader->snapshot,
						 quad_table_relation(reader->quads),
						 reader_audience(reader)))
		reader->mode = CACHE_MODE_OFF;
	reader->settings =
		(reader->options.union_default_graph ? KEY_UNION_DEFAULT_GRAPH : 0) |
		(reader->options.inference ? KEY_INFERENCE : 0) |
		(reader->options.infer_hierarchy ? KEY_INFER_HIERARCHY : 0) |
		(reader->options.stored_successors_only ? KEY_STORED_SUCCESSORS : 0) |
		(reader->mode == CACHE_MODE_EXACT ? KEY_EXACT : 0);
}

ReadOptions
graph_session_options(void)
{
	return (ReadOptions){GetUserId(), setting_inference,
						 setting_union_default_graph,
						 setting_inference && setting_infer_hierarchy,
						 !setting_implied_successors};
}

const ReadOptions *
graph_options(const GraphReader *reader)
{
	return &reader->options;
}

GraphReader *
graph_open(void)
{
	ReadOptions options = graph_session_options();

	return graph_open_with(&options);
}

static GraphReader *
create_reader(const ReadOptions *options)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache reader", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	GraphReader *reader = palloc0(sizeof(GraphReader));

	reader->graphs = access_graphs(options->role, ACL_SELECT);
	reader->options = *options;
	reader->context = context;
	reader->snapshot = RegisterSnapshot(GetActiveSnapshot());
	reader->quads = quad_table_open(reader->snapshot);
	quad_table_confine(reader->quads, reader->graphs);
	reader->dictionary = dictionary_open();
	reader->quad_count = -1;
	join_cache(reader);
	MemoryContextSwitchTo(caller);
	return reader;
}

GraphReader *
graph_open_with(const ReadOptions *options)
{
	GraphReader *reader = create_reader(options);

	/* Open application objects depend on whatever this reader reads. */
	reader->object_serial = objects_note_reader();
	if (reader->object_serial != 0)
		memo_begin(reader);
	return reader;
}

GraphReader *
graph_open_speculative(void)
{
	ReadOptions options = graph_session_options();
	GraphReader *reader;

	options.uncounted = true;
	reader = create_reader(&options);
	reader->is_speculative = true;
	return reader;
}

void
graph_close(GraphReader *reader)
{
	if (reader->object_serial != 0 && reader->mode != CACHE_MODE_OFF &&
		!reader->has_uncommitted_id)
	{
		while (reader->recording->outer != NULL)
			memo_abandon(reader);
		objects_note_reads(reader->object_serial, &reader->view,
						   reader->recording->dependencies);
	}
	dictionary_close(reader->dictionary);
	quad_table_close(reader->quads);
	UnregisterSnapshot(reader->snapshot);
	MemoryContextDelete(reader->context);
}

const TermId *
graph_names(GraphReader *reader, int *count)
{
	if (reader->graphs != NULL)
		return confine_names(reader, count);
	depend_on_graph(reader, reader_dependencies(reader), NO_TERM);
	if (reader->named_graphs == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(reader->context);

		reader->named_graphs =
			named_graphs_list(reader->snapshot, &reader->named_graph_count);
		MemoryContextSwitchTo(caller);
	}
	*count = reader->named_graph_count;
	return reader->named_graphs;
}

bool
graph_exists(GraphReader *reader, TermId graph)
{
	if (!confine_allows(reader, graph))
		return false;
	depend_on_graph(reader, reader_dependencies(reader), graph);
	return !term_id_is_local(graph) &&
		   named_graphs_contain(reader->snapshot, graph);
}

bool
graph_prefix(GraphReader *reader, Slice name, Slice *iri)
{
	bool found;

	depend_on_prefix(reader, reader_dependencies(reader), &name);
	PushActiveSnapshot(reader->snapshot);
	found = prefixes_find(name, iri);
	PopActiveSnapshot();
	return found;
}

List *
graph_prefixes(GraphReader *reader)
{
	List *prefixes;

	depend_on_prefix(reader, reader_dependencies(reader), NULL);
	PushActiveSnapshot(reader->snapshot);
	prefixes = prefixes_list();
	PopActiveSnapshot();
	return prefixes;
}
