/*
 * column_statistics.h
 *	  Gives the planner statistics on the columns of the custom scan.
 */
#ifndef ONTO_COLUMN_STATISTICS_H
#define ONTO_COLUMN_STATISTICS_H

#include "view/call_estimate.h"

extern void statistics_init(void);

/* From now on the relation has them.  The estimate must outlive planning. */
extern void statistics_attach(RelOptInfo *rel, const Estimate *estimate);

/*
 * The share of its rows that a List of RestrictInfo leaves.  If they
 * "are_keys", their operators belong to an operator class, and so may see
 * sampled values.
 */
extern double statistics_selectivity(PlannerInfo *root, RelOptInfo *rel,
									 List *conditions, bool are_keys);

#endif /* ONTO_COLUMN_STATISTICS_H */
