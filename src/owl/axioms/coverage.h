/*
 * coverage.h
 *	  How much of an axiom schema/compile.c makes rules of.
 */
#ifndef ONTO_COVERAGE_H
#define ONTO_COVERAGE_H

#include "owl/schema/schema.h"
#include "owl/tree/concept.h"

typedef struct Coverage
{
	bool used;		 /* at least in part */
	const char *gap; /* the first thing left out, or NULL */
} Coverage;

/* For "sub SubClassOf super".  A NULL "sub" is an assertion's individual. */
extern Coverage coverage_of_inclusion(const Concept *sub, const Concept *super);

/* Of two things that are used independently. */
extern Coverage coverage_either(Coverage a, Coverage b);

/*
 * Whether a chain of roles could link two stored individuals by way of an
 * unnamed one.  Such a pair counts in axioms, but is not listed.
 */
extern bool chain_may_pass_unnamed(const Schema *schema, List *roles);

#endif /* ONTO_COVERAGE_H */
