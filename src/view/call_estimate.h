/*
 * call_estimate.h
 *	  What the planner can know of a call's result.
 */
#ifndef ONTO_CALL_ESTIMATE_H
#define ONTO_CALL_ESTIMATE_H

#include "nodes/pathnodes.h"

#include "view/request.h"

typedef struct Estimate
{
	double rows;
	bool is_cached;		 /* and so the count is exact */
	Bitmapset *pushable; /* columns, from 0, whose keys narrow the query */
} Estimate;

/*
 * Improves on the estimate that it is given, where it can.  It counts no hit or
 * miss, and leaves a fault in the call for the executor to report.
 */
extern void estimate_call(PlannerInfo *root, TableFunction function,
						  const RangeTblFunction *range, Estimate *estimate);

#endif /* ONTO_CALL_ESTIMATE_H */
