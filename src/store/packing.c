/*
 * packing.c
 *	  Whether a store may be packed, and when a worker is started to do it.
 *
 * Writers count their rows in a few bytes of the server's spare shared memory.
 * The count is only a hint: the worker counts again.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_publication.h"
#include "catalog/pg_subscription_rel.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"
#include "storage/spin.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "base/settings.h"
#include "store/analyze.h"
#include "store/obstacles.h"
#include "store/pack/pack_list.h"
#include "store/packing.h"
#include "store/table_writer.h"

/* Once there are packs anyway, a write of this size gets its own. */
#define LARGE_WRITE 32768

/* However low onto.pack_after is, smaller writes then wait for the merges. */
#define MANY_PACKS 16

#define TALLY_COUNT 64

typedef struct Tallies
{
	slock_t lock;
	int next_victim;
	struct
	{
		Oid quads; /* with the database, this names a store */
		Oid database;
		int64 rows;
	} stores[TALLY_COUNT];
} Tallies;

static Tallies *tallies = NULL;

/* Of the current transaction. */
static struct
{
	Oid quads; /* invalid if there is nothing to tell */
	int64 rows;
	int64 rows_before; /* a guess, for a store that has no tally yet */
	int pack_changes;
	int pack_after;
} noted;

static bool
is_plain(StoreRelation which)
{
	TableWriter *writer = table_writer_open(which);
	bool result = table_writer_is_plain(writer);

	table_writer_close(writer);
	return result;
}

static bool
terms_are_referenced(void)
{
	Relation terms = store_table_open(STORE_TERMS, AccessShareLock);
	bool found = false;

	for (int i = 0; i < terms->trigdesc->numtriggers; i++)
		found |= OidIsValid(terms->trigdesc->triggers[i].tgconstraint);
	table_close(terms, NoLock);
	return found;
}

static bool
is_published_without(StoreRelation rows, StoreRelation packs)
{
	return list_difference_oid(GetRelationPublications(catalog_oid(rows)),
							   GetRelationPublications(catalog_oid(packs))) !=
		   NIL;
}

/* Packing deletes rows, and inserts blocks. */
static bool
is_published_in_part(void)
{
	ListCell *cell;

	foreach (cell, list_concat(GetAllTablesPublications(),
							   GetSchemaPublications(get_rel_namespace(
								   catalog_oid(STORE_QUADS)))))
	{
		PublicationActions actions =
			GetPublication(lfirst_oid(cell))->pubactions;

		if (!actions.pubinsert || !actions.pubdelete)
			return true;
	}
	return false;
}

bool
store_is_subscribed(void)
{
	Relation catalog = table_open(SubscriptionRelRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	bool found;

	ScanKeyInit(&key, Anum_pg_subscription_rel_srrelid, BTEqualStrategyNumber,
				F_OIDEQ, ObjectIdGetDatum(catalog_oid(STORE_QUADS)));
	scan = systable_beginscan(catalog, SubscriptionRelSrrelidSrsubidIndexId,
							  true, NULL, 1, &key);
	found = systable_getnext(scan) != NULL;
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

const char *
erasing_hindrance(void)
{
	if (!catalog_has_packs())
		return "The extension has not been updated from version 0.1.0.";
	if (store_is_subscribed())
		return "The store follows a publisher, which does that for it.";
	if (is_published_in_part() ||
		is_published_without(STORE_QUADS, STORE_QUAD_BLOCKS) ||
		is_published_without(STORE_QUADS, STORE_DELETIONS) ||
		is_published_without(STORE_TERMS, STORE_TERM_BLOCKS))
		return "A publication would carry the store's rows, but not its packs.";
	if (!is_plain(STORE_TERM_BLOCKS))
		return "Table onto.term_blocks has an added index or constraint, as "
			   "it has until subscribers of version 0.1.0 are refreshed.";
	if (terms_are_referenced())
		return "A foreign key refers to onto.terms.";
	return NULL;
}

const char *
packing_hindrance(void)
{
	const char *hindrance = erasing_hindrance();

	if (hindrance == NULL && !(is_plain(STORE_QUADS) && is_plain(STORE_TERMS)))
		return "An index or constraint that was added to onto.quads or "
			   "onto.terms would not cover the packs.";
	return hindrance;
}

static int
count_packs(void)
{
	PackList *packs = packs_visible(STORE_QUAD_BLOCKS, GetActiveSnapshot());
	int count = packs->count;

	pfree(packs);
	return count;
}

bool
packing_suits(int64 quads)
{
	bool is_enough = quads >= setting_pack_after;

	if (setting_pack_after < 0)
		return false;
	if (is_enough && quads < LARGE_WRITE)
		is_enough = count_packs() + noted.pack_changes < MANY_PACKS;
	else if (!is_enough && quads >= LARGE_WRITE)
		is_enough = count_packs() > 0;
	return is_enough && packing_hindrance() == NULL;
}

static void
attach(void)
{
	Tallies *shared;
	bool found;

	if (tallies != NULL)
		return;
	LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
	shared = ShmemInitStruct("ontocache packing", sizeof(Tallies), &found);
	if (!found)
	{
		memset(shared, 0, sizeof(Tallies));
		SpinLockInit(&shared->lock);
	}
	LWLockRelease(AddinShmemInitLock);
	tallies = shared;
}

/* Returns the new count. */
static int64
add_to_tally(Oid quads, int64 rows, int64 rows_before)
{
	int i = 0;

	SpinLockAcquire(&tallies->lock);
	while (i < TALLY_COUNT && (tallies->stores[i].quads != quads ||
							   tallies->stores[i].database != MyDatabaseId))
		i++;
	if (i == TALLY_COUNT)
	{
		i = tallies->next_victim;
		tallies->next_victim = (i + 1) % TALLY_COUNT;
		tallies->stores[i].quads = quads;
		tallies->stores[i].database = MyDatabaseId;
		tallies->stores[i].rows = rows_before;
	}
	rows = tallies->stores[i].rows = Max(tallies->stores[i].rows + rows, 0);
	SpinLockRelease(&tallies->lock);
	return rows;
}

void
packing_count_leftovers(int64 count)
{
	attach();
	add_to_tally(catalog_oid(STORE_QUADS), count, 0);
}

static double
guess_rows(StoreRelation which)
{
	Relation table = store_table_open(which, AccessShareLock);
	double count = analyzed_row_count(table);

	table_close(table, NoLock);
	return count;
}

/* Whatever may fail is done now, since the rest comes after the commit. */
static void
begin_noting(void)
{
	static Oid guessed_for = InvalidOid;

	if (OidIsValid(noted.quads) || !catalog_has_packs())
		return;
	attach();
	if (guessed_for != catalog_oid(STORE_QUADS))
		noted.rows_before =
			(int64) (guess_rows(STORE_QUADS) + guess_rows(STORE_DELETIONS));
	noted.quads = guessed_for = catalog_oid(STORE_QUADS);
}

void
packing_note_rows(int64 count)
{
	if (count == 0 || setting_pack_after < 0)
		return;
	begin_noting();
	noted.rows += count;
	noted.pack_after = setting_pack_after;
}

void
packing_note_packs(void)
{
	begin_noting();
	noted.pack_changes++;
	noted.pack_after = setting_pack_after;
}

static bool
start_worker(PackingJob job, BackgroundWorkerHandle **handle)
{
	BackgroundWorker worker = {
		.bgw_name = "ontocache packer",
		.bgw_type = "ontocache packer",
		.bgw_flags =
			BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION,
		.bgw_start_time = BgWorkerStart_RecoveryFinished,
		.bgw_restart_time = BGW_NEVER_RESTART,
		.bgw_library_name = "ontocache",
		.bgw_function_name = "onto_pack_worker",
		.bgw_notify_pid = handle != NULL ? MyProcPid : 0};

	memcpy(worker.bgw_extra, &job, sizeof(job));
	return RegisterDynamicBackgroundWorker(&worker, handle);
}

void
packing_vacuum(bool has_erased)
{
	BackgroundWorkerHandle *handle;

	if (start_worker((PackingJob){MyDatabaseId, -1, true, has_erased}, &handle))
		WaitForBackgroundWorkerShutdown(handle);
}

/* If no worker is to be had, the next writer tries again. */
static void
after_commit(void)
{
	int64 rows = add_to_tally(noted.quads, noted.rows, noted.rows_before);
	bool is_due = noted.pack_after >= 0 && rows >= noted.pack_after;

	if (!is_due && noted.pack_changes == 0)
		return;
	add_to_tally(noted.quads, -rows, 0);
	if (!start_worker((PackingJob){MyDatabaseId, noted.pack_after,
								   noted.pack_changes > 0},
					  NULL))
		add_to_tally(noted.quads, rows, 0);
}

static void
at_transaction_event(XactEvent event, void *argument)
{
	if (event != XACT_EVENT_COMMIT && event != XACT_EVENT_PREPARE &&
		event != XACT_EVENT_ABORT)
		return;
	if (OidIsValid(noted.quads) && event == XACT_EVENT_COMMIT)
		after_commit();
	else if (OidIsValid(noted.quads) && event == XACT_EVENT_PREPARE)
		add_to_tally(noted.quads, noted.rows, noted.rows_before);
	noted.quads = InvalidOid;
	noted.rows = 0;
	noted.pack_changes = 0;
}

void
packing_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
}
