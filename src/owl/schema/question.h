/*
 * question.h
 *	  Extends a world's schema for a while, by the expressions of a question.
 *
 * Nothing stored is in a question's conclusions, and its conditions imply
 * nothing, so every other result is the same under the extended schema.
 */
#ifndef ONTO_QUESTION_H
#define ONTO_QUESTION_H

#include "owl/schema/draft.h"
#include "owl/tree/concept.h"

typedef struct Question
{
	Draft *draft;
	TermId next_node;	  /* for a subexpression; stored ones lie far below */
	bool has_individuals; /* an expression names one */
	bool asserts;
} Question;

extern Question question_begin(World *world);

/* The vertices of an expression, which need not be in normal form. */
extern int question_condition(Question *question, const Concept *concept);
extern int question_conclusion(Question *question, const Concept *concept);

/* This does change other results, so it needs a world from world_fork(). */
extern void question_assert(Question *question, const Concept *individual,
							const Concept *class);

/* From the first of these until the second, the world has the new schema. */
extern void question_pose(Question *question);
extern void question_end(Question *question);

#endif /* ONTO_QUESTION_H */
