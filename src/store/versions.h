/*
 * versions.h
 *	  Reads every version of a row that VACUUM must keep, committed or not.
 */
#ifndef ONTO_VERSIONS_H
#define ONTO_VERSIONS_H

#include "access/genam.h"
#include "executor/tuptable.h"

#include "store/own_indexes.h"

/* It must stay where it is while it is open. */
typedef struct VersionScan
{
	Relation table; /* NULL while it is not open */
	IndexScanDesc index_scan;
	TupleTableSlot *row;
	SnapshotData snapshot;
	MemoryContext context;
} VersionScan;

extern void version_scan_begin(VersionScan *scan, StoreIndex index,
							   int key_count);
extern void version_scan_seek(VersionScan *scan, ScanKey keys);
extern bool version_scan_next(VersionScan *scan);
extern void version_scan_end(VersionScan *scan); /* if it is open */

/* For the version in hand. */
extern bool version_is_visible(VersionScan *scan, Snapshot snapshot);
extern TransactionId version_inserted_by(VersionScan *scan);

/* Whether its insertion is committed, or ours. */
extern bool version_is_settled(VersionScan *scan);

/* The transaction that inserted it, if the snapshot takes that for running. */
extern TransactionId version_awaits(VersionScan *scan, Snapshot snapshot);

/* Waits for that insertion, if there is one, and returns whether it has. */
extern bool version_wait(VersionScan *scan, Snapshot snapshot);

extern void wait_for_transaction(TransactionId xid);

/*
 * A registered MVCC snapshot of all that is committed now, and of all that this
 * transaction writes.  Unlike SnapshotSelf, it sees a commit whole or not.
 */
extern Snapshot latest_snapshot(void);

#endif /* ONTO_VERSIONS_H */
