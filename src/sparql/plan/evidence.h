/*
 * evidence.h
 *	  What samples, and the plans that have run so far, show about a query.
 */
#ifndef ONTO_EVIDENCE_H
#define ONTO_EVIDENCE_H

#include "sparql/plan/planner.h"

typedef struct Evidence
{
	MemoryContext context; /* outlives each plan */
	List *ratios;

	/* Of the plan that was made last */
	List *watches;
	bool rows_may_vary; /* another plan may give other rows, or their order */
} Evidence;

/*
 * A "subject" is a TriplePattern or an Algebra, with the number of its
 * estimate; or an Expression, with 0.  Its ratio is of rows out to rows in.
 */
extern bool evidence_find(const Evidence *evidence, const void *subject,
						  int number, double *ratio);
extern void evidence_add(Evidence *evidence, const void *subject, int number,
						 double ratio);

/* The share of rows that a condition leaves. */
extern double condition_selectivity(const Planner *planner,
									const Expression *condition);

/* Sets an alarm on the stream's top operator, which joins or tests this. */
extern void evidence_watch(const Planner *planner, Stream stream,
						   const void *subject, int number);

/* Puts off an alarm that has gone off. */
extern void alarm_postpone(Operator *watched);

/* Adds the ratios that these watches have seen. */
extern void evidence_learn(Evidence *evidence, List *watches);

/* Whether the watches are those of the same plan. */
extern bool watches_agree(List *a, List *b);

#endif /* ONTO_EVIDENCE_H */
