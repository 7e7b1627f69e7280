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
	TableFunction function;
	const RangeTblFunction *range;
	NullableDatum arguments[MAX_REQUEST_ARGUMENTS];

	double rows;
	bool is_cached;		 /* and so the count is exact */
	Bitmapset *pushable; /* columns, from 0, whose texts narrow the query */

	/* The rest is known only of a SPARQL query. */
	bool is_query;
	Bitmapset *traceable; /* columns whose other keys may narrow it */
	Digest identity; /* of its meaning, and of the rights that it reads with */
	Oid role;
} Estimate;

/*
 * Takes a palloc'd estimate with the function, the range and a guess at the
 * rows, and fills in what it can.
 *  It counts no hit or miss, and leaves a fault in the call for the
 * executor to report.
 */
extern void estimate_call(PlannerInfo *root, Estimate *estimate);

/*
 * Does more such work on the call's request.  What the work allocates is freed,
 * and a fault in the call ends it silently.
 */
typedef void (*RequestWork)(const Request *request, void *argument);

extern void estimate_with_request(const Estimate *estimate, RequestWork work,
								  void *argument);

#endif /* ONTO_CALL_ESTIMATE_H */
