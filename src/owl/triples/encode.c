/*
 * encode.c
 *	  Writes an axiom as OWL triples.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/triples/decode.h"
#include "owl/triples/encode.h"
#include "store/writer.h"

typedef struct Encoder
{
	QuadWriter *writer;
	Slice blank_prefix;
	int blanks;
} Encoder;

static Term encode(Encoder *encoder, const Concept *concept);

static Term
new_blank(Encoder *encoder)
{
	return term_blank(slice_from_cstring(psprintf(
		"%.*s%d", SLICE_ARGS(encoder->blank_prefix), ++encoder->blanks)));
}

static void
put(Encoder *encoder, Term subject, Word word, Term object)
{
	Term predicate = word_term(word);

	quad_writer_add(encoder->writer, &subject, &predicate, &object, NULL);
}

static Term
encode_list(Encoder *encoder, List *members)
{
	Term rest = word_term(RDF_NIL);

	for (int i = list_length(members) - 1; i >= 0; i--)
	{
		Term cell = new_blank(encoder);

		put(encoder, cell, RDF_FIRST, encode(encoder, list_nth(members, i)));
		put(encoder, cell, RDF_REST, rest);
		rest = cell;
	}
	return rest;
}

static void
encode_cardinality(Encoder *encoder, Term node, const Concept *restriction)
{
	const Concept *filler = concept_operand(restriction);
	Slice number = slice_from_cstring(psprintf("%d", restriction->number));

	put(encoder, node, owl_cardinality_word(restriction->kind, filler != NULL),
		term_literal(number, DATATYPE_NON_NEGATIVE_INTEGER));
	if (filler != NULL)
		put(encoder, node,
			concept_is_data(filler) ? OWL_ON_DATA_RANGE : OWL_ON_CLASS,
			encode(encoder, filler));
}

static void
encode_restriction(Encoder *encoder, Term node, const Concept *restriction)
{
	static const Word predicates[] = {[CONCEPT_SOME] = OWL_SOME_VALUES_FROM,
									  [CONCEPT_ONLY] = OWL_ALL_VALUES_FROM,
									  [CONCEPT_VALUE] = OWL_HAS_VALUE};
	Concept property = {CONCEPT_PROPERTY, restriction->term,
						restriction->inverse};

	put(encoder, node, RDF_TYPE, word_term(OWL_RESTRICTION));
	put(encoder, node, OWL_ON_PROPERTY, encode(encoder, &property));
	if (restriction->kind == CONCEPT_SELF)
		put(encoder, node, OWL_HAS_SELF,
			term_literal(SLICE("true"), DATATYPE_BOOLEAN));
	else if (restriction->kind >= CONCEPT_MIN &&
			 restriction->kind <= CONCEPT_EXACTLY)
		encode_cardinality(encoder, node, restriction);
	else
		put(encoder, node, predicates[restriction->kind],
			encode(encoder, concept_operand(restriction)));
}

static void
encode_combination(Encoder *encoder, Term node, const Concept *concept)
{
	static const Word predicates[] = {[CONCEPT_AND] = OWL_INTERSECTION_OF,
									  [CONCEPT_OR] = OWL_UNION_OF,
									  [CONCEPT_ONE_OF] = OWL_ONE_OF,
									  [CONCEPT_DATATYPE] =
										  OWL_WITH_RESTRICTIONS};
	bool data = concept_is_data(concept);

	put(encoder, node, RDF_TYPE, word_term(data ? RDFS_DATATYPE : OWL_CLASS));
	if (concept->kind == CONCEPT_DATATYPE)
		put(encoder, node, OWL_ON_DATATYPE, concept->term);
	if (concept->kind == CONCEPT_NOT)
		put(encoder, node,
			data ? OWL_DATATYPE_COMPLEMENT_OF : OWL_COMPLEMENT_OF,
			encode(encoder, concept_operand(concept)));
	else
		put(encoder, node, predicates[concept->kind],
			encode_list(encoder, concept->operands));
}

/* The parser marks a property whose values are literals by its "number". */
static void
encode_atom(Encoder *encoder, Term node, List *operands)
{
	const Concept *predicate = linitial(operands);
	bool is_class = list_length(operands) == 2;
	Word type = predicate->number ? SWRL_DATAVALUED_PROPERTY_ATOM
								  : SWRL_INDIVIDUAL_PROPERTY_ATOM;

	put(encoder, node, RDF_TYPE, word_term(is_class ? SWRL_CLASS_ATOM : type));
	put(encoder, node,
		is_class ? SWRL_CLASS_PREDICATE : SWRL_PROPERTY_PREDICATE,
		encode(encoder, predicate));
	put(encoder, node, SWRL_ARGUMENT1, encode(encoder, lsecond(operands)));
	if (!is_class)
		put(encoder, node, SWRL_ARGUMENT2, encode(encoder, lthird(operands)));
}

bool
owl_plain_term(const Concept *concept, Term *term)
{
	*term = concept->term;
	if (concept->kind == CONCEPT_THING || concept->kind == CONCEPT_NOTHING)
		*term =
			word_term(concept->kind == CONCEPT_THING ? OWL_THING : OWL_NOTHING);
	return concept->operands == NIL && !concept->inverse &&
		   concept->kind != CONCEPT_FACET && !concept_is_restriction(concept);
}

static Term
encode(Encoder *encoder, const Concept *concept)
{
	Term node;

	check_stack_depth();
	if (concept->kind == CONCEPT_VARIABLE)
		put(encoder, concept->term, RDF_TYPE, word_term(SWRL_VARIABLE));
	if (owl_plain_term(concept, &node))
		return node;
	node = new_blank(encoder);
	if (concept->kind == CONCEPT_ATOM)
		encode_atom(encoder, node, concept->operands);
	else if (concept->kind == CONCEPT_PROPERTY)
		put(encoder, node, OWL_INVERSE_OF, concept->term);
	else if (concept->kind == CONCEPT_FACET)
	{
		Term facet = facet_term(concept->number);

		quad_writer_add(encoder->writer, &node, &facet, &concept->term, NULL);
	}
	else if (concept_is_restriction(concept))
		encode_restriction(encoder, node, concept);
	else
		encode_combination(encoder, node, concept);
	return node;
}

static void
encode_node(Encoder *encoder, const Axiom *axiom)
{
	Term node = new_blank(encoder);
	const Concept *object = axiom->object;

	put(encoder, node, RDF_TYPE, word_term(axiom->predicate));
	if (axiom->predicate == SWRL_IMP)
	{
		put(encoder, node, SWRL_BODY,
			encode_list(encoder, axiom->subject->operands));
		put(encoder, node, SWRL_HEAD, encode_list(encoder, object->operands));
	}
	else if (axiom->predicate == OWL_NEGATIVE_PROPERTY_ASSERTION)
	{
		const Concept *value = concept_operand(object);

		put(encoder, node, OWL_SOURCE_INDIVIDUAL, axiom->subject->term);
		put(encoder, node, OWL_ASSERTION_PROPERTY, object->term);
		put(encoder, node,
			concept_is_data(value) ? OWL_TARGET_VALUE : OWL_TARGET_INDIVIDUAL,
			value->term);
	}
	else
		put(encoder, node, OWL_MEMBERS, encode_list(encoder, object->operands));
}

int64
owl_encode_axiom(const Axiom *axiom)
{
	Encoder encoder = {quad_writer_begin(), term_fresh_blank_prefix()};
	const Concept *object = axiom->object;

	if (axiom_has_node(axiom->predicate))
		encode_node(&encoder, axiom);
	else if (axiom->predicate == OWL_ASSERTION_PROPERTY)
		quad_writer_add(encoder.writer, &axiom->subject->term, &object->term,
						&concept_operand(object)->term, NULL);
	else
	{
		Term subject = encode(&encoder, axiom->subject);

		put(&encoder, subject, axiom->predicate,
			axiom_has_list(axiom->predicate)
				? encode_list(&encoder, object->operands)
				: encode(&encoder, object));
	}
	return quad_writer_finish(encoder.writer);
}
