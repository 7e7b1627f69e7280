/*
 * id_bitmap.h
 *	  A set of term ids, at a bit for each in the parts of the ranges in use.
 */
#ifndef ONTO_ID_BITMAP_H
#define ONTO_ID_BITMAP_H

#include "store/quad.h"

#define IDS_PER_PAGE (1 << 18)
#define ID_PAGES ((int) (((uint64) PG_UINT32_MAX + 1) / IDS_PER_PAGE))

typedef struct IdBitmap
{
	MemoryContext context;
	uint8 *pages[ID_PAGES];
} IdBitmap;

static inline IdBitmap *
id_bitmap_create(void)
{
	IdBitmap *set = palloc0(sizeof(IdBitmap));

	set->context = CurrentMemoryContext;
	return set;
}

static inline bool
id_bitmap_contains(const IdBitmap *set, TermId id)
{
	const uint8 *page = set->pages[id / IDS_PER_PAGE];

	return page != NULL && (page[id % IDS_PER_PAGE / 8] >> id % 8 & 1);
}

static inline void
id_bitmap_add(IdBitmap *set, TermId id)
{
	uint8 **page = &set->pages[id / IDS_PER_PAGE];

	if (*page == NULL)
		*page = MemoryContextAllocZero(set->context, IDS_PER_PAGE / 8);
	(*page)[id % IDS_PER_PAGE / 8] |= 1 << id % 8;
}

/* The least id above that one, or NO_TERM. */
static inline TermId
id_bitmap_next(const IdBitmap *set, TermId after)
{
	for (uint64 id = (uint64) after + 1; id <= PG_UINT32_MAX; id++)
	{
		if (set->pages[id / IDS_PER_PAGE] == NULL)
			id |= IDS_PER_PAGE - 1;
		else if (id_bitmap_contains(set, (TermId) id))
			return (TermId) id;
	}
	return NO_TERM;
}

#endif /* ONTO_ID_BITMAP_H */
