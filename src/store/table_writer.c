/*
 * table_writer.c
 *	  Inserts and deletes rows of the store's tables, and keeps their indexes.
 *
 * Describing the indexes and compiling their expressions is a good part of the
 * cost of writing one row, so a closed writer is kept for the next.  While it
 * is open it belongs to the caller's memory context, and an error frees it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/heapam.h"
#include "access/table.h"
#include "access/xact.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "store/index_queue.h"
#include "store/table_writer.h"

/* Appended rows go to the table so many at a time, a WAL record a page. */
#define ROWS_AT_ONCE 1000

typedef struct Bulk
{
	List *queues;
	BulkInsertState state;
	int row_count;
	TupleTableSlot *rows[ROWS_AT_ONCE];
} Bulk;

struct TableWriter
{
	StoreRelation which;
	uint64 generation; /* of the catalog, when the indexes were described */
	List *indexes;	   /* their OIDs */
	EState *estate;
	ResultRelInfo *target;
	Relation table;
	TupleTableSlot *row;
	Bulk *bulk; /* or NULL */
};

static TableWriter *spare_writers[STORE_RELATION_COUNT];

static TableWriter *
create_writer(StoreRelation which, Relation table)
{
	EState *estate = CreateExecutorState();
	MemoryContext caller = MemoryContextSwitchTo(estate->es_query_cxt);
	TableWriter *writer = palloc0(sizeof(TableWriter));

	writer->which = which;
	writer->generation = catalog_generation();
	writer->estate = estate;
	writer->target = makeNode(ResultRelInfo);
	InitResultRelInfo(writer->target, table, 0, NULL, 0);
	ExecOpenIndices(writer->target, true);
	for (int i = 0; i < writer->target->ri_NumIndices; i++)
		writer->indexes = lappend_oid(
			writer->indexes,
			RelationGetRelid(writer->target->ri_IndexRelationDescs[i]));
	MemoryContextSwitchTo(caller);
	return writer;
}

/* NULL unless there is one that still describes the locked table. */
static TableWriter *
reuse_writer(StoreRelation which, Relation table)
{
	TableWriter *writer = spare_writers[which];

	if (writer == NULL)
		return NULL;
	spare_writers[which] = NULL;
	MemoryContextSetParent(writer->estate->es_query_cxt, CurrentMemoryContext);
	if (writer->generation != catalog_generation())
	{
		FreeExecutorState(writer->estate);
		return NULL;
	}
	writer->target->ri_RelationDesc = table;
	for (int i = 0; i < list_length(writer->indexes); i++)
		writer->target->ri_IndexRelationDescs[i] =
			index_open(list_nth_oid(writer->indexes, i), RowExclusiveLock);
	return writer;
}

TableWriter *
table_writer_open(StoreRelation which)
{
	Relation table = table_open(catalog_oid(which), RowExclusiveLock);
	TableWriter *writer = reuse_writer(which, table);

	if (writer == NULL)
		writer = create_writer(which, table);
	writer->table = table;
	writer->row = table_slot_create(table, NULL);
	return writer;
}

/* What an index method has cached may point into an index that is closed. */
static bool
is_reusable(const TableWriter *writer)
{
	for (int i = 0; i < list_length(writer->indexes); i++)
	{
		if (writer->target->ri_IndexRelationInfo[i]->ii_AmCache != NULL)
			return false;
	}
	return true;
}

void
table_writer_close(TableWriter *writer)
{
	ExecDropSingleTupleTableSlot(writer->row);
	ExecCloseIndices(writer->target);
	table_close(writer->table, NoLock);
	if (spare_writers[writer->which] != NULL || !is_reusable(writer))
	{
		FreeExecutorState(writer->estate);
		return;
	}
	ResetPerTupleExprContext(writer->estate);
	MemoryContextSetParent(writer->estate->es_query_cxt, TopMemoryContext);
	spare_writers[writer->which] = writer;
}

Relation
table_writer_relation(TableWriter *writer)
{
	return writer->table;
}

static void
fill_row(TupleTableSlot *row, const Datum *values)
{
	int width = row->tts_tupleDescriptor->natts;

	ExecClearTuple(row);
	memcpy(row->tts_values, values, width * sizeof(Datum));
	memset(row->tts_isnull, false, width * sizeof(bool));
	ExecStoreVirtualTuple(row);
}

/* Moves into per-row memory, and returns the context to go back to. */
static MemoryContext
enter_row_memory(TableWriter *writer)
{
	CHECK_FOR_INTERRUPTS();
	ResetPerTupleExprContext(writer->estate);
	return MemoryContextSwitchTo(GetPerTupleMemoryContext(writer->estate));
}

static MemoryContext
begin_row(TableWriter *writer, const Datum *values)
{
	fill_row(writer->row, values);
	return enter_row_memory(writer);
}

static void
queue_entries(TableWriter *writer, TupleTableSlot *row)
{
	if (writer->bulk != NULL)
		index_queues_add(writer->bulk->queues, row);
}

static void
index_row(TableWriter *writer, TupleTableSlot *row)
{
	InsertIndexTuples(writer->target, row, writer->estate, false, NULL);
	queue_entries(writer, row);
}

void
table_writer_insert(TableWriter *writer, const Datum *values)
{
	MemoryContext caller = begin_row(writer, values);

	simple_table_tuple_insert(writer->table, writer->row);
	index_row(writer, writer->row);
	MemoryContextSwitchTo(caller);
}

static void
put_off_index(TableWriter *writer, StoreRelation index)
{
	writer->bulk->queues = index_queues_open(
		writer->bulk->queues, writer->target, writer->estate, index);
}

void
table_writer_begin_bulk(TableWriter *writer)
{
	Bulk *bulk = palloc0(sizeof(Bulk));

	bulk->state = GetBulkInsertState();
	for (int i = 0; i < ROWS_AT_ONCE; i++)
		bulk->rows[i] = table_slot_create(writer->table, NULL);
	writer->bulk = bulk;

	/* Indexes that a user has added are left to the executor. */
	put_off_index(writer, STORE_QUADS_POSG);
	put_off_index(writer, STORE_QUADS_OSPG);
	put_off_index(writer, STORE_QUADS_GPOS);
}

void
table_writer_begin_appending(TableWriter *writer)
{
	put_off_index(writer, STORE_QUADS_SPOG);
}

static void
write_appended(TableWriter *writer)
{
	Bulk *bulk = writer->bulk;
	MemoryContext caller = enter_row_memory(writer);

	table_multi_insert(writer->table, bulk->rows, bulk->row_count,
					   GetCurrentCommandId(true), 0, bulk->state);
	for (int i = 0; i < bulk->row_count; i++)
		index_row(writer, bulk->rows[i]);
	bulk->row_count = 0;
	MemoryContextSwitchTo(caller);
}

void
table_writer_append(TableWriter *writer, const Datum *values)
{
	Bulk *bulk = writer->bulk;

	fill_row(bulk->rows[bulk->row_count++], values);
	if (bulk->row_count == ROWS_AT_ONCE)
		write_appended(writer);
}

void
table_writer_end_bulk(TableWriter *writer)
{
	Bulk *bulk = writer->bulk;

	if (bulk->row_count > 0)
		write_appended(writer);
	for (int i = 0; i < ROWS_AT_ONCE; i++)
		ExecDropSingleTupleTableSlot(bulk->rows[i]);
	FreeBulkInsertState(bulk->state);
	index_queues_close(bulk->queues);
	pfree(bulk);
	writer->bulk = NULL;
}

static bool
insert_speculatively(TableWriter *writer)
{
	TransactionId xid = GetCurrentTransactionId();
	uint32 token = SpeculativeInsertionLockAcquire(xid);
	bool conflict = false;

	table_tuple_insert_speculative(writer->table, writer->row,
								   GetCurrentCommandId(true), 0, NULL, token);
	InsertIndexTuples(writer->target, writer->row, writer->estate, true,
					  &conflict);
	table_tuple_complete_speculative(writer->table, writer->row, token,
									 !conflict);
	SpeculativeInsertionLockRelease(xid);
	if (!conflict)
		queue_entries(writer, writer->row);
	return !conflict;
}

bool
table_writer_try_insert(TableWriter *writer, const Datum *values,
						bool probably_new, ItemPointer place)
{
	MemoryContext caller = begin_row(writer, values);
	bool inserted = probably_new && insert_speculatively(writer);

	/* The check waits for a rival that is still in progress. */
	while (!inserted && CheckIndexConstraints(writer->target, writer->row,
											  writer->estate, place))
	{
		CHECK_FOR_INTERRUPTS();
		inserted = insert_speculatively(writer);
	}
	if (inserted)
		*place = writer->row->tts_tid;
	else if (IsolationUsesXactSnapshot() &&
			 table_tuple_fetch_row_version(writer->table, place, SnapshotAny,
										   writer->row))
		require_row_in_snapshot(writer->table, writer->row);
	MemoryContextSwitchTo(caller);
	return inserted;
}

/* Sorts the outcomes of locking or deleting a row into three. */
static TM_Result
settle(TM_Result result)
{
	if (result != TM_Updated && result != TM_Deleted)
		return result;
	if (IsolationUsesXactSnapshot())
		report_write_conflict();

	/* Every column is in the key, so an updated row is another row. */
	return TM_Deleted;
}

bool
table_writer_hold(TableWriter *writer, ItemPointer row, LockTupleMode mode)
{
	TM_FailureData failure;

	return settle(table_tuple_lock(writer->table, row, GetActiveSnapshot(),
								   writer->row, GetCurrentCommandId(true), mode,
								   LockWaitBlock, 0, &failure)) != TM_Deleted;
}

void
table_writer_delete_held(TableWriter *writer, ItemPointer row)
{
	simple_table_tuple_delete(writer->table, row, SnapshotSelf);
}

TM_Result
table_writer_delete(TableWriter *writer, ItemPointer row, Snapshot snapshot)
{
	TM_FailureData failure;

	/* As the executor does, delete in the command that took the snapshot. */
	GetCurrentCommandId(true);
	return settle(table_tuple_delete(writer->table, row, snapshot->curcid,
									 snapshot, InvalidSnapshot, true, &failure,
									 false));
}

bool
row_is_own(TupleTableSlot *row)
{
	bool isnull;
	Datum xmin = slot_getsysattr(row, MinTransactionIdAttributeNumber, &isnull);

	return TransactionIdIsCurrentTransactionId(DatumGetTransactionId(xmin));
}

void
require_row_in_snapshot(Relation table, TupleTableSlot *row)
{
	if (IsolationUsesXactSnapshot() && !row_is_own(row) &&
		!table_tuple_satisfies_snapshot(table, row, GetTransactionSnapshot()))
		report_write_conflict();
}

void
report_write_conflict(void)
{
	ereport(ERROR,
			(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			 errmsg("could not serialize access due to concurrent update")));
}
