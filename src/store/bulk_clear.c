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

#include "base/attempt.h"
#include "base/settings.h"
#include "store/bulk_clear.h"
#include "store/markers.h"
#include "store/pack/quad_lookup.h"
#include "store/pack/quad_pack.h"
#include "store/pack_locks.h"
#include "store/packing.h"
#include "store/quad_changes.h"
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

/* Returns whether another transaction is deleting one of the graph's quads. */
static bool
meet_deleter(TermId graph, bool wait)
{
	Snapshot latest = latest_snapshot();
	bool found = false;
	VersionScan scan;

	version_scan_begin(&scan, STORE_DELETIONS_SPOG, 0);
	version_scan_seek(&scan, NULL);
	while (!found && version_scan_next(&scan))
	{
		Quad quad = quad_of_values(scan.row->tts_values);

		if (quad.id[QUAD_GRAPH] == graph && quad.id[QUAD_SUBJECT] != NO_TERM)
			found = wait ? version_wait(&scan, latest)
						 : TransactionIdIsValid(version_awaits(&scan, latest));
	}
	version_scan_end(&scan);
	UnregisterSnapshot(latest);
	return found;
}

/* The marker is withdrawn before a wait, so that the deleter can go on. */
static bool
mark_unrivalled(void *graph)
{
	markers_note_clearing(*(TermId *) graph);
	return !meet_deleter(*(TermId *) graph, false);
}

static Pack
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
	return quad_pack_finish(writer);
}

/* Returns how many of the graph's quads in those packs were deleted already. */
static int64
drop_deletions(PackList *cleared, TermId graph, Snapshot snapshot)
{
	QuadLookup *packs = quad_lookup_open(cleared);
	TableWriter *deletions = table_writer_open(STORE_DELETIONS);
	int64 count = 0;
	VersionScan scan;

	version_scan_begin(&scan, STORE_DELETIONS_SPOG, 0);
	version_scan_seek(&scan, NULL);
	while (version_scan_next(&scan))
	{
		Quad quad = quad_of_values(scan.row->tts_values);

		if (quad.id[QUAD_GRAPH] != graph ||
			!version_is_visible(&scan, SnapshotSelf) ||
			quad_lookup_find(packs, &quad) == NULL)
			continue;
		if (!version_is_visible(&scan, snapshot) && !row_is_own(scan.row))
			require_read_committed();
		count += table_writer_try_delete(deletions, &scan.row->tts_tid);
	}
	version_scan_end(&scan);
	table_writer_close(deletions);
	quad_lookup_close(packs);
	return count;
}

int64
bulk_clear(TermId graph, Snapshot snapshot, PackList *packs, PackList **others)
{
	PackList *cleared;
	TableWriter *blocks;
	int64 count = 0;

	*others = packs;
	if (!any_pays(packs, graph))
		return 0;
	pack_lock_for_clearing(graph);
	while (!tentatively(mark_unrivalled, &graph))
		meet_deleter(graph, true);

	cleared = pack_list_create(packs->count);
	*others = pack_list_create(packs->count);
	blocks = table_writer_open(STORE_QUAD_BLOCKS);
	for (Pack *pack = packs->packs; pack < packs->packs + packs->count; pack++)
	{
		bool is_claimed = pays(pack, graph) && pack_try_delete(blocks, pack);
		PackList *list = is_claimed ? cleared : *others;

		list->packs[list->count++] = *pack;
		if (!is_claimed)
			continue;
		count += pack->count;
		*pack = rewrite(pack, graph);
		count -= pack->count;
	}
	table_writer_close(blocks);
	packing_note_packs();
	return count - drop_deletions(cleared, graph, snapshot);
}
