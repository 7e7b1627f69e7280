/*
 * versions.c
 *	  Reads every version of a row that VACUUM must keep, committed or not.
 *
 * One such scan answers for several snapshots, and finds rivals as well.  It
 * takes no predicate lock.  The caller must have a snapshot, which keeps the
 * versions that were alive when it was taken, or later.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "storage/procarray.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "store/obstacles.h"
#include "store/versions.h"

void
version_scan_begin(VersionScan *scan, StoreIndex index, int key_count)
{
	Relation table = store_table_open(own_index_table(index), AccessShareLock);

	InitNonVacuumableSnapshot(scan->snapshot, GlobalVisTestFor(table));
	scan->context = CurrentMemoryContext;
	scan->row = table_slot_create(table, NULL);
	scan->index_scan = index_beginscan(table, own_index_open(table, index),
									   &scan->snapshot, key_count, 0);
	scan->table = table;
}

void
version_scan_seek(VersionScan *scan, ScanKey keys)
{
	MemoryContext caller = MemoryContextSwitchTo(scan->context);

	index_rescan(scan->index_scan, keys, scan->index_scan->numberOfKeys, NULL,
				 0);
	MemoryContextSwitchTo(caller);
}

bool
version_scan_next(VersionScan *scan)
{
	MemoryContext caller = MemoryContextSwitchTo(scan->context);
	bool found;

	CHECK_FOR_INTERRUPTS();
	found =
		index_getnext_slot(scan->index_scan, ForwardScanDirection, scan->row);
	if (found)
		slot_getallattrs(scan->row);
	MemoryContextSwitchTo(caller);
	return found;
}

void
version_scan_end(VersionScan *scan)
{
	Relation index;

	if (scan->table == NULL)
		return;
	index = scan->index_scan->indexRelation;
	index_endscan(scan->index_scan);
	index_close(index, NoLock);
	ExecDropSingleTupleTableSlot(scan->row);
	table_close(scan->table, NoLock);
	scan->table = NULL;
}

bool
version_is_visible(VersionScan *scan, Snapshot snapshot)
{
	return table_tuple_satisfies_snapshot(scan->table, scan->row, snapshot);
}

static HeapTupleHeader
header_of(VersionScan *scan)
{
	return ExecFetchSlotHeapTuple(scan->row, false, NULL)->t_data;
}

TransactionId
version_inserted_by(VersionScan *scan)
{
	return HeapTupleHeaderGetXmin(header_of(scan));
}

bool
version_is_settled(VersionScan *scan)
{
	TransactionId xmin = version_inserted_by(scan);

	return TransactionIdIsCurrentTransactionId(xmin) ||
		   (!TransactionIdIsInProgress(xmin) && TransactionIdDidCommit(xmin));
}

TransactionId
version_awaits(VersionScan *scan, Snapshot snapshot)
{
	TransactionId xmin = version_inserted_by(scan);

	return TransactionIdIsNormal(xmin) &&
				   !TransactionIdIsCurrentTransactionId(xmin) &&
				   XidInMVCCSnapshot(xmin, snapshot)
			   ? xmin
			   : InvalidTransactionId;
}

/* A speculative insertion may be withdrawn by one who then waits for us. */
bool
version_wait(VersionScan *scan, Snapshot snapshot)
{
	ItemPointerData successor = header_of(scan)->t_ctid;
	TransactionId xid = version_awaits(scan, snapshot);

	if (!TransactionIdIsValid(xid))
		return false;
	if (ItemPointerGetOffsetNumberNoCheck(&successor) == SpecTokenOffsetNumber)
		SpeculativeInsertionWait(xid,
								 ItemPointerGetBlockNumberNoCheck(&successor));
	else
		wait_for_transaction(xid);
	return true;
}

void
wait_for_transaction(TransactionId xid)
{
	XactLockTableWait(xid, NULL, NULL, XLTW_None);
}

/* GetLatestSnapshot() would refuse to run in a parallel query's leader. */
Snapshot
latest_snapshot(void)
{
	static SnapshotData latest = {SNAPSHOT_MVCC};

	GetSnapshotData(&latest)->curcid = InvalidCommandId;
	return RegisterSnapshot(&latest);
}
