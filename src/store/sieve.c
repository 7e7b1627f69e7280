/*
 * sieve.c
 *	  Tells which of many quads, in ascending order, the store has never seen.
 *
 * Any version of a row counts, so nothing slips through by being packed while
 * we look.  It never waits.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/markers.h"
#include "store/pack/quad_lookup.h"
#include "store/quad_order.h"
#include "store/sieve.h"
#include "store/versions.h"
#include "store/count_blocks.h"

#define STEPS_BEFORE_SEEKING 16

/* Each begins with (s, p, o, g). */
static const StoreIndex walked_indexes[] = {
	STORE_QUADS_SPOG, STORE_DELETIONS_SPOG, STORE_SUPPORTS_BY_QUAD};

typedef struct Walk
{
	VersionScan scan;
	bool has_row;
	Quad row; /* the first that is not before the last quad judged */
} Walk;

struct Sieve
{
	QuadLookup *packs;
	PackList *in_snapshot; /* NULL unless the snapshot outlasts the write */
	bool is_being_cleared; /* some graph is, by another transaction */
	Walk walks[lengthof(walked_indexes)];
	CountBlocks *supports;
};

static void
step(Walk *walk)
{
	walk->has_row = version_scan_next(&walk->scan);
	if (walk->has_row)
		walk->row = quad_of_values(walk->scan.row->tts_values);
}

static void
seek(Walk *walk, int32 subject)
{
	ScanKeyData key;

	ScanKeyInit(&key, 1, BTGreaterEqualStrategyNumber, F_INT4GE,
				Int32GetDatum(subject));
	version_scan_seek(&walk->scan, &key);
	step(walk);
}

static inline bool
walk_meets(Walk *walk, const Quad *quad)
{
	for (int steps = 0; walk->has_row; steps++)
	{
		int order = quad_compare(&walk->row, quad, ORDER_SPOG);

		if (order >= 0)
			return order == 0;
		if (steps >= STEPS_BEFORE_SEEKING &&
			walk->row.id[QUAD_SUBJECT] != quad->id[QUAD_SUBJECT])
			seek(walk, (int32) quad->id[QUAD_SUBJECT]);
		else
			step(walk);
	}
	return false;
}

Sieve *
sieve_open(const PackList *searched, int64 searched_too)
{
	Sieve *sieve = palloc0(sizeof(Sieve));
	Snapshot latest = latest_snapshot();
	PackList *all = packs_with_rivals(STORE_QUAD_BLOCKS, latest);
	PackList *packs = pack_list_create(all->count);

	foreach_pack (pack, all)
	{
		if (pack->id != searched_too &&
			(searched == NULL || !pack_list_find(searched, pack->id)))
			packs->packs[packs->count++] = *pack;
	}
	sieve->packs = quad_lookup_open(packs);
	sieve->is_being_cleared =
		TransactionIdIsValid(markers_find_clearing(latest, NULL));
	UnregisterSnapshot(latest);
	if (IsolationUsesXactSnapshot())
		sieve->in_snapshot =
			packs_visible(STORE_QUAD_BLOCKS, GetActiveSnapshot());
	for (int i = 0; i < lengthof(walked_indexes); i++)
	{
		version_scan_begin(&sieve->walks[i].scan, walked_indexes[i], 1);
		seek(&sieve->walks[i], 1);
	}
	sieve->supports = count_blocks_open();
	return sieve;
}

static bool
is_settled(const Sieve *sieve, const Pack *pack)
{
	return !sieve->is_being_cleared && !TransactionIdIsValid(pack->awaits) &&
		   (sieve->in_snapshot == NULL || pack->is_own ||
			pack_list_find(sieve->in_snapshot, pack->id));
}

Verdict
sieve_judge(Sieve *sieve, const Quad *quad)
{
	const Pack *pack;

	for (int i = 0; i < lengthof(walked_indexes); i++)
	{
		if (walk_meets(&sieve->walks[i], quad))
			return QUAD_IS_CONTESTED;
	}
	if (count_blocks_mention(sieve->supports, quad))
		return QUAD_IS_CONTESTED;
	if ((pack = quad_lookup_find(sieve->packs, quad)) == NULL)
		return QUAD_IS_NEW;
	return is_settled(sieve, pack) ? QUAD_IS_STORED : QUAD_IS_CONTESTED;
}

PackList *
sieve_close(Sieve *sieve)
{
	PackList *searched = pack_list_copy(quad_lookup_packs(sieve->packs));

	for (int i = 0; i < lengthof(walked_indexes); i++)
		version_scan_end(&sieve->walks[i].scan);
	count_blocks_close(sieve->supports);
	quad_lookup_close(sieve->packs);
	pfree(sieve);
	return searched;
}
