/*
 * named_graphs.c
 *	  The table onto.graphs, which lists the named graphs, empty ones too.
 *
 * Writers lock a graph's row as a foreign key would, but once for a batch of
 * quads rather than once for each.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"

#include "store/named_graphs.h"
#include "store/obstacles.h"
#include "store/own_indexes.h"
#include "store/own_writes.h"
#include "store/table_writer.h"
#include "store/pending.h"

TermId *
named_graphs_list(Snapshot snapshot, int *count)
{
	Relation table = store_table_open(STORE_GRAPHS, AccessShareLock);
	Relation index = own_index_open(table, STORE_GRAPHS_BY_ID);
	SysScanDesc scan = systable_beginscan_ordered(
		table, index, pending_meet(snapshot), 0, NULL);
	StringInfoData ids;
	HeapTuple row;

	initStringInfo(&ids);
	while ((row = systable_getnext_ordered(scan, ForwardScanDirection)) != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		appendBinaryStringInfo(&ids, GETSTRUCT(row), sizeof(TermId));
	}
	systable_endscan_ordered(scan);
	index_close(index, NoLock);
	table_close(table, NoLock);
	*count = ids.len / (int) sizeof(TermId);
	return (TermId *) ids.data;
}

static bool
find_row(Snapshot snapshot, TermId graph, ItemPointer place)
{
	Relation table = store_table_open(STORE_GRAPHS, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum((int32) graph));
	scan = systable_beginscan(table, own_index_oid(table, STORE_GRAPHS_BY_ID),
							  true, pending_meet(snapshot), 1, &key);
	row = systable_getnext(scan);
	if (row != NULL)
		*place = row->t_self;
	systable_endscan(scan);
	table_close(table, NoLock);
	return row != NULL;
}

bool
named_graphs_contain(Snapshot snapshot, TermId graph)
{
	ItemPointerData place;

	return find_row(snapshot, graph, &place);
}

static void
note_change(TermId graph, TermHash hash)
{
	own_writes_add(&(Change){.topic = TOPIC_GRAPH,
							 .known = QUAD_ALL,
							 .id[QUAD_GRAPH] = graph,
							 .hash[QUAD_GRAPH] = hash});
}

bool
named_graphs_add(TermId graph, TermHash hash)
{
	TableWriter *writer = table_writer_open(STORE_GRAPHS);
	Datum id = Int32GetDatum((int32) graph);
	ItemPointerData rival;
	bool added;

	while (!(added = table_writer_try_insert(writer, &id, 0, &rival)) &&
		   !table_writer_hold(writer, &rival, LockTupleKeyShare))
		require_read_committed();
	if (added)
		note_change(graph, hash);
	table_writer_close(writer);
	return added;
}

void
named_graphs_remove(Snapshot snapshot, TermId graph)
{
	TableWriter *writer = table_writer_open(STORE_GRAPHS);
	TM_Result result = TM_Invisible;
	ItemPointerData place;

	if (find_row(snapshot, graph, &place))
		result = table_writer_delete(writer, &place, snapshot);
	if (result == TM_Ok)
		note_change(graph, 0);
	else if (result == TM_Deleted)
		require_read_committed();
	table_writer_close(writer);
}
