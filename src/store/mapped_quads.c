/*
 * mapped_quads.c
 *	  Supports: how many rows of which table give a quad.
 *
 * A support is the sum of a row of onto.mapped_quads, if there is one, and of
 * the counts in onto.mapped_blocks.  The rows serve BY_HAND, and stores that
 * are not packed.
 *
 * A quad's row in onto.quads is the lock on its supports.  Whoever changes them
 * has inserted or locked that row, even if the quad is in a pack, and reads
 * their latest state.  So only writers of the same quad wait for each other.
 *
 * A quad that rows give and that was also stored by hand has a support from
 * BY_HAND.  A count is negative for a moment when a trigger deletes a new row
 * before its insertion has been counted.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relscan.h"
#include "access/table.h"
#include "access/xact.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/mapped_quads.h"
#include "store/obstacles.h"
#include "store/own_indexes.h"
#include "store/own_writes.h"
#include "base/settings.h"
#include "store/versions.h"

/* The columns after those of the quad, from zero. */
enum
{
	COLUMN_SOURCE = QUAD_WIDTH,
	COLUMN_ROWS,
	COLUMN_COUNT
};

/* A support as it is stored, and as it should be. */
typedef struct Tally
{
	Oid source;
	int64 in_row; /* zero if there is none */
	ItemPointerData place;
	int64 in_blocks;
	bool has_blocks;
	int64 unseen; /* of those, what the transaction's snapshot lacks */
	int64 wanted;
} Tally;

struct Supports
{
	MemoryContext context;
	StoredQuads *quads;
	CountBlocks *blocks;
	TableWriter *writer;
	Relation table;
	Relation index;
	TupleTableSlot *row;
	IndexScanDesc latest;
	IndexScanDesc any_version;
	List *tallies; /* of the quad in hand */
};

Supports *
supports_open(StoredQuads *quads)
{
	Supports *supports = palloc0(sizeof(Supports));

	supports->context = CurrentMemoryContext;
	supports->quads = quads;
	supports->blocks = count_blocks_open();
	return supports;
}

void
supports_close(Supports *supports)
{
	count_blocks_close(supports->blocks);
	if (supports->latest != NULL)
		index_endscan(supports->latest);
	if (supports->any_version != NULL)
		index_endscan(supports->any_version);
	if (supports->writer != NULL)
		table_writer_close(supports->writer);
	if (supports->table != NULL)
	{
		ExecDropSingleTupleTableSlot(supports->row);
		index_close(supports->index, NoLock);
		table_close(supports->table, NoLock);
	}
}

static void
start_scan(Supports *supports, IndexScanDesc *scan, Snapshot snapshot,
		   const Change *quad)
{
	MemoryContext caller = MemoryContextSwitchTo(supports->context);
	ScanKeyData keys[QUAD_WIDTH];

	if (supports->table == NULL)
	{
		supports->table = store_table_open(STORE_SUPPORTS, AccessShareLock);
		supports->index =
			own_index_open(supports->table, STORE_SUPPORTS_BY_QUAD);
		supports->row = table_slot_create(supports->table, NULL);
	}
	if (*scan == NULL)
		*scan = index_beginscan(supports->table, supports->index, snapshot,
								QUAD_WIDTH, 0);
	for (int i = 0; i < QUAD_WIDTH; i++)
		ScanKeyInit(&keys[i], i + 1, BTEqualStrategyNumber, F_INT4EQ,
					Int32GetDatum((int32) quad->id[i]));
	index_rescan(*scan, keys, QUAD_WIDTH, NULL, 0);
	MemoryContextSwitchTo(caller);
}

static bool
next_row(Supports *supports, IndexScanDesc scan)
{
	MemoryContext caller = MemoryContextSwitchTo(supports->context);
	bool found = index_getnext_slot(scan, ForwardScanDirection, supports->row);

	if (found)
		slot_getallattrs(supports->row);
	MemoryContextSwitchTo(caller);
	return found;
}

static Tally *
tally_of(Supports *supports, Oid source)
{
	ListCell *cell;
	Tally *tally;

	foreach (cell, supports->tallies)
	{
		tally = lfirst(cell);
		if (tally->source == source)
			return tally;
	}
	tally = palloc0(sizeof(Tally));
	tally->source = source;
	supports->tallies = lappend(supports->tallies, tally);
	return tally;
}

static void
tally_latest(const QuadCount *count, void *supports)
{
	Tally *tally = tally_of(supports, count->source);

	tally->in_blocks += count->rows;
	tally->wanted += count->rows;
	tally->unseen += count->rows;
	tally->has_blocks = true;
}

static void
tally_seen(const QuadCount *count, void *supports)
{
	tally_of(supports, count->source)->unseen -= count->rows;
}

/* With "as_seen", a support that the snapshot lacks may be a conflict. */
static void
read_tallies(Supports *supports, const Change *quad, bool as_seen)
{
	const Quad *ids = (const Quad *) quad->id;
	Snapshot latest = latest_snapshot();

	count_blocks_find(supports->blocks, ids, latest, tally_latest, supports);
	UnregisterSnapshot(latest);
	if (as_seen)
		count_blocks_find(supports->blocks, ids, GetTransactionSnapshot(),
						  tally_seen, supports);
	start_scan(supports, &supports->latest, SnapshotSelf, quad);
	while (next_row(supports, supports->latest))
	{
		const Datum *values = supports->row->tts_values;
		Tally *tally =
			tally_of(supports, DatumGetObjectId(values[COLUMN_SOURCE]));

		if (as_seen)
			require_row_in_snapshot(supports->table, supports->row);
		tally->in_row = DatumGetInt64(values[COLUMN_ROWS]);
		tally->wanted += tally->in_row;
		tally->place = supports->row->tts_tid;
	}
}

static void
write_row(Supports *supports, const Change *quad, Tally *tally, int64 rows)
{
	Datum values[COLUMN_COUNT];

	if (supports->writer == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(supports->context);

		supports->writer = table_writer_open(STORE_SUPPORTS);
		MemoryContextSwitchTo(caller);
	}
	if (ItemPointerIsValid(&tally->place))
		table_writer_delete_held(supports->writer, &tally->place);
	if (rows == 0)
		return;
	quad_to_values((const Quad *) quad->id, values);
	values[COLUMN_SOURCE] = ObjectIdGetDatum(tally->source);
	values[COLUMN_ROWS] = Int64GetDatum(rows);
	table_writer_insert(supports->writer, values);
}

/* A difference of zero leads to the merging of counts that cancel. */
static void
write_tally(Supports *supports, const Change *quad, Tally *tally)
{
	bool suits_blocks =
		tally->has_blocks || (tally->source != BY_HAND &&
							  setting_pack_after >= 0 && catalog_has_packs());
	int64 in_row = suits_blocks ? 0 : tally->wanted;
	QuadCount difference = {*(const Quad *) quad->id, tally->source,
							tally->wanted - in_row - tally->in_blocks};

	if (in_row != tally->in_row)
		write_row(supports, quad, tally, in_row);
	if (difference.rows != 0 || (tally->has_blocks && tally->wanted == 0))
		count_blocks_add(supports->blocks, &difference);
}

static void
write_tallies(Supports *supports, const Change *quad)
{
	ListCell *cell;

	foreach (cell, supports->tallies)
	{
		Tally *tally = lfirst(cell);

		if (tally->wanted != tally->in_row + tally->in_blocks ||
			tally->wanted == 0)
			write_tally(supports, quad, tally);
	}
	list_free_deep(supports->tallies);
	supports->tallies = NIL;
}

static bool
some_row_gives(const Supports *supports)
{
	ListCell *cell;

	foreach (cell, supports->tallies)
	{
		const Tally *tally = lfirst(cell);

		if (tally->source != BY_HAND && tally->wanted > 0)
			return true;
	}
	return false;
}

static bool
some_seen_row_gives(const Supports *supports)
{
	ListCell *cell;

	foreach (cell, supports->tallies)
	{
		const Tally *tally = lfirst(cell);

		if (tally->source != BY_HAND && tally->wanted > tally->unseen)
			return true;
	}
	return false;
}

static void
note_mention(const QuadCount *count, void *found)
{
	*(bool *) found = true;
}

/* Needs no lock: a version that has just been replaced counts as well. */
static bool
may_have_support(Supports *supports, const Change *quad)
{
	bool found;

	start_scan(supports, &supports->any_version, SnapshotAny, quad);
	found = next_row(supports, supports->any_version);
	count_blocks_find(supports->blocks, (const Quad *) quad->id, NULL,
					  note_mention, &found);
	return found;
}

bool
supports_add_by_hand(Supports *supports, const Change *quad)
{
	const Quad *ids = (const Quad *) quad->id;
	bool added = stored_quad_add(supports->quads, ids);

	if (may_have_support(supports, quad))
	{
		HeldQuad held;

		if (!added)
		{
			stored_quad_hold(supports->quads, ids, 0, &held);
			stored_quad_settle(supports->quads, &held, true);
			added = held.was_absent;
		}
		read_tallies(supports, quad, false);
		if (some_row_gives(supports))
			tally_of(supports, BY_HAND)->wanted = 1;
		write_tallies(supports, quad);
	}
	if (added)
		own_writes_add_quad(*quad, EFFECT_ADDED);
	return added;
}

/* Returns whether a row gives the quad after that. */
static bool
count_in(Supports *supports, const Support *differences, int count)
{
	for (int i = 0; i < count; i++)
		tally_of(supports, differences[i].source)->wanted +=
			differences[i].rows;
	return some_row_gives(supports);
}

bool
supports_begin(Supports *supports, const Change *quad,
			   const Support *differences, int count)
{
	bool given = count_in(supports, differences, count);

	write_tallies(supports, quad);
	return given;
}

static bool
come_to_nothing(const Support *differences, int count)
{
	int64 sum = 0;

	for (int i = 0; i < count; i++)
	{
		sum += differences[i].rows;
		if (sum != 0 && (i + 1 == count ||
						 differences[i + 1].source != differences[i].source))
			return false;
	}
	return true;
}

bool
supports_adjust(Supports *supports, const Change *quad,
				const Support *differences, int count, bool gaining)
{
	const Quad *ids = (const Quad *) quad->id;
	bool as_seen = !gaining && writes_heed_snapshot();
	Tally *hand;
	HeldQuad held;
	bool by_hand;
	bool given;
	bool stays;

	if (gaining && come_to_nothing(differences, count) &&
		(stored_quad_exists(supports->quads, ids) ||
		 !may_have_support(supports, quad)))
		return false;
	hand = tally_of(supports, BY_HAND);
	stored_quad_hold(supports->quads, ids, gaining ? 0 : ROW_IS_A_LOCK, &held);
	read_tallies(supports, quad, as_seen);
	by_hand =
		!held.was_absent && (hand->in_row > 0 || !some_row_gives(supports));
	given = count_in(supports, differences, count);
	if (as_seen && !by_hand && given != some_seen_row_gives(supports))
		report_write_conflict();
	hand->wanted = by_hand && given;
	write_tallies(supports, quad);

	stays = held.was_absent ? given && gaining : given || by_hand;
	if (held.was_absent && stays)
		own_writes_add_quad(*quad, EFFECT_ADDED);
	else if (!held.was_absent && !stays)
		own_writes_add_quad(*quad, EFFECT_REMOVED);
	stored_quad_settle(supports->quads, &held, stays);
	return held.was_absent && stays;
}

bool
supports_must_lose_first(Supports *supports)
{
	return !table_writer_is_plain(stored_quads_rows(supports->quads));
}

void
supports_finish(Supports *supports)
{
	count_blocks_write(supports->blocks);
}

void
supports_walk(Oid source, Snapshot snapshot, CountVisitor visit, void *argument)
{
	VersionScan scan;
	ScanKeyData key;

	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(source));
	version_scan_begin(&scan, STORE_SUPPORTS_BY_SOURCE, OidIsValid(source));
	version_scan_seek(&scan, &key);
	while (version_scan_next(&scan))
	{
		const Datum *values = scan.row->tts_values;

		if (version_is_visible(&scan, snapshot))
			visit(&(QuadCount){quad_of_values(values),
							   DatumGetObjectId(values[COLUMN_SOURCE]),
							   DatumGetInt64(values[COLUMN_ROWS])},
				  argument);
	}
	version_scan_end(&scan);
	count_blocks_walk(source, snapshot, visit, argument);
}

static void
note_support(const QuadCount *count, void *found)
{
	*(bool *) found |= count->rows != 0;
}

bool
supports_exist(void)
{
	Snapshot latest = latest_snapshot();
	bool found = false;

	supports_walk(InvalidOid, latest, note_support, &found);
	UnregisterSnapshot(latest);
	return found;
}
