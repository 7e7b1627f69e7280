/*
 * pack_worker.c
 *	  The background worker that packs, merges and vacuums.
 *
 * Each step is a transaction of its own.  The rows go first and alone, since a
 * writer of one of them waits for that transaction.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/ipc.h"
#include "storage/latch.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "store/obstacles.h"
#include "store/pack_locks.h"
#include "store/packer.h"
#include "store/packing.h"
#include "store/vacuuming.h"
#include "store/pack_worker.h"

#define LOCK_PAUSE_MS 100

static const StoreRelation vacuumed_tables[] = {
	STORE_QUAD_BLOCKS, STORE_TERM_BLOCKS,  STORE_DELETIONS, STORE_QUADS,
	STORE_TERMS,	   STORE_COUNT_BLOCKS, STORE_LOG};

static PackingJob job;

PGDLLEXPORT void onto_pack_worker(Datum argument);

/* The next writer starts another worker. */
static void
give_way(void)
{
	if (!pack_lock_is_wanted())
		return;
	packing_count_leftovers(Max(job.pack_after, 0));
	proc_exit(0);
}

static void
begin(void)
{
	SetCurrentStatementStartTimestamp();
	StartTransactionCommand();
	if (!catalog_exists())
		proc_exit(0);
}

/*
 * It queues for no lock.  That would hold up those who clear graphs, and could
 * deadlock with DDL that takes the tables in another order.
 */
static void
begin_with(bool (*lock)(bool wait))
{
	begin();
	while (!lock(false))
	{
		CommitTransactionCommand();
		begin();
		if (!pack_lock_join_queue())
			proc_exit(0);
		(void) WaitLatch(MyLatch,
						 WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
						 LOCK_PAUSE_MS, PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
		CommitTransactionCommand();
		begin();
		give_way();
	}
}

static int64
count_rows(StoreRelation which)
{
	Relation table = store_table_open(which, AccessShareLock);
	TupleTableSlot *row = table_slot_create(table, NULL);
	TableScanDesc scan = table_beginscan(table, GetActiveSnapshot(), 0, NULL);
	int64 count = 0;

	while (count <= job.pack_after &&
		   table_scan_getnextslot(scan, ForwardScanDirection, row))
		count++;
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	table_close(table, NoLock);
	return count;
}

/* Just under the limit, a steady churn must not start a worker for each row. */
static bool
rows_are_due(void)
{
	int64 quads = count_rows(STORE_QUADS) + count_rows(STORE_DELETIONS);
	int64 rows = Max(quads, count_rows(STORE_TERMS));

	if (rows < job.pack_after)
		packing_count_leftovers(
			Min(rows, job.pack_after - job.pack_after / 16));
	return rows >= job.pack_after;
}

static bool
pack_step(int work)
{
	bool has_worked = false;

	begin_with(pack_lock_for_packing);
	packer_begin();
	if (packing_hindrance() == NULL && (work != PACK_ROWS || rows_are_due()))
	{
		has_worked |= pack_terms(work, give_way);
		has_worked |= pack_quads(work, give_way);
	}
	packer_end();
	CommitTransactionCommand();
	return has_worked;
}

/* The database's and the role's settings are for its users. */
void
worker_connect(Oid database)
{
	static const char *const settings[][2] = {
		{"default_transaction_isolation", "read committed"},
		{"default_transaction_read_only", "off"},
		{"lock_timeout", "0"},
		{"log_min_messages", "error"},
		{"search_path", ""},
		{"synchronous_commit", "local"}};

	pqsignal(SIGTERM, die);
	BackgroundWorkerUnblockSignals();
	BackgroundWorkerInitializeConnectionByOid(database, InvalidOid, 0);
	for (int i = 0; i < lengthof(settings); i++)
		SetConfigOption(settings[i][0], settings[i][1], PGC_SUSET,
						PGC_S_OVERRIDE);
}

void
onto_pack_worker(Datum argument)
{
	memcpy(&job, MyBgworkerEntry->bgw_extra, sizeof(job));
	worker_connect(job.database);
	pgstat_report_activity(STATE_RUNNING, "packing");
	if (job.pack_after >= 0)
	{
		job.must_vacuum |= pack_step(PACK_ROWS);
		job.must_vacuum |= pack_step(MERGE_WHAT_IS_DUE);
	}
	pgstat_report_activity(STATE_RUNNING, "vacuuming");
	for (int i = 0; job.must_vacuum && i < lengthof(vacuumed_tables); i++)
	{
		begin_with(pack_lock_tables);
		give_way();
		vacuum_store_table(vacuumed_tables[i], job.has_erased);
		CommitTransactionCommand();
	}
}
