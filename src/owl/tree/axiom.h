/*
 * axiom.h
 *	  Axioms, as the triples that state them.
 */
#ifndef ONTO_AXIOM_H
#define ONTO_AXIOM_H

#include "owl/tree/concept.h"
#include "owl/tree/words.h"

/*
 * Each end is a class expression, a data range, a CONCEPT_PROPERTY or a
 * CONCEPT_TERM.  For owl:propertyChainAxiom the object is a CONCEPT_AND of the
 * properties in order.
 */
typedef struct Axiom
{
	Concept *subject;
	Word predicate;
	Concept *object;
} Axiom;

#endif /* ONTO_AXIOM_H */
