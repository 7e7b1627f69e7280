/*
 * genetic.c
 *	  Fits a model to examples with a genetic algorithm.
 *
 * The genes are the weights and the threshold.  Parents are chosen by
 * tournament, and the fittest model always survives.  Of two that judge about
 * as well, the fitter rejects more candidates by the access log alone, since
 * the other measures must read triples.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "tuning/prefetch/genetic.h"

#define POPULATION 40
#define ACCESS_ONLY_MODELS 8
#define MUTATION_RATE 0.5

/* Reading a candidate only to reject it, against a wasted prefetch. */
#define REJECTION_COST 0.4

#define GENE_COUNT (MEASURE_COUNT + 1)

typedef struct Population
{
	List *examples;
	pg_prng_state *random;
	Fit members[POPULATION];
} Population;

static double *
gene_of(Model *model, int index)
{
	return index < MEASURE_COUNT ? &model->weights[index] : &model->threshold;
}

static Fit
judge(List *examples, Model model)
{
	double right = 0;
	double all = 0;
	int64 read_in_vain = 0;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	model_normalize(&model);
	foreach (cell, examples)
	{
		const TrainingPair *pair = lfirst(cell);
		Similarity best = at_best(pair->similarity.of[MEASURE_ACCESS]);
		bool is_accepted = model_accepts(&model, &pair->similarity);

		all += pair->weight;
		right += pair->weight * (is_accepted == pair->useful);
		read_in_vain += !is_accepted && model_accepts(&model, &best);
	}
	return (Fit){model, right / all,
				 .merit =
					 (right - REJECTION_COST * (double) read_in_vain) / all};
}

static int
random_below(pg_prng_state *random, int limit)
{
	return (int) pg_prng_uint64_range(random, 0, limit - 1);
}

/*
 * The first prefetches nothing, so another wins only by being better.  Chance
 * would seldom give one that goes by access alone, which is the cheapest.
 */
static void
populate(Population *population)
{
	Model model = default_model;

	model.threshold = 1;
	population->members[0] = judge(population->examples, model);
	population->members[1] = judge(population->examples, default_model);
	for (int i = 0; i < ACCESS_ONLY_MODELS; i++)
		population->members[2 + i] = judge(
			population->examples,
			(Model){{[MEASURE_ACCESS] = 1}, (double) i / ACCESS_ONLY_MODELS});
	for (int i = 2 + ACCESS_ONLY_MODELS; i < POPULATION; i++)
	{
		for (int gene = 0; gene < GENE_COUNT; gene++)
			*gene_of(&model, gene) = pg_prng_double(population->random);
		population->members[i] = judge(population->examples, model);
	}
}

static Fit
fittest(const Population *population)
{
	const Fit *best = &population->members[0];

	for (int i = 1; i < POPULATION; i++)
	{
		if (population->members[i].merit > best->merit)
			best = &population->members[i];
	}
	return *best;
}

static Model
choose_parent(const Population *population)
{
	const Fit *a =
		&population->members[random_below(population->random, POPULATION)];
	const Fit *b =
		&population->members[random_below(population->random, POPULATION)];

	return a->merit >= b->merit ? a->model : b->model;
}

/* Arithmetic crossover: the children lie on the line between the parents. */
static void
cross(Model *a, Model *b, double share)
{
	for (int i = 0; i < GENE_COUNT; i++)
	{
		double step = share * (*gene_of(b, i) - *gene_of(a, i));

		*gene_of(a, i) += step;
		*gene_of(b, i) -= step;
	}
}

/* Moves one gene part of the way to 0 or to 1; more often a small part. */
static void
mutate(Model *model, pg_prng_state *random)
{
	double *gene = gene_of(model, random_below(random, GENE_COUNT));
	double bound = pg_prng_bool(random) ? 1 : 0;
	double part = pg_prng_double(random);

	*gene += part * part * (bound - *gene);
}

static void
breed(Population *population)
{
	Fit children[POPULATION];

	for (int i = 0; i < POPULATION; i += 2)
	{
		Model pair[2];

		pair[0] = choose_parent(population);
		pair[1] = choose_parent(population);
		cross(&pair[0], &pair[1], pg_prng_double(population->random));
		for (int j = 0; j < 2; j++)
		{
			if (pg_prng_double(population->random) < MUTATION_RATE)
				mutate(&pair[j], population->random);
			children[i + j] = judge(population->examples, pair[j]);
		}
	}
	children[0] = fittest(population);
	memcpy(population->members, children, sizeof(children));
}

Fit
genetic_fit(List *examples, double target_fitness, int max_generations,
			pg_prng_state *random)
{
	Population population = {examples, random};
	int generations = 0;
	Fit best;

	populate(&population);
	for (; generations < max_generations &&
		   fittest(&population).fitness < target_fitness;
		 generations++)
		breed(&population);
	best = fittest(&population);
	best.generations = generations;
	return best;
}
