/*
 * support.h
 *	  How much of an axiom reasoner/compile.c makes rules of.
 */
#ifndef ONTO_SUPPORT_H
#define ONTO_SUPPORT_H

#include "concept/concept.h"

typedef struct Support
{
	bool used;		 /* at least in part */
	const char *gap; /* the first thing left out, or NULL */
} Support;

/* For "sub SubClassOf super".  A NULL "sub" is an assertion's individual. */
extern Support support_of_inclusion(const Concept *sub, const Concept *super);

/* Of two things that are used independently. */
extern Support support_either(Support a, Support b);

#endif /* ONTO_SUPPORT_H */
