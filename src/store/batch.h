/*
 * batch.h
 *	  Quads waiting to be added, with each distinct term held once.
 */
#ifndef ONTO_BATCH_H
#define ONTO_BATCH_H

#include "store/backlog.h"
#include "store/mapped_quads.h"

typedef struct QuadBatch QuadBatch;

/* Lives in a memory context of its own, under the current one. */
extern QuadBatch *quad_batch_create(void);

/*
 * Copies the terms, by QuadPosition.  The supports of one batch are all BY_HAND
 * or all from tables.  Returns whether the batch is now full.
 */
extern bool quad_batch_add(QuadBatch *batch, const Term *const *terms,
						   Support support);

/* Whether it is large enough for a backlog to pay. */
extern bool quad_batch_is_large(const QuadBatch *batch);

/*
 * Adds the terms, graphs and quads, and frees the batch.  Counts the new quads,
 * except for those that it leaves in the backlog, which may be NULL.
 */
extern int quad_batch_write(QuadBatch *batch, Dictionary *dictionary,
							Supports *supports, Backlog *backlog);
extern void quad_batch_discard(QuadBatch *batch);

#endif /* ONTO_BATCH_H */
