/*
 * training_pairs.h
 *	  Pairs of resources, labelled by whether prefetching would have paid.
 */
#ifndef ONTO_TRAINING_PAIRS_H
#define ONTO_TRAINING_PAIRS_H

#include "common/pg_prng.h"

#include "owl/world/world.h"
#include "tuning/prefetch/prefetch_model.h"

typedef struct TrainingPair
{
	Similarity similarity;
	bool useful;
	double weight;
} TrainingPair;

/* Both return a List of TrainingPair, with the new ones appended. */

/* The candidates of a sample of accesses; a useful one weighs "gain". */
extern List *examples_from_log(List *examples, double gain,
							   pg_prng_state *random);

extern List *examples_add_verdict(List *examples, const Term *a, const Term *b,
								  bool useful);

#endif /* ONTO_TRAINING_PAIRS_H */
