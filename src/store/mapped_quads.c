/*
 * mapped_quads.c
 *	  The table onto.mapped_quads: how many rows of which table give a quad.
 *
 * A quad's row in onto.quads is the lock on its supports.  Whoever changes them
 * has inserted or locked that row, even if the quad is in a pack, and reads
 *their latest state rather than a snapshot.  So only writers of the same quad
 *wait for each other.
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
	int64 stored; /* zero if there is no row */
	int64 wanted;
	ItemPointerData place;
} Tally;

struct Supports
{
	MemoryContext context;
	StoredQuads *quads;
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
	return supports;
}

void
supports_close(Supports *supports)
{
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

/* With "as_seen", a support that the snapshot lacks may be a conflict. */
static void
read_tallies(Supports *supports, const Change *quad, bool as_seen)
{
	start_scan(supports, &supports->latest, SnapshotSelf, quad);
	while (next_row(supports, supports->latest))
	{
		const Datum *values = supports->row->tts_values;
		Tally *tally =
			tally_of(supports, DatumGetObjectId(values[COLUMN_SOURCE]));

		if (as_seen)
			require_row_in_snapshot(supports->table, supports->row);
		tally->stored = tally->wanted = DatumGetInt64(values[COLUMN_ROWS]);
		tally->place = supports->row->tts_tid;
	}
}

static void
write_tally(Supports *supports, const Change *quad, Tally *tally)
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
	if (tally->wanted == 0)
		return;
	quad_to_values((const Quad *) quad->id, values);
	values[COLUMN_SOURCE] = ObjectIdGetDatum(tally->source);
	values[COLUMN_ROWS] = Int64GetDatum(tally->wanted);
	table_writer_insert(supports->writer, values);
}

static void
write_tallies(Supports *supports, const Change *quad)
{
	ListCell *cell;

	foreach (cell, supports->tallies)
	{
		Tally *tally = lfirst(cell);

		if (tally->wanted != tally->stored)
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

/* Needs no lock: a version that has just been replaced counts as well. */
static bool
may_have_support(Supports *supports, const Change *quad)
{
	start_scan(supports, &supports->any_version, SnapshotAny, quad);
	return next_row(supports, supports->any_version);
}

bool
supports_add_by_hand(Supports *supports, const Change *quad, bool has_new_term)
{
	const Quad *ids = (const Quad *) quad->id;
	bool added = stored_quad_add(supports->quads, ids, has_new_term);

	if (!has_new_term && may_have_support(supports, quad))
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

bool
supports_adjust(Supports *supports, const Change *quad, bool has_new_term,
				const Support *differences, int count, bool gaining)
{
	int options = (has_new_term ? ROW_IS_PROBABLY_NEW : 0) |
				  (gaining ? 0 : ROW_IS_A_LOCK);
	Tally *hand = tally_of(supports, BY_HAND);
	HeldQuad held;
	bool by_hand;
	bool given;
	bool stays;

	stored_quad_hold(supports->quads, (const Quad *) quad->id, options, &held);
	if (!has_new_term)
		read_tallies(supports, quad, !gaining);
	by_hand =
		!held.was_absent && (hand->stored > 0 || !some_row_gives(supports));
	given = count_in(supports, differences, count);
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
supports_withdraw(Supports *supports, Oid source)
{
	Relation table = store_table_open(STORE_SUPPORTS, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;

	ScanKeyInit(&key, COLUMN_SOURCE + 1, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(source));
	scan = systable_beginscan(table,
							  own_index_oid(table, STORE_SUPPORTS_BY_SOURCE),
							  true, SnapshotSelf, 1, &key);
	while (systable_getnext(scan) != NULL)
	{
		const Datum *values = scan->slot->tts_values;
		Change quad = {.topic = TOPIC_QUAD, .known = QUAD_ALL};
		Support loss = {source};

		slot_getallattrs(scan->slot);
		for (int i = 0; i < QUAD_WIDTH; i++)
			quad.id[i] = DatumGetUInt32(values[i]);
		loss.rows = -DatumGetInt64(values[COLUMN_ROWS]);
		supports_adjust(supports, &quad, false, &loss, 1, false);
	}
	systable_endscan(scan);
	table_close(table, NoLock);
}

bool
supports_exist(void)
{
	Relation table = store_table_open(STORE_SUPPORTS, AccessShareLock);
	SysScanDesc scan = systable_beginscan(
		table, own_index_oid(table, STORE_SUPPORTS_BY_SOURCE), true,
		SnapshotSelf, 0, NULL);
	bool found = systable_getnext(scan) != NULL;

	systable_endscan(scan);
	table_close(table, NoLock);
	return found;
}
