/*
 * change_log.c
 *	  The table through which readers learn what has been committed.
 *
 * A row becomes visible with the changes that it lists, on a standby too.
 * Now and then a writer prunes old rows, and lists their transactions in its
 * own, so that a cache which never saw them can tell.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/xid8.h"

#include "store/change_log.h"
#include "store/counter.h"
#include "store/obstacles.h"
#include "store/own_indexes.h"
#include "store/table_writer.h"

/* The cache survives this many writing transactions with no read between. */
#define KEPT_ROWS 1024
#define PRUNE_INTERVAL 64

enum
{
	LOG_XID = 1,
	LOG_SERIAL,
	LOG_CHANGES,
	LOG_PRUNED
};

static Datum
log_column(TupleTableSlot *row, int column)
{
	bool isnull;

	return slot_getattr(row, column, &isnull);
}

static uint64
row_xid(TupleTableSlot *row)
{
	return U64FromFullTransactionId(
		DatumGetFullTransactionId(log_column(row, LOG_XID)));
}

static Datum
make_bytea(const void *data, Size size)
{
	bytea *value = palloc(VARHDRSZ + size);

	SET_VARSIZE(value, VARHDRSZ + size);
	memcpy(VARDATA(value), data, size);
	return PointerGetDatum(value);
}

/*
 * SnapshotSelf takes no predicate locks and sees the latest state, and rows
 * that another writer is pruning are skipped: this never waits or conflicts.
 */
static void
prune(TableWriter *writer, int64 last_serial, StringInfo pruned)
{
	Relation log = table_writer_relation(writer);
	Relation index = own_index_open(log, STORE_LOG_BY_XID);
	IndexScanDesc scan = index_beginscan(log, index, SnapshotSelf, 0, 0);
	TupleTableSlot *row = table_slot_create(log, NULL);

	index_rescan(scan, NULL, 0, NULL, 0);
	while (index_getnext_slot(scan, ForwardScanDirection, row))
	{
		uint64 xid = row_xid(row);

		if (DatumGetInt64(log_column(row, LOG_SERIAL)) > last_serial ||
			xid == U64FromFullTransactionId(GetTopFullTransactionId()))
			continue;
		if (table_writer_try_delete(writer, &row->tts_tid))
			appendBinaryStringInfo(pruned, (char *) &xid, sizeof(xid));
	}
	ExecDropSingleTupleTableSlot(row);
	index_endscan(scan);
	index_close(index, AccessShareLock);
}

static void
insert_row(const Change *changes, int count)
{
	TableWriter *log = table_writer_open(STORE_LOG);
	int64 serial = counter_take(STORE_LOG_SERIALS, 1, 1, PG_INT64_MAX);
	StringInfoData pruned;
	Datum values[LOG_PRUNED];

	initStringInfo(&pruned);
	if (serial % PRUNE_INTERVAL == 0 && serial > KEPT_ROWS)
		prune(log, serial - KEPT_ROWS, &pruned);

	values[LOG_XID - 1] = FullTransactionIdGetDatum(GetTopFullTransactionId());
	values[LOG_SERIAL - 1] = Int64GetDatum(serial);
	values[LOG_CHANGES - 1] = make_bytea(changes, count * sizeof(Change));
	values[LOG_PRUNED - 1] = make_bytea(pruned.data, pruned.len);
	table_writer_insert(log, values);
	table_writer_close(log);
}

void
change_log_append(const Change *changes, int count)
{
	if (!catalog_exists())
		return;

	/* At commit there is no snapshot, and TOAST wants one. */
	PushActiveSnapshot(GetTransactionSnapshot());
	insert_row(changes, count);
	PopActiveSnapshot();
}

/* An aligned copy of a bytea column, as an array. */
static void *
copy_array(TupleTableSlot *row, int column, Size element_size, int *count)
{
	Slice bytes = slice_from_varlena(DatumGetByteaPP(log_column(row, column)));

	*count = (int) (bytes.length / element_size);
	return unconstify(char *, slice_copy(bytes).data);
}

static List *
read_rows(List *records, IndexScanDesc scan, TupleTableSlot *row,
		  StrategyNumber strategy, uint64 xid)
{
	ScanKeyData key;

	ScanKeyInit(&key, LOG_XID, strategy,
				strategy == BTEqualStrategyNumber ? F_XID8EQ : F_XID8GE,
				FullTransactionIdGetDatum(FullTransactionIdFromU64(xid)));
	index_rescan(scan, &key, 1, NULL, 0);
	while (index_getnext_slot(scan, ForwardScanDirection, row))
	{
		LogRecord *record = palloc(sizeof(LogRecord));

		CHECK_FOR_INTERRUPTS();
		record->xid = row_xid(row);
		record->changes =
			copy_array(row, LOG_CHANGES, sizeof(Change), &record->change_count);
		record->pruned =
			copy_array(row, LOG_PRUNED, sizeof(uint64), &record->pruned_count);
		records = lappend(records, record);
	}
	return records;
}

List *
change_log_read(Snapshot snapshot, uint64 first, const uint64 *earlier,
				int earlier_count)
{
	Relation log = store_table_open(STORE_LOG, AccessShareLock);
	Relation index = own_index_open(log, STORE_LOG_BY_XID);
	IndexScanDesc scan = index_beginscan(log, index, snapshot, 1, 0);
	TupleTableSlot *row = table_slot_create(log, NULL);
	List *records = NIL;

	for (int i = 0; i < earlier_count; i++)
		records =
			read_rows(records, scan, row, BTEqualStrategyNumber, earlier[i]);
	records =
		read_rows(records, scan, row, BTGreaterEqualStrategyNumber, first);

	ExecDropSingleTupleTableSlot(row);
	index_endscan(scan);
	index_close(index, AccessShareLock);
	table_close(log, AccessShareLock);
	return records;
}
