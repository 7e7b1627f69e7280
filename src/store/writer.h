/*
 * writer.h
 *	  Changes to the store, in the caller's transaction.
 *
 * Each call checks the right to change its graph and enters the change log.  A
 * writer lives in the memory context in which it began, and needs no cleanup
 * after an error.  A NULL graph is the default graph.
 */
#ifndef ONTO_WRITER_H
#define ONTO_WRITER_H

#include "store/batch.h"

typedef struct QuadWriter QuadWriter;

extern QuadWriter *quad_writer_begin(void);

/* Checks no privilege: for triggers, whose statement has been checked. */
extern QuadWriter *quad_writer_begin_trusted(void);

/* Copies the terms into a batch.  A quad that is already there is ignored. */
extern void quad_writer_add(QuadWriter *writer, const Term *subject,
							const Term *predicate, const Term *object,
							const Term *graph);

/*
 * Removes a quad that the active snapshot sees.  Returns whether it is gone by
 * this transaction's doing.
 */
extern bool quad_writer_remove(QuadWriter *writer, const Term *subject,
							   const Term *predicate, const Term *object,
							   const Term *graph);

/* For callers that have been checked.  The batch remains theirs. */
extern void quad_writer_apply(QuadWriter *writer, QuadBatch *batch);

/* Returns false if the named graph already exists. */
extern bool quad_writer_create_graph(QuadWriter *writer, const Term *graph);

/* Clearing leaves a named graph in being; dropping does not. */
extern void quad_writer_clear_graph(QuadWriter *writer, const Term *graph);
extern void quad_writer_drop_graph(QuadWriter *writer, const Term *graph);

/*
 * Writes the last batch, advances the command counter and frees the writer.
 * Returns the quads added plus the quads removed.
 */
extern int64 quad_writer_finish(QuadWriter *writer);

#endif /* ONTO_WRITER_H */
