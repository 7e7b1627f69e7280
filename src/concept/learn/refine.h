/*
 * refine.h
 *	  The refinement operator.
 */
#ifndef ONTO_REFINE_H
#define ONTO_REFINE_H

#include "concept/learn/agenda.h"

typedef struct Refiner Refiner;

/* Puts Thing on the agenda. */
extern Refiner *refiner_create(const Sample *sample, Agenda *agenda);

/* Tests the refinements of the candidate's step, and offers the good ones. */
extern void refine(Refiner *refiner, const Candidate *candidate);

/* How many expressions have been scored on the examples. */
extern int64 refiner_tested(const Refiner *refiner);

#endif /* ONTO_REFINE_H */
