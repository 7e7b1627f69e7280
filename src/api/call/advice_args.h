/*
 * advice_args.h
 *	  The arguments with which advice is asked for a stated case.
 */
#ifndef ONTO_ADVICE_ARGS_H
#define ONTO_ADVICE_ARGS_H

#include "utils/jsonb.h"

#include "tuning/labelling/cost_model.h"

extern CostModel advice_model(const char *name);

/* These overwrite what is stated, and leave the rest. */
extern void advice_state_costs(Jsonb *costs, UnitCosts *units);
extern void advice_state_workload(Jsonb *workload, World *world,
								  InferenceGraph *graph);

#endif /* ONTO_ADVICE_ARGS_H */
