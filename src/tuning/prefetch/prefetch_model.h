/*
 * prefetch_model.h
 *	  The weights of the similarities, and the total that earns a prefetch.
 */
#ifndef ONTO_PREFETCH_MODEL_H
#define ONTO_PREFETCH_MODEL_H

typedef enum Measure
{
	MEASURE_HIERARCHY,
	MEASURE_PROPERTY,
	MEASURE_LABEL,
	MEASURE_ACCESS
} Measure;

#define MEASURE_COUNT (MEASURE_ACCESS + 1)

/* Each in [0, 1]. */
typedef struct Similarity
{
	double of[MEASURE_COUNT];
} Similarity;

typedef struct Model
{
	double weights[MEASURE_COUNT]; /* their sum is 1 */
	double threshold;
} Model;

extern const Model default_model;

/* Gives the row of onto.prefetch_model; or the default, and returns false. */
extern bool model_read(Model *model);

/* Scales the weights to a sum of 1. */
extern void model_normalize(Model *model);

static inline double
model_total(const Model *model, const Similarity *similarity)
{
	double total = 0;

	for (int i = 0; i < MEASURE_COUNT; i++)
		total += model->weights[i] * similarity->of[i];
	return Min(total, 1);
}

static inline bool
model_accepts(const Model *model, const Similarity *similarity)
{
	return model_total(model, similarity) > model->threshold;
}

/* The most that can be hoped for, given the access similarity. */
static inline Similarity
at_best(double access)
{
	return (Similarity){{1, 1, 1, [MEASURE_ACCESS] = access}};
}

#endif /* ONTO_PREFETCH_MODEL_H */
