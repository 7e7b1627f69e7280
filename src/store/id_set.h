/*
 * id_set.h
 *	  A set of term ids, at a bit for each in the parts of the ranges in use.
 */
#ifndef ONTO_ID_SET_H
#define ONTO_ID_SET_H

#include "store/quad.h"

#define IDS_PER_PAGE (1 << 18)
#define ID_PAGES ((int) (((uint64) PG_UINT32_MAX + 1) / IDS_PER_PAGE))

typedef struct IdSet
{
	MemoryContext context;
	uint8 *pages[ID_PAGES];
} IdSet;

static inline IdSet *
id_set_create(void)
{
	IdSet *set = palloc0(sizeof(IdSet));

	set->context = CurrentMemoryContext;
	return set;
}

static inline bool
id_set_contains(const IdSet *set, TermId id)
{
	const uint8 *page = set->pages[id / IDS_PER_PAGE];

	return page != NULL && (page[id % IDS_PER_PAGE / 8] >> id % 8 & 1);
}

static inline void
id_set_add(IdSet *set, TermId id)
{
	uint8 **page = &set->pages[id / IDS_PER_PAGE];

	if (*page == NULL)
		*page = MemoryContextAllocZero(set->context, IDS_PER_PAGE / 8);
	(*page)[id % IDS_PER_PAGE / 8] |= 1 << id % 8;
}

/* The least id above that one, or NO_TERM. */
static inline TermId
id_set_next(const IdSet *set, TermId after)
{
	for (uint64 id = (uint64) after + 1; id <= PG_UINT32_MAX; id++)
	{
		if (set->pages[id / IDS_PER_PAGE] == NULL)
			id |= IDS_PER_PAGE - 1;
		else if (id_set_contains(set, (TermId) id))
			return (TermId) id;
	}
	return NO_TERM;
}

#endif /* ONTO_ID_SET_H */
