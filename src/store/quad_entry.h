/*
 * quad_entry.h
 *	  An entry of a B-tree on onto.quads, laid out as an index scan returns it.
 */
#ifndef ONTO_QUAD_ENTRY_H
#define ONTO_QUAD_ENTRY_H

#include "access/itup.h"

#include "store/quad.h"

/* Four integers and no nulls lie right after the header. */
typedef struct QuadEntry
{
	IndexTupleData header;
	int32 keys[QUAD_WIDTH]; /* in the order of the index's columns */
} QuadEntry;

StaticAssertDecl(offsetof(QuadEntry, keys) ==
						 MAXALIGN(sizeof(IndexTupleData)) &&
					 sizeof(QuadEntry) == MAXALIGN(sizeof(QuadEntry)),
				 "QuadEntry must match index_form_tuple()");

static inline int
quad_entry_compare(const QuadEntry *a, const QuadEntry *b)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (a->keys[i] != b->keys[i])
			return a->keys[i] < b->keys[i] ? -1 : 1;
	}
	return 0;
}

static inline void
quad_entry_values(const QuadEntry *entry, Datum *values)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
		values[i] = Int32GetDatum(entry->keys[i]);
}

#endif /* ONTO_QUAD_ENTRY_H */
