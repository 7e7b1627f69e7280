/*
 * genetic.h
 *	  Fits a model to examples with a genetic algorithm.
 */
#ifndef ONTO_GENETIC_H
#define ONTO_GENETIC_H

#include "tuning/prefetch/training_pairs.h"

typedef struct Fit
{
	Model model;
	double fitness; /* the share of examples, by weight, that it gets right */
	int generations;
	double merit; /* the fitness, less what scoring costs */
} Fit;

/* Stops at that fitness, or after that many generations.  Needs an example. */
extern Fit genetic_fit(List *examples, double target_fitness,
					   int max_generations, pg_prng_state *random);

#endif /* ONTO_GENETIC_H */
