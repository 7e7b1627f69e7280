/*
 * index_queue.h
 *	  Index entries that are put off, and then inserted in sorted order.
 */
#ifndef ONTO_INDEX_QUEUE_H
#define ONTO_INDEX_QUEUE_H

#include "nodes/execnodes.h"

/*
 * Takes the non-unique indexes of onto.quads out of the executor's hands.
 * Returns a List with a queue for each, in the current memory context.
 */
extern List *index_queues_open(ResultRelInfo *target, EState *estate);

/* For a row that is in the table to stay. */
extern void index_queues_add(List *queues, TupleTableSlot *row);

/* Inserts the entries, and gives the indexes back to the executor. */
extern void index_queues_close(List *queues);

#endif /* ONTO_INDEX_QUEUE_H */
