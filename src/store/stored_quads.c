/*
 * stored_quads.c
 *	  Adds, locks and removes single quads, be they rows or in packs.
 *
 * A unique index settles a race between rows, but none covers the packs.  So a
 * writer inserts its row, then looks at the packs, and withdraws the row if
 * they object.  Whoever changes packs does the same the other way round.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/markers.h"
#include "store/pack/quad_lookup.h"
#include "store/packing.h"
#include "store/stored_quads.h"
#include "store/versions.h"

struct StoredQuads
{
	MemoryContext context;
	TableWriter *rows;
	TableWriter *deletions; /* NULL until needed, as are the next two */
	QuadLookup *packs;
	VersionScan deletion_versions;
	VersionScan row_versions;
};

/* What the packs say of a quad, as things stand. */
typedef struct Inquiry
{
	StoredQuads *stored;
	const Quad *quad;
	bool is_packed;		  /* and not deleted, unless deletions were ignored */
	bool is_own;		  /* by this transaction */
	TransactionId awaits; /* if valid, it is changing that */
} Inquiry;

#define HEED_LOADS 0x01
#define HEED_DELETIONS 0x02
#define HEED_CLEARINGS 0x04
#define HEED_REMOVALS (HEED_DELETIONS | HEED_CLEARINGS)

StoredQuads *
stored_quads_open(void)
{
	StoredQuads *stored = palloc0(sizeof(StoredQuads));

	stored->context = CurrentMemoryContext;
	stored->rows = table_writer_open(STORE_QUADS);
	return stored;
}

void
stored_quads_close(StoredQuads *stored)
{
	version_scan_end(&stored->deletion_versions);
	version_scan_end(&stored->row_versions);
	if (stored->deletions != NULL)
		table_writer_close(stored->deletions);
	table_writer_close(stored->rows);
}

TableWriter *
stored_quads_rows(StoredQuads *stored)
{
	return stored->rows;
}

static const Pack *
find_pack(StoredQuads *stored, const Quad *quad, Snapshot latest, int heeded)
{
	PackList *list = (heeded & HEED_LOADS)
						 ? packs_with_rivals(STORE_QUAD_BLOCKS, latest)
						 : packs_visible(STORE_QUAD_BLOCKS, latest);

	if (stored->packs != NULL &&
		pack_lists_equal(list, quad_lookup_packs(stored->packs)))
		pfree(list);
	else
	{
		if (stored->packs != NULL)
			quad_lookup_close(stored->packs);
		stored->packs = quad_lookup_open(list);
	}
	return quad_lookup_find(stored->packs, quad);
}

static void
seek_quad(VersionScan *scan, StoreIndex index, const Quad *quad)
{
	ScanKeyData keys[QUAD_WIDTH];

	if (scan->table == NULL)
		version_scan_begin(scan, index, QUAD_WIDTH);
	for (int i = 0; i < QUAD_WIDTH; i++)
		ScanKeyInit(&keys[i], i + 1, BTEqualStrategyNumber, F_INT4EQ,
					Int32GetDatum((int32) quad->id[i]));
	version_scan_seek(scan, keys);
}

static void
heed_deletions(Inquiry *inquiry, Snapshot latest)
{
	VersionScan *scan = &inquiry->stored->deletion_versions;

	seek_quad(scan, STORE_DELETIONS_SPOG, inquiry->quad);
	while (inquiry->is_packed && !TransactionIdIsValid(inquiry->awaits) &&
		   version_scan_next(scan))
	{
		inquiry->is_packed = !version_is_visible(scan, latest);
		inquiry->awaits = version_awaits(scan, latest);
	}
}

static void
inquire(Inquiry *inquiry, int heeded)
{
	MemoryContext caller = MemoryContextSwitchTo(inquiry->stored->context);
	Snapshot latest;
	const Pack *pack;

	if ((heeded & (HEED_LOADS | HEED_CLEARINGS)) && !packs_may_be_changing())
		heeded &= HEED_DELETIONS;
	latest = latest_snapshot();
	pack = find_pack(inquiry->stored, inquiry->quad, latest, heeded);
	inquiry->is_packed = pack != NULL;
	inquiry->is_own = pack != NULL && pack->is_own;
	inquiry->awaits = pack != NULL ? pack->awaits : InvalidTransactionId;
	if (pack != NULL && (heeded & HEED_DELETIONS))
		heed_deletions(inquiry, latest);
	if ((heeded & HEED_CLEARINGS) && inquiry->is_packed &&
		!TransactionIdIsValid(inquiry->awaits))
		inquiry->awaits =
			markers_find_clearing(latest, &inquiry->quad->id[QUAD_GRAPH]);
	UnregisterSnapshot(latest);
	MemoryContextSwitchTo(caller);
}

bool
stored_quad_exists(StoredQuads *stored, const Quad *quad)
{
	MemoryContext caller = MemoryContextSwitchTo(stored->context);
	Inquiry inquiry = {stored, quad};
	bool found = false;

	seek_quad(&stored->row_versions, STORE_QUADS_SPOG, quad);
	while (!found && version_scan_next(&stored->row_versions))
		found = version_is_visible(&stored->row_versions, SnapshotSelf);
	MemoryContextSwitchTo(caller);
	if (!found)
		inquire(&inquiry, HEED_DELETIONS);
	return found || inquiry.is_packed;
}

/* Waits if the answer is in doubt, and returns whether it was. */
static bool
await(Inquiry *inquiry)
{
	if (!TransactionIdIsValid(inquiry->awaits))
		return false;
	wait_for_transaction(inquiry->awaits);
	inquiry->awaits = InvalidTransactionId;
	return true;
}

static bool
is_packed_now(Inquiry *inquiry, int heeded)
{
	do
		inquire(inquiry, heeded);
	while (await(inquiry));
	return inquiry->is_packed;
}

/* As require_row_in_snapshot(), for a quad that has been found in a pack. */
static void
require_quad_in_snapshot(const Inquiry *inquiry)
{
	Snapshot snapshot;
	QuadTable *table;
	Quad found;

	if (!writes_heed_snapshot() || inquiry->is_own)
		return;
	snapshot = RegisterSnapshot(GetTransactionSnapshot());
	table = quad_table_open(snapshot);
	if (!quad_scan_next(quad_scan_begin(table, inquiry->quad, QUAD_ALL),
						&found))
		report_write_conflict();
	quad_table_close(table);
	UnregisterSnapshot(snapshot);
}

static bool
veto_if_packed(void *inquiry)
{
	inquire(inquiry, HEED_LOADS | HEED_REMOVALS);
	return ((Inquiry *) inquiry)->is_packed;
}

static bool
veto_if_in_doubt(void *inquiry)
{
	return veto_if_packed(inquiry) &&
		   TransactionIdIsValid(((Inquiry *) inquiry)->awaits);
}

static bool
veto_unless_packed(void *argument)
{
	Inquiry *inquiry = argument;

	inquire(inquiry, HEED_CLEARINGS);
	return !inquiry->is_packed || TransactionIdIsValid(inquiry->awaits);
}

static bool
try_insert(TableWriter *table, Inquiry *inquiry, int options, ItemPointer row,
		   bool (*veto)(void *inquiry))
{
	Datum values[QUAD_WIDTH];
	bool inserted;

	quad_to_values(inquiry->quad, values);
	inserted = table_writer_try_insert_unless(table, values, options, row, veto,
											  inquiry);
	packing_note_rows(inserted);
	return inserted;
}

void
stored_quad_add_fresh(StoredQuads *stored, const Quad *quad)
{
	Datum values[QUAD_WIDTH];

	quad_to_values(quad, values);
	table_writer_insert(stored->rows, values);
	packing_note_rows(1);
}

bool
stored_quad_add(StoredQuads *stored, const Quad *quad)
{
	Inquiry inquiry = {stored, quad};
	ItemPointerData row;

	/* A first look spares a duplicate the dead row. */
	while (!is_packed_now(&inquiry, HEED_REMOVALS))
	{
		if (try_insert(stored->rows, &inquiry, 0, &row, veto_if_packed))
			return true;
		if (ItemPointerIsValid(&row))
			return false;
		await(&inquiry);
	}
	require_quad_in_snapshot(&inquiry);
	return false;
}

void
stored_quad_hold(StoredQuads *stored, const Quad *quad, int options,
				 HeldQuad *held)
{
	Inquiry inquiry = {stored, quad};

	*held = (HeldQuad){*quad};
	while (!try_insert(stored->rows, &inquiry, options, &held->row,
					   veto_if_in_doubt))
	{
		if (await(&inquiry))
			continue;
		if (table_writer_hold(stored->rows, &held->row, LockTupleExclusive))
			return;
		if (!is_packed_now(&inquiry, HEED_REMOVALS))
			require_read_committed();
	}
	held->is_packed = inquiry.is_packed;
	held->was_absent = !inquiry.is_packed;
	if (held->is_packed)
		require_quad_in_snapshot(&inquiry);
}

static bool
deletion_is_own(StoredQuads *stored, ItemPointer row)
{
	Relation table = table_writer_relation(stored->deletions);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	bool is_own =
		table_tuple_fetch_row_version(table, row, SnapshotAny, slot) &&
		row_is_own(slot);

	ExecDropSingleTupleTableSlot(slot);
	return is_own;
}

static TM_Result
remove_packed(StoredQuads *stored, const Quad *quad)
{
	Inquiry inquiry = {stored, quad};
	ItemPointerData row;

	while (is_packed_now(&inquiry, 0))
	{
		if (stored->deletions == NULL)
		{
			MemoryContext caller = MemoryContextSwitchTo(stored->context);

			stored->deletions = table_writer_open(STORE_DELETIONS);
			MemoryContextSwitchTo(caller);
		}
		if (try_insert(stored->deletions, &inquiry, ROW_IS_PROBABLY_NEW, &row,
					   veto_unless_packed))
			return TM_Ok;
		if (ItemPointerIsValid(&row))
			return deletion_is_own(stored, &row) ? TM_SelfModified : TM_Deleted;
		await(&inquiry);
	}
	return TM_Deleted;
}

void
stored_quad_settle(StoredQuads *stored, HeldQuad *held, bool stays)
{
	if (stays && !held->is_packed)
		return;
	if (held->was_absent || held->is_packed)
		CommandCounterIncrement();
	table_writer_delete_held(stored->rows, &held->row);
	if (held->is_packed && !stays &&
		remove_packed(stored, &held->quad) == TM_Deleted)
		require_read_committed();
}

/* A row that is gone may have been packed. */
TM_Result
stored_quad_remove(StoredQuads *stored, const Quad *quad, QuadPlace *place,
				   Snapshot snapshot)
{
	TM_Result result = TM_Deleted;

	if (ItemPointerIsValid(&place->row))
		result = table_writer_delete(stored->rows, &place->row, snapshot);
	if (result == TM_Deleted || place->is_packed)
	{
		TM_Result of_pack = remove_packed(stored, quad);

		if (of_pack == TM_Deleted)
			require_read_committed();
		if (result == TM_Deleted)
			result = of_pack;
	}
	return result;
}
