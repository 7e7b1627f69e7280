/*
 * support.h
 *	  How much of an axiom reasoner/compile.c makes rules of.
 */
#ifndef ONTO_SUPPORT_H
#define ONTO_SUPPORT_H

#include "concept/concept.h"
#include "concept/reasoner/schema.h"

typedef struct Support
{
	bool used;		 /* at least in part */
	const char *gap; /* the first thing left out, or NULL */
} Support;

/* For "sub SubClassOf super".  A NULL "sub" is an assertion's individual. */
extern Support support_of_inclusion(const Concept *sub, const Concept *super);

/* Of two things that are used independently. */
extern Support support_either(Support a, Support b);

/*
 * Whether a chain of roles could link two stored individuals by way of an
 * unnamed one.  Such a pair counts in axioms, but is not listed.
 */
extern bool chain_may_pass_unnamed(const Schema *schema, List *roles);

#endif /* ONTO_SUPPORT_H */
