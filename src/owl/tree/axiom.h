/*
 * axiom.h
 *	  Axioms, as the triples that state them.
 */
#ifndef ONTO_AXIOM_H
#define ONTO_AXIOM_H

#include "owl/tree/concept.h"
#include "owl/world/world.h"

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

/* These return the triples added, or removed; 0 if there is nothing to do. */
extern int64 axiom_add(World *world, const Axiom *axiom);
extern int64 axiom_drop(World *world, const Axiom *axiom);

/* An axiom that the reasoner does not use, or uses in part. */
typedef struct IgnoredAxiom
{
	const char *text;
	const char *reason;
} IgnoredAxiom;

extern List *axioms_ignored(World *world);

#endif /* ONTO_AXIOM_H */
