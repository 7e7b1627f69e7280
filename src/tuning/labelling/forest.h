/*
 * forest.h
 *	  The cheapest labels for a forest.
 */
#ifndef ONTO_FOREST_H
#define ONTO_FOREST_H

#include "tuning/labelling/cost_model.h"

/*
 * Sets "keep" for each node.  Of another graph it labels the forest in which
 * each node has only its parent in most demand.
 */
extern void forest_label(const InferenceGraph *graph, const Price *prices,
						 bool *keep);

#endif /* ONTO_FOREST_H */
