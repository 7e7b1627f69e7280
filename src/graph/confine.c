/*
 * confine.c
 *	  What a reader for a role with graph grants must not depend on, or know.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "graph/confine.h"
#include "graph/state.h"

/* Unlike the table's filter, this has a local id for a graph yet to come. */
static const GraphFilter *
granted_ids(GraphReader *reader)
{
	const GraphSet *set = reader->graphs;
	GraphFilter *ids;

	if (set == NULL || reader->granted_ids != NULL)
		return reader->granted_ids;
	ids = MemoryContextAllocZero(reader->context, graph_filter_size(set));
	if (set->has_default)
		ids->graphs[ids->count++] = DEFAULT_GRAPH;
	for (int i = 0; i < set->count; i++)
	{
		Term name = graph_set_name(set, i);

		CHECK_FOR_INTERRUPTS();
		ids->graphs[ids->count++] = graph_term_id(reader, &name);
	}
	qsort(ids->graphs, ids->count, sizeof(TermId), term_ids_compare);
	return reader->granted_ids = ids;
}

bool
confine_allows(GraphReader *reader, TermId graph)
{
	return graph_filter_passes(granted_ids(reader), graph);
}

bool
graph_sees_default(const GraphReader *reader)
{
	return graph_set_contains(reader->graphs, NULL);
}

static void
drop_hidden_graphs(GraphReader *reader, GraphScope *scope)
{
	TermId *kept;
	int count = 0;

	while (count < scope->count && confine_allows(reader, scope->graphs[count]))
		count++;
	if (count == scope->count)
		return;
	kept = MemoryContextAlloc(reader->context, scope->count * sizeof(TermId));
	count = 0;
	for (int i = 0; i < scope->count; i++)
	{
		if (confine_allows(reader, scope->graphs[i]))
			kept[count++] = scope->graphs[i];
	}
	scope->graphs = kept;
	scope->count = count;
}

GraphScope
confine_scope(GraphReader *reader, GraphScope scope)
{
	const GraphSet *set = reader->graphs;

	if (set != NULL && !scope.every)
		drop_hidden_graphs(reader, &scope);
	else if (set != NULL && set->count + set->has_default <= MAX_LISTED_GRANTS)
	{
		const GraphFilter *granted = granted_ids(reader);
		int skipped = set->has_default && !scope.merged;

		scope.every = false;
		scope.graphs = granted->graphs + skipped;
		scope.count = granted->count - skipped;
	}
	return scope;
}

bool
confine_list_changes(GraphReader *reader, const CachePin *pin,
					 ChangedQuads *quads)
{
	int kept = 0;

	if (!cache_list_changes(&reader->view, pin, quads))
		return false;
	for (int i = 0; i < quads->count; i++)
	{
		if (confine_allows(reader, quads->items[i].change.id[QUAD_GRAPH]))
			quads->items[kept++] = quads->items[i];
	}
	quads->count = kept;
	return true;
}

const TermId *
confine_names(GraphReader *reader, int *count)
{
	const GraphFilter *granted = granted_ids(reader);
	TermId *names =
		MemoryContextAlloc(reader->context, granted->count * sizeof(TermId));

	*count = 0;
	for (int i = reader->graphs->has_default; i < granted->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (graph_exists(reader, granted->graphs[i]))
			names[(*count)++] = granted->graphs[i];
	}
	return names;
}

bool
confine_lacks(GraphReader *reader, QuadPosition position, TermId id)
{
	Quad probe = {0};
	QuadScan *scan;
	bool found;

	if (term_id_is_local(id) || reader->graphs == NULL || id == NO_TERM)
		return term_id_is_local(id);
	probe.id[position] = id;
	scan = quad_scan_begin(reader->quads, &probe, QUAD_BIT(position));
	found = quad_scan_next(scan, &probe);
	quad_scan_end(scan);
	return !found;
}

bool
graph_knows(GraphReader *reader, TermId id)
{
	for (int position = 0; position < QUAD_WIDTH; position++)
	{
		if (!confine_lacks(reader, (QuadPosition) position, id))
			return true;
	}
	return false;
}

List *
confine_terms(GraphReader *reader, List *terms)
{
	ListCell *cell;

	if (reader->graphs == NULL)
		return terms;
	foreach (cell, terms)
	{
		if (!graph_knows(reader, graph_term_id(reader, lfirst(cell))))
			terms = foreach_delete_current(terms, cell);
	}
	return terms;
}
