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
 * CONCEPT_TERM.  A list, such as a chain, is a CONCEPT_AND of its members.
 *
 * In place of a predicate there may be:
 *
 * - owl:assertionProperty for a fact, or owl:NegativePropertyAssertion for its
 *   denial, with a CONCEPT_VALUE as the object;
 * - owl:AllDifferent or the like, with a list as the object and no subject;
 * - swrl:Imp, between two lists of atoms.
 */
typedef struct Axiom
{
	Concept *subject;
	Word predicate;
	Concept *object;
} Axiom;

/* Whether it is written as a node with the predicate for its type. */
static inline bool
axiom_has_node(Word predicate)
{
	return predicate >= OWL_ALL_DISJOINT_CLASSES;
}

static inline bool
axiom_has_list(Word predicate)
{
	return predicate == OWL_PROPERTY_CHAIN_AXIOM || predicate == OWL_HAS_KEY ||
		   predicate == OWL_DISJOINT_UNION_OF ||
		   (axiom_has_node(predicate) && predicate <= OWL_ALL_DIFFERENT);
}

#endif /* ONTO_AXIOM_H */
