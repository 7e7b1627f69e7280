/*
 * learn.h
 *	  Finds class expressions that tell positive examples from negative ones.
 */
#ifndef ONTO_LEARN_H
#define ONTO_LEARN_H

#include "concept/learn/sketch.h"

typedef struct Hypothesis
{
	Concept *concept;
	Score score;
	int length;
} Hypothesis;

/*
 * Up to "top" Hypotheses, best first, and at least one.  There must be a
 * positive example, and "max_length" is at most MAX_SKETCH_LENGTH.  If it is 0,
 * it is chosen on examples that are held back.
 */
extern List *learn(World *world, const Examples *examples, Budget *budget,
				   int top, int max_length, int64 *tested);

#endif /* ONTO_LEARN_H */
