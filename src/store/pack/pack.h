/*
 * pack.h
 *	  A pack's header, which says what the pack holds and who sees it.
 */
#ifndef ONTO_PACK_H
#define ONTO_PACK_H

#include "store/pack/run.h"
#include "store/quad.h"

#define PACK_RUNS 4

typedef enum PackKind
{
	PACK_LOADED = 1, /* brings quads or terms that the store did not have */
	PACK_MERGED,	 /* only moves them */
	PACK_ERASURE	 /* holds nothing; its id and count are of the erasures */
} PackKind;

/* As the tables have them, that is, with a sign.  Empty if first > last. */
typedef struct IdRange
{
	int32 first;
	int32 last;
} IdRange;

typedef struct Pack
{
	StoreRelation table;
	int64 id; /* random, so that it is never used again anywhere */
	PackKind kind;
	int64 count; /* of its quads or terms */
	int64 run_counts[PACK_RUNS];
	IdRange ranges[QUAD_WIDTH]; /* by QuadPosition, or by TermKind */

	/* These are of the header's row. */
	bool is_own;
	bool may_vanish;	  /* no snapshot of ours keeps its blocks */
	TransactionId awaits; /* the running transaction that has loaded it */
} Pack;

static inline bool
id_range_contains(IdRange range, TermId id)
{
	return (int32) id >= range.first && (int32) id <= range.last;
}

static inline void
id_range_widen(IdRange *range, TermId id)
{
	range->first = Min(range->first, (int32) id);
	range->last = Max(range->last, (int32) id);
}

/* An empty one with a new id. */
extern Pack pack_create(StoreRelation table, PackKind kind);
extern Run pack_run(const Pack *pack, int number);

/* The last step in writing a pack. */
extern void pack_write_header(TableWriter *blocks, const Pack *pack);

/* False if the bytes are no header.  The table and the id must be set. */
extern bool pack_decode_header(Pack *pack, Slice bytes);
extern Pack pack_of_row(StoreRelation table, TupleTableSlot *row);

/*
 * Deletes the header and the runs, but no text.  Returns false, at once, if
 * another transaction has deleted the pack or is doing so.
 */
extern bool pack_try_delete(TableWriter *blocks, const Pack *pack);

/* For a holder of the packing lock, who can have no such rival. */
extern void pack_delete(TableWriter *blocks, const Pack *pack);

#endif /* ONTO_PACK_H */
