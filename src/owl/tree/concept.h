/*
 * concept.h
 *	  Class expressions and data ranges, as trees.
 */
#ifndef ONTO_CONCEPT_H
#define ONTO_CONCEPT_H

#include "nodes/pg_list.h"

#include "rdf/term.h"

typedef enum ConceptKind
{
	CONCEPT_THING,
	CONCEPT_NOTHING,
	CONCEPT_CLASS, /* "term" */
	CONCEPT_NOT,
	CONCEPT_AND,
	CONCEPT_OR,
	CONCEPT_ONE_OF, /* of CONCEPT_TERMs */

	/* Restrictions on the property "term", or on its inverse. */
	CONCEPT_SOME,
	CONCEPT_ONLY,
	CONCEPT_MIN, /* these three have a "number", and may lack a filler */
	CONCEPT_MAX,
	CONCEPT_EXACTLY,
	CONCEPT_VALUE, /* of a CONCEPT_TERM */
	CONCEPT_SELF,

	CONCEPT_DATATYPE, /* "term", narrowed by CONCEPT_FACETs */

	/* Parts of the above, and of axioms. */
	CONCEPT_FACET,	  /* the Facet "number", with the literal "term" */
	CONCEPT_TERM,	  /* an individual or a literal */
	CONCEPT_PROPERTY, /* "term", or its inverse */
	CONCEPT_ATOM,	  /* of a rule: a class or a property, then its arguments */
	CONCEPT_VARIABLE  /* of a rule; "term" is an IRI */
} ConceptKind;

typedef enum Facet
{
	FACET_MIN_INCLUSIVE,
	FACET_MIN_EXCLUSIVE,
	FACET_MAX_INCLUSIVE,
	FACET_MAX_EXCLUSIVE,
	FACET_LENGTH,
	FACET_MIN_LENGTH,
	FACET_MAX_LENGTH,
	FACET_PATTERN,
	FACET_LANG_RANGE,
	FACET_TOTAL_DIGITS,
	FACET_FRACTION_DIGITS
} Facet;

#define FACET_COUNT (FACET_FRACTION_DIGITS + 1)

typedef struct Concept
{
	ConceptKind kind;
	Term term;
	bool inverse;
	int number;
	List *operands;			  /* of Concept */
	Slice key;				  /* empty unless the tree is in normal form */
	struct WrittenName *name; /* from the parser, until "term" is resolved */
} Concept;

extern Concept *concept_make(ConceptKind kind, List *operands);

/* A class (owl:Thing and owl:Nothing too), datatype, term or property. */
extern Concept *concept_leaf(ConceptKind kind, Term term);

/* The filler may be NULL, as described above. */
extern Concept *concept_restriction(ConceptKind kind, Term property,
									bool inverse, int number, Concept *filler);

static inline bool
concept_is_restriction(const Concept *concept)
{
	return concept->kind >= CONCEPT_SOME && concept->kind <= CONCEPT_SELF;
}

/* The first operand, or NULL. */
static inline Concept *
concept_operand(const Concept *concept)
{
	return concept->operands != NIL ? linitial(concept->operands) : NULL;
}

/* Whether it describes literals rather than individuals. */
extern bool concept_is_data(const Concept *concept);

/* As written between square brackets, and as a predicate. */
extern const char *facet_symbol(Facet facet);
extern Term facet_term(Facet facet);

/* The Facet that has this predicate, or -1. */
extern int facet_of(const Term *predicate);

/* The literal's value if that is a count, or else -1. */
extern int literal_to_count(const Term *literal);

#endif /* ONTO_CONCEPT_H */
