/*
 * coverage.h
 *	  How much of an expression schema/expression_rules.c makes rules of.
 */
#ifndef ONTO_COVERAGE_H
#define ONTO_COVERAGE_H

#include "owl/tree/concept.h"

typedef struct Coverage
{
	bool used;	/* at least in part */
	List *gaps; /* what is left out, as phrases */
} Coverage;

/* In a subclass, and in a superclass. */
extern Coverage coverage_of_condition(const Concept *concept);
extern Coverage coverage_of_conclusion(const Concept *concept);

extern Coverage coverage_of_inclusion(const Concept *sub, const Concept *super);

/* Of two things that are used independently, or only together. */
extern Coverage coverage_either(Coverage a, Coverage b);
extern Coverage coverage_both(Coverage a, Coverage b);

/* The gaps, in one phrase. */
extern char *coverage_describe(Coverage coverage);

#endif /* ONTO_COVERAGE_H */
