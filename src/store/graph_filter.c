/*
 * graph_filter.c
 *	  Keeps the quads of some graphs, for a confined QuadTable.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "store/dictionary.h"
#include "store/graph_filter.h"

GraphFilter *
graph_filter_create(const GraphSet *set, Snapshot snapshot)
{
	GraphFilter *filter = palloc0(graph_filter_size(set));
	Dictionary *dictionary;

	if (set->has_default)
		filter->graphs[filter->count++] = DEFAULT_GRAPH;
	PushActiveSnapshot(snapshot);
	dictionary = dictionary_open();
	PopActiveSnapshot();
	for (int i = 0; i < set->count; i++)
	{
		Term name = graph_set_name(set, i);
		bool own;
		TermId id =
			dictionary_find(dictionary, &name, term_digest(&name), &own);

		CHECK_FOR_INTERRUPTS();
		if (id != NO_TERM)
			filter->graphs[filter->count++] = id;
	}
	dictionary_close(dictionary);
	qsort(filter->graphs, filter->count, sizeof(TermId), term_ids_compare);
	return filter;
}

int
graph_filter_apply(const GraphFilter *filter, Quad *quads, int count)
{
	int kept = 0;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < count; i++)
	{
		if (graph_filter_passes(filter, quads[i].id[QUAD_GRAPH]))
			quads[kept++] = quads[i];
	}
	return kept;
}
