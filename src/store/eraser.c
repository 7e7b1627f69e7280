/*
 * eraser.c
 *	  Removes the terms that nothing uses.
 *
 * The terms that the snapshot finds unused are deleted while writers go on, and
 * may still take their ids.  Then the gate is shut, so that every such id is in
 * some quad, committed or not, and those terms are put back.  Older snapshots
 * keep the old versions of rows and blocks, as with any deletion.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/wait_event.h"

#include "base/attempt.h"
#include "store/count_blocks.h"
#include "store/dictionary.h"
#include "store/eraser.h"
#include "store/obstacles.h"
#include "store/pack/quad_pack.h"
#include "store/pack/term_pack.h"
#include "store/pack_locks.h"
#include "store/packer.h"
#include "store/term_rows.h"
#include "store/text/word_table.h"

/* A writer may be waiting for one who waits for us, so give up at some time. */
#define GATE_ATTEMPTS 8
#define GATE_PAUSE_MS 450

typedef struct Erasure
{
	Snapshot snapshot;
	PackList *searched; /* the packs of quads */
	IdBitmap *unused;
} Erasure;

/* The first columns of each are ids. */
static void
mark_rows(IdBitmap *used, StoreRelation which, int columns)
{
	Relation table = store_table_open(which, AccessShareLock);
	TupleTableSlot *row = table_slot_create(table, NULL);
	SnapshotData dirty;
	TableScanDesc scan;

	InitDirtySnapshot(dirty);
	scan = table_beginscan(table, &dirty, 0, NULL);
	while (table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		CHECK_FOR_INTERRUPTS();
		slot_getsomeattrs(row, columns);
		for (int i = 0; i < columns; i++)
			id_bitmap_add(used, DatumGetUInt32(row->tts_values[i]));
	}
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	table_close(table, NoLock);
}

static void
mark_count(const QuadCount *count, void *used)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
		id_bitmap_add(used, count->quad.id[i]);
}

static void
mark_pack(IdBitmap *used, const Pack *pack)
{
	PackReader *reader = pack_reader_open(pack, ORDER_SPOG);
	const Quad *quad;

	while ((quad = pack_reader_next(reader)) != NULL)
	{
		for (int i = 0; i < QUAD_WIDTH; i++)
			id_bitmap_add(used, quad->id[i]);
	}
	pack_reader_close(reader);
}

/* The ids that are in use now, but for those of the packs searched before. */
static IdBitmap *
find_used(Erasure *erasure)
{
	IdBitmap *used = id_bitmap_create();
	Snapshot latest = latest_snapshot();
	PackList *packs = packs_with_rivals(STORE_QUAD_BLOCKS, latest);

	foreach_pack (pack, packs)
	{
		if (!pack_list_find(erasure->searched, pack->id))
			mark_pack(used, pack);
	}
	erasure->searched = packs;
	count_blocks_walk_with_rivals(latest, mark_count, used);
	UnregisterSnapshot(latest);
	mark_rows(used, STORE_QUADS, QUAD_WIDTH);
	mark_rows(used, STORE_SUPPORTS, QUAD_WIDTH);
	mark_rows(used, STORE_GRAPHS, 1);
	return used;
}

/* Adds the ids of the rows that it deletes, which are those not "used". */
static void
delete_rows(Erasure *erasure, const IdBitmap *used)
{
	TableWriter *writer = table_writer_open(STORE_TERMS);
	VersionScan scan;

	version_scan_begin(&scan, STORE_TERMS_BY_ID, 0);
	version_scan_seek(&scan, NULL);
	while (version_scan_next(&scan))
	{
		TermId id = DatumGetUInt32(scan.row->tts_values[TERMS_ID]);

		if (!id_bitmap_contains(used, id) &&
			version_is_visible(&scan, erasure->snapshot) &&
			table_writer_try_delete(writer, &scan.row->tts_tid))
			id_bitmap_add(erasure->unused, id);
	}
	version_scan_end(&scan);
	table_writer_close(writer);
}

/* Likewise for the packs. */
static void
rewrite_packs(Erasure *erasure, const PackList *packs, const IdBitmap *used)
{
	PackList *affected = pack_list_create(packs->count);
	TermPackWriter *writer = term_pack_begin(PACK_MERGED);

	foreach_pack (pack, packs)
	{
		if (term_pack_list_unused(pack, used, erasure->unused))
			affected->packs[affected->count++] = *pack;
	}
	term_pack_absorb(writer, affected, erasure->unused);
	term_pack_finish(writer);
}

static void
record_erasure(const PackList *packs)
{
	TableWriter *blocks = table_writer_open(STORE_TERM_BLOCKS);
	Pack erasure = pack_create(STORE_TERM_BLOCKS, PACK_ERASURE);

	erasure.count = packs->erasure_count + 1;
	pack_write_header(blocks, &erasure);
	pack_try_delete(blocks, &(Pack){STORE_TERM_BLOCKS, packs->erasure});
	table_writer_close(blocks);
}

/* One who is to clear a graph waits for us from inside the gate. */
static bool
shut_gate(void)
{
	for (int attempts = 0; attempts < GATE_ATTEMPTS && !pack_lock_has_waiters();
		 attempts++)
	{
		if (gate_try_shut())
			return true;
		(void) WaitLatch(MyLatch,
						 WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
						 GATE_PAUSE_MS, PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	return false;
}

static void
put_back(const IdBitmap *unused, const IdBitmap *used)
{
	Dictionary *dictionary = dictionary_open();
	TableWriter *writer = table_writer_open(STORE_TERMS);
	TermId id = NO_TERM;

	while ((id = id_bitmap_next(unused, id)) != NO_TERM)
	{
		Term term;

		if (!id_bitmap_contains(used, id))
			continue;
		term = dictionary_term(dictionary, id);
		table_writer_insert(
			writer, (Datum[]){Int32GetDatum((int32) id), term_to_datum(&term)});
	}
	table_writer_close(writer);
	dictionary_close(dictionary);
}

/* Returns false if the writers have left us no moment. */
static bool
erase(Erasure *erasure, bool *has_erased)
{
	PackList *packs = packs_visible(STORE_TERM_BLOCKS, erasure->snapshot);
	IdBitmap *used = find_used(erasure);
	IdBitmap *used_since;

	delete_rows(erasure, used);
	rewrite_packs(erasure, packs, used);
	*has_erased = id_bitmap_next(erasure->unused, NO_TERM) != NO_TERM;
	if (!*has_erased)
		return true;
	record_erasure(packs);
	if (!shut_gate())
		return false;
	used_since = find_used(erasure);
	put_back(erasure->unused, used_since);
	text_words_erase(erasure->unused, used_since);
	return true;
}

static bool
purge_and_erase(void *has_erased)
{
	bool is_done;

	packer_begin();
	pack_quads(PURGE_DELETIONS, NULL);
	count_blocks_tidy();
	packer_end();

	packer_begin();
	is_done = erase(&(Erasure){GetActiveSnapshot(), pack_list_create(0),
							   id_bitmap_create()},
					has_erased);
	packer_end();
	return is_done;
}

/* So that no work is wasted during a long load.  The gate opens again. */
static bool
await_lull(void *argument)
{
	while (!shut_gate() && !pack_lock_has_waiters())
		continue;
	return false;
}

bool
erase_unused_terms(void)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache eraser", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	bool has_erased;

	do
	{
		MemoryContextReset(context);
		tentatively(await_lull, NULL);
	} while (!tentatively(purge_and_erase, &has_erased));
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return has_erased;
}
