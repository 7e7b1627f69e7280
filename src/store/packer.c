/*
 * packer.c
 *	  Moves rows into packs, and merges packs.
 *
 * A packer never waits: it leaves a row that somebody has locked or deleted.
 * Its snapshot still sees the rows that it has deleted itself, so the new pack
 * is written from ordinary scans.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "store/numbering.h"
#include "store/pack/quad_lookup.h"
#include "store/pack/quad_pack.h"
#include "store/pack/term_pack.h"
#include "store/pack_locks.h"
#include "store/packer.h"
#include "store/quad_table.h"
#include "store/row_cursor.h"
#include "store/term_rows.h"

/* A pack is merged with all smaller ones once they have half of its size. */
#define MERGE_RATIO 2

/* Or once a sixteenth of it is deleted. */
#define QUADS_PER_DELETION 16

#define QUADS_AT_ONCE 1024
#define CHECKPOINT_INTERVAL 4096

static const QuadRange everything = {ORDER_SPOG};

typedef struct Packing
{
	Snapshot snapshot;
	void (*checkpoint)(void);
	int64 steps;
	PackList *packs; /* from the smallest */
	QuadLookup *lookup;
	bool *is_chosen; /* by the place in "packs" */
	RowTable *deletions;
	int64 moved;			/* rows */
	StringInfoData skipped; /* the Quads of other rows, in ORDER_SPOG */
} Packing;

void
packer_begin(void)
{
	pack_lock_for_packing(true);
	PushActiveSnapshot(GetTransactionSnapshot());
}

void
packer_end(void)
{
	PopActiveSnapshot();
	CommandCounterIncrement();
}

static inline void
make_progress(Packing *packing, int steps)
{
	if ((packing->steps += steps) < CHECKPOINT_INTERVAL)
		return;
	packing->steps = 0;
	if (packing->checkpoint != NULL)
		packing->checkpoint();
}

static int
compare_sizes(const void *a, const void *b)
{
	int64 left = ((const Pack *) a)->count;
	int64 right = ((const Pack *) b)->count;

	return (left > right) - (left < right);
}

static void
choose_by_size(Packing *packing, StoreRelation table, int work)
{
	PackList *packs = packs_visible(table, packing->snapshot);
	int64 smaller = 0;
	int chosen = 0;

	qsort(packs->packs, packs->count, sizeof(Pack), compare_sizes);
	for (int i = 0; i < packs->count; i++)
	{
		if ((work & MERGE_ALL) ||
			((work & MERGE_WHAT_IS_DUE) &&
			 packs->packs[i].count <= MERGE_RATIO * smaller))
			chosen = i + 1;
		smaller += packs->packs[i].count;
	}
	packing->packs = packs;
	packing->is_chosen = palloc0(packs->count * sizeof(bool));
	memset(packing->is_chosen, true, chosen * sizeof(bool));
}

static PackList *
list_chosen(const Packing *packing)
{
	PackList *chosen = pack_list_create(packing->packs->count);

	for (int i = 0; i < packing->packs->count; i++)
	{
		if (packing->is_chosen[i])
			chosen->packs[chosen->count++] = packing->packs->packs[i];
	}
	return chosen;
}

static RowCursor *
read_all(RowTable *table)
{
	RowCursor *cursor = row_cursor_open(table, &everything);

	row_cursor_seek(cursor, &everything);
	return cursor;
}

/* The place in "packs" of the one that has the quad, or -1. */
static int
find_pack(Packing *packing, const Quad *quad)
{
	const Pack *pack = quad_lookup_find(packing->lookup, quad);

	make_progress(packing, 1);
	return pack != NULL ? (int) (pack - packing->packs->packs) : -1;
}

/* Returns whether a chosen pack has a deletion. */
static bool
choose_by_deletions(Packing *packing, int work)
{
	int64 *counts = palloc0(packing->packs->count * sizeof(int64));
	RowCursor *deletions = read_all(packing->deletions);
	bool has_deletion = false;
	Quad quad;

	while (row_cursor_read(deletions, &quad, 1))
	{
		int i = find_pack(packing, &quad);

		if (i < 0)
			continue;
		counts[i] += QUADS_PER_DELETION;
		packing->is_chosen[i] |= (work & PURGE_DELETIONS) ||
								 ((work & MERGE_WHAT_IS_DUE) &&
								  counts[i] >= packing->packs->packs[i].count);
		has_deletion |= packing->is_chosen[i];
	}
	return has_deletion;
}

/* A row stays if a deletion that stays would hide it, or a pack has it too. */
static void
move_rows(Packing *packing)
{
	TableWriter *writer = table_writer_open(STORE_QUADS);
	RowTable *table = row_table_open(STORE_QUADS, packing->snapshot);
	RowCursor *rows = read_all(table);
	RowCursor *deletions = read_all(packing->deletions);
	Quad deletion;
	bool has_deletion = row_cursor_read(deletions, &deletion, 1);
	Quad quad;

	while (row_cursor_read(rows, &quad, 1))
	{
		int i = find_pack(packing, &quad);
		int order = 1;

		while (has_deletion &&
			   (order = quad_compare(&deletion, &quad, ORDER_SPOG)) < 0)
			has_deletion = row_cursor_read(deletions, &deletion, 1);
		if ((i >= 0 ? packing->is_chosen[i] : order != 0) &&
			table_writer_try_delete(writer, &row_cursor_row(rows)->tts_tid))
			packing->moved++;
		else
			appendBinaryStringInfo(&packing->skipped, (char *) &quad,
								   sizeof(Quad));
	}
	row_table_close(table);
	table_writer_close(writer);
}

static int
compare_quads(const void *a, const void *b)
{
	return quad_compare(a, b, ORDER_SPOG);
}

static inline bool
is_skipped(const Packing *packing, const Quad *quad)
{
	return packing->skipped.len > 0 &&
		   bsearch(quad, packing->skipped.data,
				   packing->skipped.len / sizeof(Quad), sizeof(Quad),
				   compare_quads) != NULL;
}

static void
write_quads(Packing *packing, const PackList *chosen, int options)
{
	QuadTable *table = quad_table_open_part(packing->snapshot, chosen, options);
	QuadPackWriter *writer = quad_pack_begin(PACK_MERGED);
	Quad *quads = palloc(QUADS_AT_ONCE * sizeof(Quad));
	QuadOrder order;

	while (quad_pack_next_order(writer, &order))
	{
		QuadScan *scan = quad_scan_begin_ordered(table, order);
		int count;

		do
		{
			count = quad_scan_fill(scan, quads, QUADS_AT_ONCE);
			for (const Quad *quad = quads; quad < quads + count; quad++)
			{
				if (!is_skipped(packing, quad))
					quad_pack_add(writer, quad);
			}
			make_progress(packing, count);
		} while (count == QUADS_AT_ONCE);
	}
	quad_pack_finish(writer);
	quad_table_close(table);
}

static void
delete_chosen(Packing *packing, const PackList *chosen)
{
	TableWriter *writer = table_writer_open(STORE_QUAD_BLOCKS);
	RowCursor *deletions = read_all(packing->deletions);
	Quad quad;

	foreach_pack (pack, chosen)
		pack_delete(writer, pack);
	table_writer_close(writer);

	writer = table_writer_open(STORE_DELETIONS);
	while (row_cursor_read(deletions, &quad, 1))
	{
		int i = find_pack(packing, &quad);

		if (i >= 0 && packing->is_chosen[i] &&
			!table_writer_try_delete(writer,
									 &row_cursor_row(deletions)->tts_tid))
			report_write_conflict();
	}
	table_writer_close(writer);
}

bool
pack_quads(int work, void (*checkpoint)(void))
{
	Packing packing = {GetActiveSnapshot(), checkpoint};
	PackList *chosen;
	bool has_work;

	choose_by_size(&packing, STORE_QUAD_BLOCKS, work);
	packing.lookup = quad_lookup_open(packing.packs);
	packing.deletions = row_table_open(STORE_DELETIONS, packing.snapshot);
	initStringInfo(&packing.skipped);
	has_work = choose_by_deletions(&packing, work);
	if (work & PACK_ROWS)
		move_rows(&packing);
	chosen = list_chosen(&packing);
	has_work |= packing.moved > 0 || chosen->count > 1;
	if (has_work)
	{
		write_quads(&packing, chosen,
					WITH_DELETIONS | ((work & PACK_ROWS) ? WITH_ROWS : 0));
		delete_chosen(&packing, chosen);
	}
	row_table_close(packing.deletions);
	return has_work;
}

static void
move_term_rows(Packing *packing, TermPackWriter *pack)
{
	TableWriter *writer = table_writer_open(STORE_TERMS);
	VersionScan scan;

	version_scan_begin(&scan, STORE_TERMS_BY_ID, 0);
	version_scan_seek(&scan, NULL);
	while (version_scan_next(&scan))
	{
		TermId id = DatumGetUInt32(scan.row->tts_values[TERMS_ID]);
		Slice packed;
		Term term;

		make_progress(packing, 1);
		if (!version_is_visible(&scan, packing->snapshot) ||
			!numbering_skips(id) ||
			!table_writer_try_delete(writer, &scan.row->tts_tid))
			continue;
		packed = term_rows_copy(scan.row);
		term = term_unpack(packed);
		term_pack_add(pack, id, &term);
		pfree(unconstify(char *, packed.data));
		packing->moved++;
	}
	version_scan_end(&scan);
	table_writer_close(writer);
}

bool
pack_terms(int work, void (*checkpoint)(void))
{
	Packing packing = {GetActiveSnapshot(), checkpoint};
	TermPackWriter *pack = term_pack_begin(PACK_MERGED);
	PackList *chosen;
	bool has_work;

	choose_by_size(&packing, STORE_TERM_BLOCKS, work);
	if (work & PACK_ROWS)
		move_term_rows(&packing, pack);
	chosen = list_chosen(&packing);
	has_work = packing.moved > 0 || chosen->count > 1;
	if (has_work)
		term_pack_absorb(pack, chosen, NULL);
	term_pack_finish(pack);
	return has_work;
}
