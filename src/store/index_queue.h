/*
 * index_queue.h
 *	  Index entries that are put off, and then inserted in sorted order.
 */
#ifndef ONTO_INDEX_QUEUE_H
#define ONTO_INDEX_QUEUE_H

#include "nodes/execnodes.h"

#include "store/own_indexes.h"

/*
 * Takes an index of onto.quads out of the executor's hands, and adds a queue
 * for it to the List, in the current memory context.
 */
extern List *index_queues_open(List *queues, ResultRelInfo *target,
							   EState *estate, StoreIndex index);

/* For a row that is in the table to stay, and differs from those before it. */
extern void index_queues_add(List *queues, TupleTableSlot *row);

/* Inserts the entries, and gives the indexes back to the executor. */
extern void index_queues_close(List *queues);

#endif /* ONTO_INDEX_QUEUE_H */
