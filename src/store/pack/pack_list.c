/*
 * pack_list.c
 *	  Which packs there are.
 *
 * Every call on the store asks, so the last answer is kept for as long as the
 * snapshots see the same transactions.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/pack/pack_list.h"
#include "store/versions.h"

typedef struct Memo
{
	PackList *list; /* NULL if there is none */
	uint64 generation;
	TransactionId xmax;
	int running_count;
	TransactionId *running;
} Memo;

static Memo memos[2]; /* for the quads, and for the terms */

/* Then what a snapshot sees depends on its command too. */
static bool has_written = false;

/* A lone writer's own commits need not cost it the answer. */
static void
at_transaction_event(XactEvent event, void *argument)
{
	if (event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT &&
		event != XACT_EVENT_PREPARE)
		return;
	has_written = false;
	for (Memo *memo = memos; memo < memos + lengthof(memos); memo++)
	{
		if (event == XACT_EVENT_COMMIT && memo->list != NULL &&
			memo->xmax == GetTopTransactionIdIfAny())
			TransactionIdAdvance(memo->xmax);
	}
}

void
pack_list_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
}

static void
forget(Memo *memo)
{
	if (memo->list != NULL)
		pfree(memo->list);
	memo->list = NULL;
}

/* The lock is on a relation whose readers take none that conflicts with these.
 */
bool
packs_may_be_changing(void)
{
	Oid sign = catalog_oid(STORE_TRIPLE_SCAN);

	if (!OidIsValid(sign))
		return false;
	if (!ConditionalLockRelationOid(sign, RowExclusiveLock))
		return true;
	UnlockRelationOid(sign, RowExclusiveLock);
	return false;
}

void
pack_list_note_write(void)
{
	LockRelationOid(catalog_oid(STORE_TRIPLE_SCAN), ShareLock);
	has_written = true;
	forget(&memos[0]);
	forget(&memos[1]);
}

static Size
list_size(int count)
{
	return offsetof(PackList, packs) + count * sizeof(Pack);
}

PackList *
pack_list_create(int room)
{
	return palloc0(list_size(room));
}

PackList *
pack_list_copy(const PackList *list)
{
	return memcpy(palloc(list_size(list->count)), list, list_size(list->count));
}

static PackList *
add_pack(PackList *list, const Pack *pack)
{
	list = repalloc(list, list_size(list->count + 1));
	list->packs[list->count++] = *pack;
	return list;
}

/* With no snapshot, a deleted header counts too. */
static PackList *
add_header(PackList *list, StoreRelation table, VersionScan *scan,
		   Snapshot snapshot, bool with_rivals)
{
	bool is_visible = snapshot != NULL ? version_is_visible(scan, snapshot)
									   : version_is_settled(scan);
	TransactionId awaits = !is_visible && with_rivals
							   ? version_awaits(scan, snapshot)
							   : InvalidTransactionId;
	Pack pack;

	if (!is_visible && !TransactionIdIsValid(awaits))
		return list;
	pack = pack_of_row(table, scan->row);
	if (pack.kind == PACK_ERASURE && is_visible)
	{
		list->erasure = pack.id;
		list->erasure_count = pack.count;
		list->erased_by = version_inserted_by(scan);
		return list;
	}
	pack.awaits = awaits;
	pack.is_own = row_is_own(scan->row);
	pack.may_vanish = pack.is_own || !is_visible || snapshot == NULL;
	return is_visible || pack.kind == PACK_LOADED ? add_pack(list, &pack)
												  : list;
}

static PackList *
read_headers(StoreRelation table, Snapshot snapshot, bool with_rivals)
{
	PackList *list = pack_list_create(0);
	VersionScan scan;
	ScanKeyData key;

	if (!catalog_has_packs())
		return list;
	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_INT2EQ,
				Int16GetDatum(PART_HEADER));
	version_scan_begin(&scan,
					   table == STORE_QUAD_BLOCKS ? STORE_QUAD_BLOCKS_KEY
												  : STORE_TERM_BLOCKS_KEY,
					   1);
	version_scan_seek(&scan, &key);
	while (version_scan_next(&scan))
		list = add_header(list, table, &scan, snapshot, with_rivals);
	version_scan_end(&scan);
	return list;
}

/* A standby's snapshot lists all running transactions as subtransactions. */
static const TransactionId *
running_in(Snapshot snapshot, int *count)
{
	*count = snapshot->takenDuringRecovery ? snapshot->subxcnt
										   : (int) snapshot->xcnt;
	return snapshot->takenDuringRecovery ? snapshot->subxip : snapshot->xip;
}

static bool
holds_for(const Memo *memo, Snapshot snapshot)
{
	int count;
	const TransactionId *running = running_in(snapshot, &count);

	return memo->list != NULL && memo->generation == catalog_generation() &&
		   memo->xmax == snapshot->xmax && memo->running_count == count &&
		   (count == 0 ||
			memcmp(memo->running, running, count * sizeof(TransactionId)) == 0);
}

static void
remember(Memo *memo, const PackList *list, Snapshot snapshot)
{
	const TransactionId *running = running_in(snapshot, &memo->running_count);
	Size size = list_size(list->count);
	Size running_size = memo->running_count * sizeof(TransactionId);

	forget(memo);
	memo->list = MemoryContextAlloc(TopMemoryContext, size + running_size);
	memcpy(memo->list, list, size);
	memo->running = (TransactionId *) ((char *) memo->list + size);
	if (running_size > 0)
		memcpy(memo->running, running, running_size);
	memo->xmax = snapshot->xmax;
}

PackList *
packs_visible(StoreRelation table, Snapshot snapshot)
{
	Memo *memo = &memos[table == STORE_TERM_BLOCKS];
	uint64 generation = catalog_generation();
	PackList *list;

	Assert(IsMVCCSnapshot(snapshot));
	if (holds_for(memo, snapshot))
		return pack_list_copy(memo->list);
	list = read_headers(table, snapshot, false);
	if (!has_written && !IsParallelWorker())
	{
		remember(memo, list, snapshot);
		memo->generation = generation;
	}
	return list;
}

PackList *
packs_with_rivals(StoreRelation table, Snapshot latest)
{
	return read_headers(table, latest, true);
}

PackList *
packs_of_any_snapshot(StoreRelation table)
{
	return read_headers(table, NULL, false);
}

int64
packs_erasure(Snapshot snapshot)
{
	PackList *list = packs_visible(STORE_TERM_BLOCKS, snapshot);
	int64 erasure = list->erasure;

	pfree(list);
	return erasure;
}

const Pack *
pack_list_find(const PackList *list, int64 id)
{
	foreach_pack (pack, list)
	{
		if (pack->id == id)
			return pack;
	}
	return NULL;
}

bool
pack_lists_equal(const PackList *a, const PackList *b)
{
	if (a->count != b->count || a->erasure != b->erasure)
		return false;
	for (int i = 0; i < a->count; i++)
	{
		if (a->packs[i].id != b->packs[i].id ||
			a->packs[i].awaits != b->packs[i].awaits)
			return false;
	}
	return true;
}

int64
pack_list_total(const PackList *list)
{
	int64 total = 0;

	foreach_pack (pack, list)
		total += pack->count;
	return total;
}
