/*
 * graph_merge.c
 *	  Scans a few named graphs, each in its own range of GPOS, as one.
 */
#include "postgres.h"

#include "store/graph_merge.h"

/* Each costs every probe a descent. */
#define MAX_MERGED_GRAPHS 16

#define BUFFER_QUADS 16

typedef struct Strand
{
	QuadScan *scan;
	int next;
	int count;
	Quad buffer[BUFFER_QUADS];
} Strand;

struct GraphMerge
{
	int count;
	Strand strands[FLEXIBLE_ARRAY_MEMBER];
};

GraphMerge *
graph_merge_begin(QuadTable *table, const Quad *probe, QuadMask bound,
				  MemoryContext context)
{
	const GraphFilter *filter = quad_table_filter(table);
	Quad in_graph = *probe;
	GraphMerge *merge;

	if ((bound & QUAD_BIT(QUAD_GRAPH)) || !gpos_serves(bound) ||
		filter->count > MAX_MERGED_GRAPHS ||
		graph_filter_passes(filter, DEFAULT_GRAPH))
		return NULL;
	merge = MemoryContextAlloc(context, offsetof(GraphMerge, strands) +
											filter->count * sizeof(Strand));
	merge->count = filter->count;
	for (int i = 0; i < merge->count; i++)
	{
		Strand *strand = &merge->strands[i];

		in_graph.id[QUAD_GRAPH] = filter->graphs[i];
		strand->scan =
			quad_scan_begin(table, &in_graph, bound | QUAD_BIT(QUAD_GRAPH));
		strand->next = strand->count = BUFFER_QUADS;
	}
	return merge;
}

/* NULL at its end. */
static const Quad *
peek(Strand *strand)
{
	if (strand->next == BUFFER_QUADS)
	{
		strand->count =
			quad_scan_fill(strand->scan, strand->buffer, BUFFER_QUADS);
		strand->next = 0;
	}
	return strand->next < strand->count ? &strand->buffer[strand->next] : NULL;
}

static Strand *
least_strand(GraphMerge *merge)
{
	Strand *least = NULL;

	for (int i = 0; i < merge->count; i++)
	{
		const Quad *quad = peek(&merge->strands[i]);

		if (quad != NULL &&
			(least == NULL || quad_compare(quad, peek(least), ORDER_POSG) < 0))
			least = &merge->strands[i];
	}
	return least;
}

int
graph_merge_fill(GraphMerge *merge, Quad *quads, int room)
{
	int count = 0;
	Strand *least;

	while (count < room && (least = least_strand(merge)) != NULL)
		quads[count++] = least->buffer[least->next++];
	return count;
}

void
graph_merge_end(GraphMerge *merge)
{
	for (int i = 0; i < merge->count; i++)
		quad_scan_end(merge->strands[i].scan);
	pfree(merge);
}
