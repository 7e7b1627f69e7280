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
#include "store/obstacles.h"
#include "store/own_indexes.h"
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
	List *keys;		   /* those of the store's own unique ones */
	bool is_plain; /* no index or constraint but the store's own, all valid */
	EState *estate;
	ResultRelInfo *target;
	Relation table;
	TupleTableSlot *row;
	Bulk *bulk; /* or NULL */
};

static TableWriter *spare_writers[STORE_RELATION_COUNT];
static bool snapshot_is_ignored = false;

/* Only a duplicate in the store's own key means that the row is there. */
static void
describe_indexes(TableWriter *writer)
{
	for (int i = 0; i < writer->target->ri_NumIndices; i++)
	{
		Relation index = writer->target->ri_IndexRelationDescs[i];
		bool is_own = index_is_own(index);

		writer->indexes = lappend_oid(writer->indexes, RelationGetRelid(index));
		if (is_own && index->rd_index->indisunique &&
			index->rd_index->indisready)
			writer->keys = lappend_oid(writer->keys, RelationGetRelid(index));
		writer->is_plain &= is_own && index->rd_index->indisvalid;
	}
}

static bool
has_checks(Relation table)
{
	return RelationGetDescr(table)->constr->num_check > 0;
}

static TableWriter *
create_writer(StoreRelation which, Relation table)
{
	EState *estate = CreateExecutorState();
	MemoryContext caller = MemoryContextSwitchTo(estate->es_query_cxt);
	TableWriter *writer = palloc0(sizeof(TableWriter));

	writer->which = which;
	writer->generation = catalog_generation();
	writer->is_plain = !has_checks(table);
	writer->estate = estate;
	writer->target = makeNode(ResultRelInfo);
	own_indexes_require_keys(table);
	InitResultRelInfo(writer->target, table, 0, NULL, 0);
	ExecOpenIndices(writer->target, true);
	describe_indexes(writer);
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
	Relation table = store_table_open(which, RowExclusiveLock);
	TableWriter *writer = reuse_writer(which, table);

	if (writer == NULL)
		writer = create_writer(which, table);
	writer->table = table;
	writer->row = table_slot_create(table, NULL);
	return writer;
}

/*
 * The owner's expressions are compiled for one user and statement, and what an
 * index method has cached may point into an index that is closed.
 */
static bool
is_reusable(const TableWriter *writer)
{
	for (int i = 0; i < list_length(writer->indexes); i++)
	{
		if (writer->target->ri_IndexRelationInfo[i]->ii_AmCache != NULL)
			return false;
	}
	return writer->is_plain;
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

bool
table_writer_is_plain(TableWriter *writer)
{
	return writer->is_plain;
}

Relation
table_writer_relation(TableWriter *writer)
{
	return writer->table;
}

/* Any column beyond the store's own has been dropped. */
static void
fill_row(TupleTableSlot *row, const Datum *values)
{
	TupleDesc columns = row->tts_tupleDescriptor;

	ExecClearTuple(row);
	for (int i = 0; i < columns->natts; i++)
	{
		row->tts_isnull[i] = TupleDescAttr(columns, i)->attisdropped;
		row->tts_values[i] = row->tts_isnull[i] ? (Datum) 0 : values[i];
	}
	ExecStoreVirtualTuple(row);
}

static void
check_row(TableWriter *writer, TupleTableSlot *row)
{
	if (has_checks(writer->table))
		ExecConstraints(writer->target, row, writer->estate);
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
	InsertIndexTuples(writer->target, row, writer->estate, false, NULL, NIL);
	queue_entries(writer, row);
}

void
table_writer_insert(TableWriter *writer, const Datum *values)
{
	MemoryContext caller = begin_row(writer, values);

	check_row(writer, writer->row);
	simple_table_tuple_insert(writer->table, writer->row);
	index_row(writer, writer->row);
	MemoryContextSwitchTo(caller);
}

static void
put_off_index(TableWriter *writer, StoreIndex index)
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

	for (int i = 0; i < bulk->row_count; i++)
		check_row(writer, bulk->rows[i]);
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

typedef struct Veto
{
	bool (*ask)(void *argument); /* or NULL */
	void *argument;
	bool is_cast;
} Veto;

static bool
insert_speculatively(TableWriter *writer, Veto *veto)
{
	TransactionId xid = GetCurrentTransactionId();
	uint32 token = SpeculativeInsertionLockAcquire(xid);
	bool conflict = false;

	table_tuple_insert_speculative(writer->table, writer->row,
								   GetCurrentCommandId(true), 0, NULL, token);
	InsertIndexTuples(writer->target, writer->row, writer->estate, true,
					  &conflict, writer->keys);
	if (!conflict && veto->ask != NULL)
		conflict = veto->is_cast = veto->ask(veto->argument);
	table_tuple_complete_speculative(writer->table, writer->row, token,
									 !conflict);
	SpeculativeInsertionLockRelease(xid);
	if (!conflict)
		queue_entries(writer, writer->row);
	return !conflict;
}

bool
table_writer_try_insert_unless(TableWriter *writer, const Datum *values,
							   int options, ItemPointer place,
							   bool (*ask)(void *argument), void *argument)
{
	MemoryContext caller = begin_row(writer, values);
	Veto veto = {ask, argument};
	bool inserted;

	/* The owner's unique index would take a duplicate for a violation. */
	inserted = (options & ROW_IS_PROBABLY_NEW) && writer->is_plain &&
			   insert_speculatively(writer, &veto);

	/* The check waits for a rival that is still in progress. */
	while (!inserted && !veto.is_cast &&
		   CheckIndexConstraints(writer->target, writer->row, writer->estate,
								 place, writer->keys))
	{
		CHECK_FOR_INTERRUPTS();
		if (!(options & ROW_IS_A_LOCK))
			check_row(writer, writer->row);
		inserted = insert_speculatively(writer, &veto);
	}
	if (inserted)
		*place = writer->row->tts_tid;
	else if (veto.is_cast)
		ItemPointerSetInvalid(place);
	else if (writes_heed_snapshot() && !(options & RIVAL_MAY_BE_NEWER) &&
			 table_tuple_fetch_row_version(writer->table, place, SnapshotAny,
										   writer->row))
		require_row_in_snapshot(writer->table, writer->row);
	MemoryContextSwitchTo(caller);
	return inserted;
}

bool
table_writer_try_insert(TableWriter *writer, const Datum *values, int options,
						ItemPointer place)
{
	return table_writer_try_insert_unless(writer, values, options, place, NULL,
										  NULL);
}

static bool
was_changed(TM_Result result)
{
	if (result == TM_Updated)
		require_read_committed();
	return result == TM_Updated || result == TM_Deleted;
}

static TM_Result
lock_row(TableWriter *writer, ItemPointer row, LockTupleMode mode, uint8 flags)
{
	TM_FailureData failure;

	return table_tuple_lock(writer->table, row, GetActiveSnapshot(),
							writer->row, GetCurrentCommandId(true), mode,
							LockWaitBlock, flags, &failure);
}

bool
table_writer_hold(TableWriter *writer, ItemPointer row, LockTupleMode mode)
{
	return !was_changed(lock_row(writer, row, mode, 0));
}

void
table_writer_delete_held(TableWriter *writer, ItemPointer row)
{
	CheckCmdReplicaIdentity(writer->table, CMD_DELETE);
	simple_table_tuple_delete(writer->table, row, SnapshotSelf);
}

bool
table_writer_try_delete(TableWriter *writer, ItemPointer row)
{
	TM_FailureData failure;

	CheckCmdReplicaIdentity(writer->table, CMD_DELETE);
	return table_tuple_delete(writer->table, row, GetCurrentCommandId(true),
							  SnapshotSelf, InvalidSnapshot, false, &failure,
							  false) == TM_Ok;
}

/* For tables of ids.  A dropped column may still have its value in either. */
static bool
rows_equal(TupleTableSlot *a, TupleTableSlot *b)
{
	TupleDesc columns = a->tts_tupleDescriptor;

	slot_getallattrs(a);
	slot_getallattrs(b);
	for (int i = 0; i < columns->natts; i++)
	{
		if (!TupleDescAttr(columns, i)->attisdropped &&
			a->tts_values[i] != b->tts_values[i])
			return false;
	}
	return true;
}

/*
 * Locks the latest version of a row that the owner has updated, and moves "row"
 * there.  False if that has other values, and so is another row.
 */
static bool
follow_update(TableWriter *writer, ItemPointer row)
{
	TupleTableSlot *seen = table_slot_create(writer->table, NULL);
	bool is_same =
		table_tuple_fetch_row_version(writer->table, row, SnapshotAny, seen) &&
		lock_row(writer, row, LockTupleExclusive,
				 TUPLE_LOCK_FLAG_FIND_LAST_VERSION) == TM_Ok &&
		rows_equal(seen, writer->row);

	ExecDropSingleTupleTableSlot(seen);
	return is_same;
}

TM_Result
table_writer_delete(TableWriter *writer, ItemPointer row, Snapshot snapshot)
{
	TM_FailureData failure;
	TM_Result result;

	CheckCmdReplicaIdentity(writer->table, CMD_DELETE);

	/* As the executor does, delete in the command that took the snapshot. */
	GetCurrentCommandId(true);
	do
	{
		result =
			table_tuple_delete(writer->table, row, snapshot->curcid, snapshot,
							   InvalidSnapshot, true, &failure, false);
		if (!was_changed(result))
			return result;
	} while (result == TM_Updated && follow_update(writer, row));
	return TM_Deleted;
}

bool
row_is_own(TupleTableSlot *row)
{
	bool isnull;
	Datum xmin = slot_getsysattr(row, MinTransactionIdAttributeNumber, &isnull);

	return TransactionIdIsCurrentTransactionId(DatumGetTransactionId(xmin));
}

bool
writes_heed_snapshot(void)
{
	return IsolationUsesXactSnapshot() && !snapshot_is_ignored;
}

void
writes_ignore_snapshot(bool ignore)
{
	snapshot_is_ignored = ignore;
}

void
require_row_in_snapshot(Relation table, TupleTableSlot *row)
{
	if (writes_heed_snapshot() && !row_is_own(row) &&
		!table_tuple_satisfies_snapshot(table, row, GetTransactionSnapshot()))
		report_write_conflict();
}

void
require_read_committed(void)
{
	if (writes_heed_snapshot())
		report_write_conflict();
}

void
report_write_conflict(void)
{
	ereport(ERROR,
			(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			 errmsg("could not serialize access due to concurrent update")));
}
