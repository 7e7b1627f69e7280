/*
 * advice.h
 *	  Which classes to keep, and what that is expected to cost.
 */
#ifndef ONTO_ADVICE_H
#define ONTO_ADVICE_H

#include "tuning/labelling/cost_model.h"

/* The arrays have an element for each node. */
typedef struct Labelling
{
	bool *keep;
	double *requests; /* its own queries, and those passed down to it */
	double cost;
} Labelling;

typedef struct Advice
{
	Labelling best; /* optimal for a forest; never worse than the two below */
	double cost_everywhere;
	double cost_nowhere;
} Advice;

extern Advice advice_find(const InferenceGraph *graph, const Price *prices);

#endif /* ONTO_ADVICE_H */
