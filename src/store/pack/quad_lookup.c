/*
 * quad_lookup.c
 *	  Finds which pack has a quad, deleted or not.
 */
#include "postgres.h"

#include "store/pack/quad_lookup.h"
#include "store/pack/quad_pack.h"

struct QuadLookup
{
	PackList *list;
	PackCursor cursors[FLEXIBLE_ARRAY_MEMBER];
};

QuadLookup *
quad_lookup_open(PackList *packs)
{
	QuadLookup *lookup = palloc(offsetof(QuadLookup, cursors) +
								packs->count * sizeof(PackCursor));

	lookup->list = packs;
	for (int i = 0; i < packs->count; i++)
		pack_cursor_open(&lookup->cursors[i], &packs->packs[i], ORDER_SPOG);
	return lookup;
}

void
quad_lookup_close(QuadLookup *lookup)
{
	for (int i = 0; i < lookup->list->count; i++)
		run_cursor_close(lookup->cursors[i].run);
	pfree(lookup->list);
	pfree(lookup);
}

const PackList *
quad_lookup_packs(const QuadLookup *lookup)
{
	return lookup->list;
}

const Pack *
quad_lookup_find(QuadLookup *lookup, const Quad *quad)
{
	for (int i = 0; i < lookup->list->count; i++)
	{
		if (pack_cursor_finds(&lookup->cursors[i], quad))
			return &lookup->list->packs[i];
	}
	return NULL;
}
