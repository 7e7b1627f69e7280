/*
 * quad_sorter.h
 *	  Sorts quads, and drops the duplicates.
 */
#ifndef ONTO_QUAD_SORTER_H
#define ONTO_QUAD_SORTER_H

#include "store/quad_order.h"
#include "store/record_sorter.h"

/* The functions are as those of record_sorter.h. */
typedef struct QuadSorter
{
	RecordSorter *records;
	QuadOrder order;
	int32 last[QUAD_WIDTH]; /* no quad is all zero */
} QuadSorter;

static inline void
quad_sorter_begin(QuadSorter *sorter, QuadOrder order)
{
	*sorter = (QuadSorter){record_sorter_begin(QUAD_WIDTH, QUAD_WIDTH), order};
}

static inline void
quad_sorter_add(QuadSorter *sorter, const Quad *quad)
{
	int32 record[QUAD_WIDTH];

	quad_to_record(quad, sorter->order, record);
	record_sorter_add(sorter->records, record);
}

static inline bool
quad_sorter_next(QuadSorter *sorter, Quad *quad)
{
	const int32 *record;

	do
	{
		if ((record = record_sorter_next(sorter->records)) == NULL)
			return false;
	} while (memcmp(record, sorter->last, sizeof(sorter->last)) == 0);
	memcpy(sorter->last, record, sizeof(sorter->last));
	quad_from_record(quad, sorter->order, record);
	return true;
}

static inline void
quad_sorter_rewind(QuadSorter *sorter)
{
	record_sorter_rewind(sorter->records);
	memset(sorter->last, 0, sizeof(sorter->last));
}

static inline void
quad_sorter_end(QuadSorter *sorter)
{
	record_sorter_end(sorter->records);
}

#endif /* ONTO_QUAD_SORTER_H */
