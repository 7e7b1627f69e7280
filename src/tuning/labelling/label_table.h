/*
 * label_table.h
 *	  The table onto.cache_labels, which the cache follows.
 */
#ifndef ONTO_LABEL_TABLE_H
#define ONTO_LABEL_TABLE_H

#include "tuning/labelling/inference_graph.h"

extern void labels_init(void);

/* Checks the right to change the labels, and waits for others who do. */
extern void labels_lock(void);

/* Replaces all labels, and discards the entries that they do not keep. */
extern void labels_replace(World *world, const InferenceGraph *graph,
						   const bool *keep);

#endif /* ONTO_LABEL_TABLE_H */
