/*
 * concept.c
 *	  Class expressions and data ranges, as trees.
 */
#include "postgres.h"

#include "owl/tree/concept.h"
#include "owl/tree/words.h"
#include "rdf/lexical.h"
#include "rdf/number.h"
#include "rdf/vocabulary.h"

static const struct
{
	const char *symbol;
	const char *iri;
} facets[FACET_COUNT] = {
	[FACET_MIN_INCLUSIVE] = {">=", XSD_NS "minInclusive"},
	[FACET_MIN_EXCLUSIVE] = {">", XSD_NS "minExclusive"},
	[FACET_MAX_INCLUSIVE] = {"<=", XSD_NS "maxInclusive"},
	[FACET_MAX_EXCLUSIVE] = {"<", XSD_NS "maxExclusive"},
	[FACET_LENGTH] = {"length", XSD_NS "length"},
	[FACET_MIN_LENGTH] = {"minLength", XSD_NS "minLength"},
	[FACET_MAX_LENGTH] = {"maxLength", XSD_NS "maxLength"},
	[FACET_PATTERN] = {"pattern", XSD_NS "pattern"},
	[FACET_LANG_RANGE] = {"langRange", RDF_NS "langRange"},
	[FACET_TOTAL_DIGITS] = {"totalDigits", XSD_NS "totalDigits"},
	[FACET_FRACTION_DIGITS] = {"fractionDigits", XSD_NS "fractionDigits"},
};

Concept *
concept_make(ConceptKind kind, List *operands)
{
	Concept *concept = palloc0(sizeof(Concept));

	concept->kind = kind;
	concept->operands = operands;
	return concept;
}

Concept *
concept_leaf(ConceptKind kind, Term term)
{
	Concept *concept = concept_make(kind, NIL);

	concept->term = term;
	if (kind == CONCEPT_CLASS && term_is_word(&term, OWL_THING))
		concept->kind = CONCEPT_THING;
	else if (kind == CONCEPT_CLASS && term_is_word(&term, OWL_NOTHING))
		concept->kind = CONCEPT_NOTHING;
	return concept;
}

Concept *
concept_restriction(ConceptKind kind, Term property, bool inverse, int number,
					Concept *filler)
{
	Concept *concept = concept_make(kind, filler ? list_make1(filler) : NIL);

	concept->term = property;
	concept->inverse = inverse;
	concept->number = number;
	return concept;
}

bool
concept_is_data(const Concept *concept)
{
	while (concept->kind >= CONCEPT_NOT && concept->kind <= CONCEPT_ONE_OF &&
		   concept->operands != NIL)
		concept = concept_operand(concept);
	return concept->kind == CONCEPT_DATATYPE ||
		   (concept->kind == CONCEPT_TERM &&
			concept->term.kind == TERM_LITERAL);
}

const char *
facet_symbol(Facet facet)
{
	return facets[facet].symbol;
}

Term
facet_term(Facet facet)
{
	return term_iri(slice_from_cstring(facets[facet].iri));
}

int
facet_of(const Term *predicate)
{
	for (int facet = 0; facet < FACET_COUNT; facet++)
	{
		if (slice_equal(predicate->text, facet_term(facet).text))
			return facet;
	}
	return -1;
}

int
literal_to_count(const Term *literal)
{
	Number number;
	int64 count;

	if (literal->kind != TERM_LITERAL ||
		!number_parse(lexical_trim_space(literal->text), NUMBER_INTEGER,
					  &number) ||
		!number_to_int64(&number, &count) || count < 0 || count >= PG_INT32_MAX)
		return -1;
	return (int) count;
}
