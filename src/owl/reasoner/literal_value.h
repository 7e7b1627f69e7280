/*
 * literal_value.h
 *	  The values of literals, by OWL 2's datatype map.
 */
#ifndef ONTO_LITERAL_VALUE_H
#define ONTO_LITERAL_VALUE_H

#include "nodes/pg_list.h"

#include "rdf/xsd.h"

/* The types below xsd:string; each after LEVEL_TOKEN is within the last. */
typedef enum StringLevel
{
	LEVEL_STRING,
	LEVEL_NORMALIZED,
	LEVEL_TOKEN,
	LEVEL_NMTOKEN,
	LEVEL_NAME,
	LEVEL_NCNAME,
	LEVEL_LANGUAGE,
	LEVEL_NONE /* not such a type */
} StringLevel;

/*
 * A string of any of those types, or of rdf:PlainLiteral, becomes an ordinary
 * string, and an owl:rational a decimal if it is one.
 */
typedef struct Literal
{
	Term term;
	XsdValue value;
} Literal;

extern Literal literal_parse(Term term);

/* Respells it as all of its value are; false if that value is not known. */
extern bool literal_canonical(Term *term);

/* All the Terms of a literal's value; NIL if there are too many to list. */
extern List *literal_spellings(const Term *term);

extern StringLevel string_level_of(Slice datatype);
extern bool string_has_level(Slice string, StringLevel level);

/* What the facet xsd:length measures: octets, or else characters. */
extern int literal_length(const Literal *literal);

#endif /* ONTO_LITERAL_VALUE_H */
