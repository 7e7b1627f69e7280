/*
 * batch.h
 *	  Quads waiting to be added, with each distinct term held once.
 */
#ifndef ONTO_BATCH_H
#define ONTO_BATCH_H

#include "store/count_coding.h"
#include "store/dictionary.h"
#include "store/mapped_quads.h"

#define NO_TERM_INDEX (-1) /* the default graph */

typedef struct QuadBatch
{
	MemoryContext context;
	struct term_index_hash *index;
	int term_count;
	int term_capacity;
	WantedTerm *terms;
	int quad_count;
	int quad_capacity;
	int32 (*quads)[QUAD_WIDTH]; /* indexes of terms */
	Support *supports;			/* by quad; NULL if all are BY_HAND */
	Counts taken_back;			/* stored supports, which need no terms */
	char *unused;				/* the terms' bytes are cut from blocks */
	Size unused_size;
	bool is_for_packing; /* and so may grow larger */
} QuadBatch;

/* Lives in a memory context of its own, under the current one. */
extern QuadBatch *quad_batch_create(void);

/*
 * Checks and copies the terms, by QuadPosition.  The supports of one batch are
 * all BY_HAND or all from tables.  Returns whether the batch is now full.
 */
extern bool quad_batch_add(QuadBatch *batch, const Term *const *terms,
						   Support support);
extern bool quad_batch_take_back(QuadBatch *batch, const QuadCount *stored);
extern void quad_batch_discard(QuadBatch *batch);

static inline bool
quad_batch_is_by_hand(const QuadBatch *batch)
{
	return batch->supports == NULL && batch->taken_back.count == 0;
}

/* Once the terms have their ids. */
static inline Quad
quad_batch_ids(const QuadBatch *batch, int number)
{
	Quad quad;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		int32 index = batch->quads[number][i];

		quad.id[i] =
			index == NO_TERM_INDEX ? DEFAULT_GRAPH : batch->terms[index].id;
	}
	return quad;
}

extern void require_resource(const Term *term, const char *position);

#endif /* ONTO_BATCH_H */
