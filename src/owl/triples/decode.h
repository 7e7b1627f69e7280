/*
 * decode.h
 *	  Reads expressions and axioms back from their OWL triples.
 *
 * What is malformed comes back as a class whose term is the blank node.
 */
#ifndef ONTO_DECODE_H
#define ONTO_DECODE_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

/* What a position in a triple holds. */
typedef enum OwlSort
{
	SORT_CLASS, /* or data range */
	SORT_PROPERTY,
	SORT_TERM
} OwlSort;

extern Concept *owl_decode(World *world, TermId node, OwlSort sort);

/* The ids in a collection, as integers; NIL if it is malformed. */
extern List *owl_collection(World *world, TermId head);

/* The collection of an owl:AllDifferent, or the like. */
extern TermId owl_members(World *world, TermId node);

/* A CONCEPT_AND of the members of a collection. */
extern Concept *owl_decode_list(World *world, TermId head, OwlSort sort);

/* The expression of which a named class is the subject, as OWL 1 allowed. */
extern Concept *owl_decode_definition(World *world, TermId class);

/* A literal stands for itself.  If any part is malformed, it is Nothing. */
extern Concept *owl_decode_range(World *world, TermId node);

/* The range that a named datatype stands for, or NULL. */
extern Concept *owl_decode_datatype_definition(World *world, TermId datatype);

extern Axiom owl_decode_axiom(World *world, TermId subject, Word predicate,
							  TermId object);

/* The predicates of a cardinality restriction, without and with a filler. */
extern Word owl_cardinality_word(ConceptKind kind, bool qualified);

#endif /* ONTO_DECODE_H */
