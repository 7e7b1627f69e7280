/*
 * quad_order.h
 *	  The orders in which indexes and packs keep quads, and ranges in them.
 *
 * Ids are ordered as the tables have them, that is, with a sign.
 */
#ifndef ONTO_QUAD_ORDER_H
#define ONTO_QUAD_ORDER_H

#include "store/quad.h"

typedef enum QuadOrder
{
	ORDER_SPOG,
	ORDER_POSG,
	ORDER_OSPG,
	ORDER_GPOS /* the named graphs only */
} QuadOrder;

#define ORDER_COUNT (ORDER_GPOS + 1)

static const uint8 order_columns[ORDER_COUNT][QUAD_WIDTH] = {
	[ORDER_SPOG] = {QUAD_SUBJECT, QUAD_PREDICATE, QUAD_OBJECT, QUAD_GRAPH},
	[ORDER_POSG] = {QUAD_PREDICATE, QUAD_OBJECT, QUAD_SUBJECT, QUAD_GRAPH},
	[ORDER_OSPG] = {QUAD_OBJECT, QUAD_SUBJECT, QUAD_PREDICATE, QUAD_GRAPH},
	[ORDER_GPOS] = {QUAD_GRAPH, QUAD_PREDICATE, QUAD_OBJECT, QUAD_SUBJECT},
};

/* Starts at the probe's first columns, and lasts while the fixed ones stay. */
typedef struct QuadRange
{
	QuadOrder order;
	Quad probe;
	int key_count;
	int fixed_count;	/* as many, or one fewer */
	QuadMask unchecked; /* other positions that must be as in the probe */
} QuadRange;

static inline bool
quad_range_admits(const QuadRange *range, const Quad *quad)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if ((range->unchecked & QUAD_BIT(i)) &&
			quad->id[i] != range->probe.id[i])
			return false;
	}
	return true;
}

static inline int
quad_compare(const Quad *a, const Quad *b, QuadOrder order)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		int32 left = (int32) a->id[order_columns[order][i]];
		int32 right = (int32) b->id[order_columns[order][i]];

		if (left != right)
			return left < right ? -1 : 1;
	}
	return 0;
}

static inline void
quad_to_record(const Quad *quad, QuadOrder order, int32 *record)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
		record[i] = (int32) quad->id[order_columns[order][i]];
}

static inline void
quad_from_record(Quad *quad, QuadOrder order, const int32 *record)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
		quad->id[order_columns[order][i]] = (TermId) record[i];
}

/* As the first columns of a row. */
static inline void
quad_to_values(const Quad *quad, Datum *values)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
		values[i] = Int32GetDatum((int32) quad->id[i]);
}

static inline Quad
quad_of_values(const Datum *values)
{
	Quad quad;

	for (int i = 0; i < QUAD_WIDTH; i++)
		quad.id[i] = DatumGetUInt32(values[i]);
	return quad;
}

/* Whether the matches in one named graph are a range of that order. */
static inline bool
gpos_serves(QuadMask bound)
{
	return !(bound & QUAD_BIT(QUAD_SUBJECT)) &&
		   ((bound & QUAD_BIT(QUAD_PREDICATE)) ||
			!(bound & QUAD_BIT(QUAD_OBJECT)));
}

#endif /* ONTO_QUAD_ORDER_H */
