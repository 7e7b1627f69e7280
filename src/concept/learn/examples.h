/*
 * examples.h
 *	  A learning problem, and how well a set of individuals solves it.
 */
#ifndef ONTO_EXAMPLES_H
#define ONTO_EXAMPLES_H

#include "owl/world/world.h"

/* Disjoint sets of individuals. */
typedef struct Examples
{
	Bitmap *positives;
	Bitmap *negatives;
} Examples;

typedef struct Score
{
	int64 tp; /* positives covered */
	int64 fp; /* negatives covered */
	int64 fn;
	int64 tn;
} Score;

extern Examples examples_create(void);

/* Raises an error if it is no individual, or an example of the other kind. */
extern void examples_add(Examples *examples, World *world,
						 const Bitmap *individuals, Slice name, bool positive);

extern Score examples_score(const Examples *examples, Extent extent);

static inline double
score_f1(Score score)
{
	return (double) (2 * score.tp) /
		   (double) Max(2 * score.tp + score.fp + score.fn, 1);
}

static inline double
score_accuracy(Score score)
{
	return (double) (score.tp + score.tn) /
		   (double) Max(score.tp + score.fp + score.fn + score.tn, 1);
}

static inline bool
score_is_perfect(Score score)
{
	return score.fp == 0 && score.fn == 0;
}

#endif /* ONTO_EXAMPLES_H */
