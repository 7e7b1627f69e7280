/*
 * bulk_load.c
 *	  Adds the quads of a large write as one pack, at its end.
 *
 * The new quads are written, and then sieved again.  If a rival has come
 * meanwhile the pack is rolled back, and the next attempt leaves that quad out.
 * The contested quads go the way of rows, which has the waits and conflicts.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "base/attempt.h"
#include "store/bulk_load.h"
#include "store/markers.h"
#include "store/pack/quad_pack.h"
#include "store/packing.h"
#include "store/quad_changes.h"
#include "store/quad_sorter.h"
#include "store/sieve.h"

struct BulkLoad
{
	MemoryContext context;
	bool may_have_rivals;
	QuadSorter quads;
	TermId first_graph;
	int order_count; /* without ORDER_GPOS, while there is one graph */
	Pack pack;
	bool has_contested;
};

BulkLoad *
bulk_load_begin(bool by_hand)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache bulk load", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	BulkLoad *bulk = palloc0(sizeof(BulkLoad));

	bulk->context = context;
	bulk->may_have_rivals = by_hand;
	quad_sorter_begin(&bulk->quads, ORDER_SPOG);
	MemoryContextSwitchTo(caller);
	return bulk;
}

void
bulk_load_add(BulkLoad *bulk, const Quad *quad)
{
	if (bulk->order_count == 0)
	{
		bulk->first_graph = quad->id[QUAD_GRAPH];
		bulk->order_count = ORDER_GPOS;
	}
	else if (quad->id[QUAD_GRAPH] != bulk->first_graph)
		bulk->order_count = ORDER_COUNT;
	quad_sorter_add(&bulk->quads, quad);
}

/* Writes the new quads in the first order, and sorts them for the others. */
static void
write_first_order(BulkLoad *bulk, Sieve *sieve, QuadPackWriter *writer,
				  QuadSorter *sorters)
{
	Quad quad;

	bulk->has_contested = false;
	quad_sorter_rewind(&bulk->quads);
	while (quad_sorter_next(&bulk->quads, &quad))
	{
		Verdict verdict =
			sieve != NULL ? sieve_judge(sieve, &quad) : QUAD_IS_NEW;

		bulk->has_contested |= verdict == QUAD_IS_CONTESTED;
		if (verdict != QUAD_IS_NEW)
			continue;
		quad_pack_add(writer, &quad);
		for (int order = ORDER_POSG; order < bulk->order_count; order++)
			quad_sorter_add(&sorters[order], &quad);
	}
}

static void
write_pack(BulkLoad *bulk, Sieve *sieve)
{
	QuadPackWriter *writer = quad_pack_begin(PACK_LOADED);
	QuadSorter sorters[ORDER_COUNT] = {0};
	QuadOrder order;
	Quad quad;

	for (int i = ORDER_POSG; i < bulk->order_count; i++)
		quad_sorter_begin(&sorters[i], (QuadOrder) i);
	while (quad_pack_next_order(writer, &order))
	{
		if (order == ORDER_SPOG)
			write_first_order(bulk, sieve, writer, sorters);
		else
		{
			while (quad_sorter_next(&sorters[order], &quad))
				quad_pack_add(writer, &quad);
		}
	}
	for (int i = ORDER_POSG; i < bulk->order_count; i++)
		quad_sorter_end(&sorters[i]);
	bulk->pack = quad_pack_finish(writer);
}

static bool
has_rival(const Pack *pack, const PackList *searched)
{
	Sieve *sieve = sieve_open(searched, pack->id);
	PackReader *reader = pack_reader_open(pack, ORDER_SPOG);
	const Quad *quad;

	while ((quad = pack_reader_next(reader)) != NULL &&
		   sieve_judge(sieve, quad) == QUAD_IS_NEW)
		continue;
	pack_reader_close(reader);
	sieve_close(sieve);
	return quad != NULL;
}

static bool
write_unrivalled(void *argument)
{
	BulkLoad *bulk = argument;
	Sieve *sieve = sieve_open(NULL, 0);

	write_pack(bulk, sieve);
	return !has_rival(&bulk->pack, sieve_close(sieve));
}

static void
announce(const Pack *pack, Dictionary *dictionary)
{
	PackReader *reader = pack_reader_open(pack, ORDER_POSG);
	Change last = {0};
	const Quad *quad;

	while ((quad = pack_reader_next(reader)) != NULL)
		quad_change_note(quad, dictionary, &last);
	pack_reader_close(reader);
	markers_note_load();
	packing_note_packs();
}

/* By now the sieve finds the new quads stored. */
static int64
add_contested(BulkLoad *bulk, Dictionary *dictionary, Supports *supports)
{
	Sieve *sieve = sieve_open(NULL, 0);
	int64 added = 0;
	Quad quad;

	quad_sorter_rewind(&bulk->quads);
	while (quad_sorter_next(&bulk->quads, &quad))
	{
		Change change;

		if (sieve_judge(sieve, &quad) == QUAD_IS_STORED)
			continue;
		change = quad_change(&quad, QUAD_ALL, dictionary);
		added += supports_add_by_hand(supports, &change);
	}
	supports_finish(supports);
	sieve_close(sieve);
	return added;
}

int64
bulk_load_finish(BulkLoad *bulk, Dictionary *dictionary, Supports *supports)
{
	MemoryContext caller = MemoryContextSwitchTo(bulk->context);
	int64 added;

	if (!bulk->may_have_rivals)
		write_pack(bulk, NULL);
	while (bulk->may_have_rivals && !tentatively(write_unrivalled, bulk))
		continue;
	added = bulk->pack.count;
	if (added > 0)
		announce(&bulk->pack, dictionary);
	if (bulk->has_contested)
		added += add_contested(bulk, dictionary, supports);
	quad_sorter_end(&bulk->quads);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(bulk->context);
	return added;
}
