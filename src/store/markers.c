/*
 * markers.c
 *	  Tells other transactions that this one is changing packs wholesale.
 *
 * A marker is a row of onto.deleted_quads with no subject, which is deleted at
 * once.  No snapshot sees it, but it can be waited for, and the server finds
 * the conflicts of a SERIALIZABLE reader that has looked for it.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/absence.h"
#include "store/markers.h"
#include "store/obstacles.h"
#include "store/pack/pack_list.h"
#include "store/quad_order.h"
#include "store/table_writer.h"
#include "store/versions.h"

/* In place of the predicate.  The object makes it unique. */
#define LOADING 1
#define CLEARING 2

/* More will hardly fit in the life of a reader that has ended within ours. */
#define ERASURES_CHECKED 8

static void
init_key(ScanKey key)
{
	ScanKeyInit(key, 1, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum(NO_TERM));
}

/* As the text of a term that is not stored. */
static Slice
name_of(const int64 *erasure_count)
{
	return slice_make((const char *) erasure_count, sizeof(*erasure_count));
}

void
markers_watch(Snapshot snapshot)
{
	Relation table;
	ScanKeyData key;
	SysScanDesc scan;

	if (!IsolationIsSerializable() || !catalog_has_packs())
		return;
	absence_watch(
		name_of(&packs_visible(STORE_TERM_BLOCKS, snapshot)->erasure_count));
	table = store_table_open(STORE_DELETIONS, AccessShareLock);
	init_key(&key);
	scan = systable_beginscan(table, own_index_oid(table, STORE_DELETIONS_SPOG),
							  true, snapshot, 1, &key);
	while (systable_getnext(scan) != NULL)
		continue;
	systable_endscan(scan);
	table_close(table, NoLock);
}

static void
mark(TermId deed, TermId graph)
{
	TableWriter *deletions = table_writer_open(STORE_DELETIONS);
	Quad marker = {{NO_TERM, deed, GetTopTransactionId(), graph}};
	Datum values[QUAD_WIDTH];
	ItemPointerData row;

	quad_to_values(&marker, values);
	table_writer_try_insert(deletions, values, ROW_IS_A_LOCK, &row);
	CommandCounterIncrement();
	table_writer_delete_held(deletions, &row);
	table_writer_close(deletions);
}

void
markers_note_load(void)
{
	if (IsolationIsSerializable())
		mark(LOADING, DEFAULT_GRAPH);
}

/*
 * A reader from before an erasure may know a term by another id than we do.  If
 * it has read, it holds a lock that we can find.  If it is yet to read, its
 * snapshot keeps the erasure recent.
 */
void
markers_note_write(void)
{
	Snapshot latest;
	PackList *packs;

	if (!IsolationIsSerializable())
		return;
	latest = latest_snapshot();
	packs = packs_visible(STORE_TERM_BLOCKS, latest);
	UnregisterSnapshot(latest);
	for (int64 count = Max(packs->erasure_count - ERASURES_CHECKED, 0);
		 count < packs->erasure_count; count++)
		absence_end(name_of(&count));
	if (packs->erasure != 0 && TransactionIdIsNormal(packs->erased_by) &&
		!GlobalVisCheckRemovableXid(NULL, packs->erased_by))
		mark(LOADING, DEFAULT_GRAPH);
}

void
markers_note_clearing(TermId graph)
{
	pack_list_note_write();
	mark(CLEARING, graph);
}

TransactionId
markers_find_clearing(Snapshot latest, const TermId *graph)
{
	TransactionId xid = InvalidTransactionId;
	VersionScan scan;
	ScanKeyData key;

	init_key(&key);
	version_scan_begin(&scan, STORE_DELETIONS_SPOG, 1);
	version_scan_seek(&scan, &key);
	while (!TransactionIdIsValid(xid) && version_scan_next(&scan))
	{
		Quad marker = quad_of_values(scan.row->tts_values);

		if (marker.id[QUAD_PREDICATE] == CLEARING &&
			(graph == NULL || marker.id[QUAD_GRAPH] == *graph))
			xid = version_awaits(&scan, latest);
	}
	version_scan_end(&scan);
	return xid;
}
