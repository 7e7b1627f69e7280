/*
 * dump.c
 *	  Walks the stored quads in order, for writing them out.
 */
#include "postgres.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/tuplesort.h"

#include "store/access.h"
#include "store/dictionary.h"
#include "store/direct_reads.h"
#include "store/dump.h"
#include "store/named_graphs.h"
#include "store/quad_table.h"

struct Dump
{
	MemoryContext context;
	MemoryContext item_context;
	Dictionary *dictionary;
	Tuplesortstate *sorted;
	TupleTableSlot *input;
	TupleTableSlot *output;
	Term terms[QUAD_WIDTH];
};

static void
begin_sort(Dump *dump)
{
	TupleDesc columns = CreateTemplateTupleDesc(QUAD_WIDTH);
	AttrNumber keys[] = {QUAD_GRAPH + 1, QUAD_SUBJECT + 1, QUAD_PREDICATE + 1,
						 QUAD_OBJECT + 1};
	Oid operators[] = {Int4LessOperator, Int4LessOperator, Int4LessOperator,
					   Int4LessOperator};
	Oid collations[QUAD_WIDTH] = {InvalidOid};
	bool nulls_first[QUAD_WIDTH] = {false};

	for (AttrNumber column = 1; column <= QUAD_WIDTH; column++)
		TupleDescInitEntry(columns, column, NULL, INT4OID, -1, 0);
	dump->sorted =
		tuplesort_begin_heap(columns, QUAD_WIDTH, keys, operators, collations,
							 nulls_first, work_mem, NULL, TUPLESORT_NONE);
	dump->input = MakeSingleTupleTableSlot(columns, &TTSOpsVirtual);
	dump->output = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
}

static void
sort_quad(Dump *dump, const Quad *quad)
{
	ExecClearTuple(dump->input);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		dump->input->tts_values[i] = Int32GetDatum((int32) quad->id[i]);
		dump->input->tts_isnull[i] = false;
	}
	tuplesort_puttupleslot(dump->sorted, ExecStoreVirtualTuple(dump->input));
}

static void
sort_quads(Dump *dump, QuadTable *table, TermId graph, QuadMask bound)
{
	Quad quad = {.id[QUAD_GRAPH] = graph};
	QuadScan *scan = quad_scan_begin(table, &quad, bound);

	while (quad_scan_next(scan, &quad))
		sort_quad(dump, &quad);
	quad_scan_end(scan);
}

/* An empty named graph is sorted as a quad with no triple. */
static void
sort_if_empty(Dump *dump, QuadTable *table, TermId graph)
{
	Quad probe = {.id[QUAD_GRAPH] = graph};
	QuadScan *scan = quad_scan_begin(table, &probe, QUAD_BIT(QUAD_GRAPH));
	Quad quad;

	if (!quad_scan_next(scan, &quad))
		sort_quad(dump, &probe);
	quad_scan_end(scan);
}

/* Quads that SQL has put in a graph without listing it are exported too. */
static void
sort_every_graph(Dump *dump, QuadTable *table)
{
	int count;
	TermId *graphs = named_graphs_list(GetActiveSnapshot(), &count);

	sort_quads(dump, table, DEFAULT_GRAPH, 0);
	for (int i = 0; i < count; i++)
		sort_if_empty(dump, table, graphs[i]);
}

static void
sort_named_graph(Dump *dump, QuadTable *table, const Term *graph)
{
	bool own;
	TermId id =
		dictionary_find(dump->dictionary, graph, term_digest(graph), &own);

	if (id == NO_TERM || !graph_filter_passes(quad_table_filter(table), id))
		return;
	sort_quads(dump, table, id, QUAD_BIT(QUAD_GRAPH));
	if (named_graphs_contain(GetActiveSnapshot(), id))
		sort_if_empty(dump, table, id);
}

static void
sort_granted_graphs(Dump *dump, QuadTable *table, const GraphSet *granted)
{
	if (granted->has_default)
		sort_quads(dump, table, DEFAULT_GRAPH, QUAD_BIT(QUAD_GRAPH));
	for (int i = 0; i < granted->count; i++)
	{
		Term graph = graph_set_name(granted, i);

		sort_named_graph(dump, table, &graph);
	}
}

Dump *
dump_begin(bool every_graph, const Term *graph)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache dump", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Dump *dump = palloc0(sizeof(Dump));
	const GraphSet *readable = access_graphs(GetUserId(), ACL_SELECT);
	QuadTable *table;

	dump->context = context;
	dump->item_context = AllocSetContextCreate(context, "ontocache dump item",
											   ALLOCSET_DEFAULT_SIZES);
	table = quad_table_open(GetActiveSnapshot());
	quad_table_confine(table, readable);
	direct_reads_note();
	dump->dictionary = dictionary_open();
	begin_sort(dump);
	if (every_graph && readable != NULL)
		sort_granted_graphs(dump, table, readable);
	else if (every_graph)
		sort_every_graph(dump, table);
	else if (graph != NULL)
		sort_named_graph(dump, table, graph);
	else
		sort_quads(dump, table, DEFAULT_GRAPH, QUAD_BIT(QUAD_GRAPH));
	quad_table_close(table);
	tuplesort_performsort(dump->sorted);
	MemoryContextSwitchTo(caller);
	return dump;
}

static const Term *
decode(Dump *dump, QuadPosition position)
{
	bool isnull;
	TermId id =
		DatumGetUInt32(slot_getattr(dump->output, (int) position + 1, &isnull));

	if (id == NO_TERM)
		return NULL;
	dump->terms[position] = dictionary_term(dump->dictionary, id);
	return &dump->terms[position];
}

bool
dump_next(Dump *dump, DumpItem *item)
{
	MemoryContext caller;

	CHECK_FOR_INTERRUPTS();
	if (!tuplesort_gettupleslot(dump->sorted, true, false, dump->output, NULL))
		return false;
	MemoryContextReset(dump->item_context);
	caller = MemoryContextSwitchTo(dump->item_context);
	item->graph = decode(dump, QUAD_GRAPH);
	item->subject = decode(dump, QUAD_SUBJECT);
	item->predicate = decode(dump, QUAD_PREDICATE);
	item->object = decode(dump, QUAD_OBJECT);
	MemoryContextSwitchTo(caller);
	return true;
}

void
dump_end(Dump *dump)
{
	tuplesort_end(dump->sorted);
	dictionary_close(dump->dictionary);
	MemoryContextDelete(dump->context);
}
