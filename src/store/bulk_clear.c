/*
 * bulk_clear.c
 *	  Takes a graph's quads out of packs by rewriting those.
 *
 * Deleting its header claims a pack.  A marker makes the writers of the graph's
 * packed quads wait for us, and we wait for those who came before it.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "base/settings.h"
#include "store/bulk_clear.h"
#include "store/markers.h"
#include "store/pack/quad_lookup.h"
#include "store/pack/quad_pack.h"
#include "store/pack_locks.h"
#include "store/packing.h"
#include "store/quad_changes.h"
#include "store/quad_table.h"
#include "store/versions.h"

/* A deletion costs about as much as rewriting this many quads. */
#define QUADS_PER_DELETION 64
#define FEW_QUADS 1024

static bool
pays(const Pack *pack, TermId graph)
{
	int64 count = pack_count_graph(pack, graph);
	int least =
		setting_pack_after < 0 ? FEW_QUADS : Min(FEW_QUADS, setting_pack_after);

	return count >= Max(least, 1) && count * QUADS_PER_DELETION >= pack->count;
}

static bool
any_pays(const PackList *packs, TermId graph)
{
	foreach_pack (pack, packs)
	{
		if (pays(pack, graph))
			return true;
	}
	return false;
}

static void
await_other_clearings(TermId graph)
{
	TransactionId rival;

	do
	{
		Snapshot latest = latest_snapshot();

		rival = markers_find_clearing(latest, &graph);
		UnregisterSnapshot(latest);
		if (TransactionIdIsValid(rival))
			wait_for_transaction(rival);
	} while (TransactionIdIsValid(rival));
}

/* Returns how many quads of the graph it has left out. */
static int64
rewrite(const Pack *pack, TermId graph)
{
	QuadPackWriter *writer = quad_pack_begin(PACK_MERGED);
	Change last = {0};
	QuadOrder order;

	while (quad_pack_next_order(writer, &order))
	{
		PackReader *reader = pack_reader_open(pack, order);
		const Quad *quad;

		while ((quad = pack_reader_next(reader)) != NULL)
		{
			if (quad->id[QUAD_GRAPH] != graph)
				quad_pack_add(writer, quad);
			else if (order == ORDER_SPOG)
				quad_change_note(quad, NULL, &last);
		}
		pack_reader_close(reader);
	}
	return pack->count - quad_pack_finish(writer).count;
}

typedef struct Purge
{
	TermId graph;
	Snapshot snapshot;
	QuadLookup *cleared;
	TableWriter *deletions;
	int64 count;
} Purge;

static void
purge_deletion(Purge *purge, VersionScan *scan)
{
	if (!version_is_visible(scan, purge->snapshot) && !row_is_own(scan->row))
		require_read_committed();
	purge->count +=
		table_writer_try_delete(purge->deletions, &scan->row->tts_tid);
}

/* Returns false if it had to wait for a writer, and so is to start again. */
static bool
purge_deletions(Purge *purge)
{
	Snapshot latest = latest_snapshot();
	bool must_wait = false;
	VersionScan scan;

	version_scan_begin(&scan, STORE_DELETIONS_SPOG, 0);
	version_scan_seek(&scan, NULL);
	while (!must_wait && version_scan_next(&scan))
	{
		Quad quad = quad_of_values(scan.row->tts_values);

		if (quad.id[QUAD_GRAPH] != purge->graph ||
			quad_lookup_find(purge->cleared, &quad) == NULL)
			continue;
		if (version_is_visible(&scan, latest))
			purge_deletion(purge, &scan);
		else
			must_wait = version_wait(&scan, latest);
	}
	version_scan_end(&scan);
	UnregisterSnapshot(latest);
	return !must_wait;
}

/* Returns how many of the graph's quads in those packs were deleted already. */
static int64
drop_deletions(PackList *cleared, TermId graph, Snapshot snapshot)
{
	Purge purge = {graph, snapshot, quad_lookup_open(cleared),
				   table_writer_open(STORE_DELETIONS)};

	while (!purge_deletions(&purge))
		continue;
	table_writer_close(purge.deletions);
	quad_lookup_close(purge.cleared);
	return purge.count;
}

int64
bulk_clear(TermId graph, Snapshot snapshot, PackList **others)
{
	PackList *packs = packs_visible(STORE_QUAD_BLOCKS, snapshot);
	PackList *cleared;
	TableWriter *blocks;
	int64 count = 0;

	*others = packs;
	if (!any_pays(packs, graph))
		return 0;
	await_other_clearings(graph);
	pack_lock_for_clearing();
	markers_note_clearing(graph);

	cleared = pack_list_create(packs->count);
	*others = pack_list_create(packs->count);
	blocks = table_writer_open(STORE_QUAD_BLOCKS);
	foreach_pack (pack, packs)
	{
		bool is_claimed = pays(pack, graph) && pack_try_delete(blocks, pack);
		PackList *list = is_claimed ? cleared : *others;

		list->packs[list->count++] = *pack;
		if (is_claimed)
			count += rewrite(pack, graph);
	}
	table_writer_close(blocks);
	packing_note_packs();
	return count - drop_deletions(cleared, graph, snapshot);
}
