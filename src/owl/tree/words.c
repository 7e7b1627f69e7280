/*
 * words.c
 *	  The terms of RDF, RDFS and OWL that axioms are written in.
 */
#include "postgres.h"

#include "owl/tree/words.h"
#include "rdf/vocabulary.h"

#define SKOS_NS "http://www.w3.org/2004/02/skos/core#"
#define SWRL_NS "http://www.w3.org/2003/11/swrl#"

static const char *const word_iris[WORD_COUNT] = {
	[RDFS_SUB_CLASS_OF] = RDFS_NS "subClassOf",
	[OWL_EQUIVALENT_CLASS] = OWL_NS "equivalentClass",
	[RDFS_DOMAIN] = RDFS_NS "domain",
	[RDFS_RANGE] = RDFS_NS "range",
	[RDFS_SUB_PROPERTY_OF] = RDFS_NS "subPropertyOf",
	[OWL_EQUIVALENT_PROPERTY] = OWL_NS "equivalentProperty",
	[OWL_INVERSE_OF] = OWL_NS "inverseOf",
	[OWL_PROPERTY_CHAIN_AXIOM] = OWL_NS "propertyChainAxiom",
	[OWL_DISJOINT_UNION_OF] = OWL_NS "disjointUnionOf",
	[OWL_INTERSECTION_OF] = OWL_NS "intersectionOf",
	[OWL_UNION_OF] = OWL_NS "unionOf",
	[OWL_ONE_OF] = OWL_NS "oneOf",
	[OWL_ON_PROPERTY] = OWL_NS "onProperty",
	[OWL_SOME_VALUES_FROM] = OWL_NS "someValuesFrom",
	[OWL_ALL_VALUES_FROM] = OWL_NS "allValuesFrom",
	[OWL_HAS_VALUE] = OWL_NS "hasValue",
	[OWL_MIN_CARDINALITY] = OWL_NS "minCardinality",
	[OWL_CARDINALITY] = OWL_NS "cardinality",
	[OWL_MIN_QUALIFIED_CARDINALITY] = OWL_NS "minQualifiedCardinality",
	[OWL_QUALIFIED_CARDINALITY] = OWL_NS "qualifiedCardinality",
	[OWL_ON_CLASS] = OWL_NS "onClass",
	[OWL_ON_DATA_RANGE] = OWL_NS "onDataRange",
	[OWL_ON_DATATYPE] = OWL_NS "onDatatype",
	[OWL_DATATYPE_COMPLEMENT_OF] = OWL_NS "datatypeComplementOf",
	[RDF_FIRST] = RDF_NS "first",
	[RDF_REST] = RDF_NS "rest",
	[RDF_TYPE] = RDF_NS "type",
	[RDFS_LABEL] = RDFS_NS "label",
	[SKOS_PREF_LABEL] = SKOS_NS "prefLabel",
	[OWL_SAME_AS] = OWL_NS "sameAs",
	[OWL_COMPLEMENT_OF] = OWL_NS "complementOf",
	[OWL_MAX_CARDINALITY] = OWL_NS "maxCardinality",
	[OWL_MAX_QUALIFIED_CARDINALITY] = OWL_NS "maxQualifiedCardinality",
	[OWL_HAS_SELF] = OWL_NS "hasSelf",
	[OWL_WITH_RESTRICTIONS] = OWL_NS "withRestrictions",
	[OWL_DISJOINT_WITH] = OWL_NS "disjointWith",
	[OWL_PROPERTY_DISJOINT_WITH] = OWL_NS "propertyDisjointWith",
	[OWL_DIFFERENT_FROM] = OWL_NS "differentFrom",
	[OWL_HAS_KEY] = OWL_NS "hasKey",
	[OWL_IMPORTS] = OWL_NS "imports",
	[OWL_VERSION_IRI] = OWL_NS "versionIRI",
	[OWL_MEMBERS] = OWL_NS "members",
	[OWL_DISTINCT_MEMBERS] = OWL_NS "distinctMembers",
	[OWL_SOURCE_INDIVIDUAL] = OWL_NS "sourceIndividual",
	[OWL_ASSERTION_PROPERTY] = OWL_NS "assertionProperty",
	[OWL_TARGET_INDIVIDUAL] = OWL_NS "targetIndividual",
	[OWL_TARGET_VALUE] = OWL_NS "targetValue",
	[RDF_NIL] = RDF_NS "nil",
	[RDF_PROPERTY] = RDF_NS "Property",
	[RDFS_CLASS] = RDFS_NS "Class",
	[RDFS_DATATYPE] = RDFS_NS "Datatype",
	[RDFS_LITERAL] = RDFS_NS "Literal",
	[OWL_THING] = OWL_NS "Thing",
	[OWL_NOTHING] = OWL_NS "Nothing",
	[OWL_TOP_OBJECT_PROPERTY] = OWL_NS "topObjectProperty",
	[OWL_TOP_DATA_PROPERTY] = OWL_NS "topDataProperty",
	[OWL_NAMED_INDIVIDUAL] = OWL_NS "NamedIndividual",
	[OWL_CLASS] = OWL_NS "Class",
	[OWL_RESTRICTION] = OWL_NS "Restriction",
	[OWL_ONTOLOGY] = OWL_NS "Ontology",
	[OWL_AXIOM] = OWL_NS "Axiom",
	[OWL_OBJECT_PROPERTY] = OWL_NS "ObjectProperty",
	[OWL_DATATYPE_PROPERTY] = OWL_NS "DatatypeProperty",
	[OWL_ANNOTATION_PROPERTY] = OWL_NS "AnnotationProperty",
	[OWL_TRANSITIVE_PROPERTY] = OWL_NS "TransitiveProperty",
	[OWL_SYMMETRIC_PROPERTY] = OWL_NS "SymmetricProperty",
	[OWL_ASYMMETRIC_PROPERTY] = OWL_NS "AsymmetricProperty",
	[OWL_REFLEXIVE_PROPERTY] = OWL_NS "ReflexiveProperty",
	[OWL_IRREFLEXIVE_PROPERTY] = OWL_NS "IrreflexiveProperty",
	[OWL_FUNCTIONAL_PROPERTY] = OWL_NS "FunctionalProperty",
	[OWL_INVERSE_FUNCTIONAL_PROPERTY] = OWL_NS "InverseFunctionalProperty",
	[OWL_ALL_DISJOINT_CLASSES] = OWL_NS "AllDisjointClasses",
	[OWL_ALL_DISJOINT_PROPERTIES] = OWL_NS "AllDisjointProperties",
	[OWL_ALL_DIFFERENT] = OWL_NS "AllDifferent",
	[OWL_NEGATIVE_PROPERTY_ASSERTION] = OWL_NS "NegativePropertyAssertion",
	[OWL_BOTTOM_OBJECT_PROPERTY] = OWL_NS "bottomObjectProperty",
	[OWL_BOTTOM_DATA_PROPERTY] = OWL_NS "bottomDataProperty",
	[SWRL_BODY] = SWRL_NS "body",
	[SWRL_HEAD] = SWRL_NS "head",
	[SWRL_CLASS_PREDICATE] = SWRL_NS "classPredicate",
	[SWRL_PROPERTY_PREDICATE] = SWRL_NS "propertyPredicate",
	[SWRL_ARGUMENT1] = SWRL_NS "argument1",
	[SWRL_ARGUMENT2] = SWRL_NS "argument2",
	[SWRL_VARIABLE] = SWRL_NS "Variable",
	[SWRL_CLASS_ATOM] = SWRL_NS "ClassAtom",
	[SWRL_INDIVIDUAL_PROPERTY_ATOM] = SWRL_NS "IndividualPropertyAtom",
	[SWRL_DATAVALUED_PROPERTY_ATOM] = SWRL_NS "DatavaluedPropertyAtom",
	[SWRL_BUILTIN] = SWRL_NS "builtin",
	[SWRL_ARGUMENTS] = SWRL_NS "arguments",
	[SWRL_DATA_RANGE] = SWRL_NS "dataRange",
	[SWRL_IMP] = SWRL_NS "Imp",
};

Term
word_term(Word word)
{
	return term_iri(slice_from_cstring(word_iris[word]));
}

bool
term_is_word(const Term *term, Word word)
{
	return term->kind == TERM_IRI &&
		   slice_equal(term->text, word_term(word).text);
}

bool
term_is_vocabulary(const Term *term)
{
	return term->kind == TERM_IRI &&
		   (slice_starts_with(term->text, SLICE(RDF_NS)) ||
			slice_starts_with(term->text, SLICE(RDFS_NS)) ||
			slice_starts_with(term->text, SLICE(OWL_NS)) ||
			slice_starts_with(term->text, SLICE(XSD_NS)) ||
			slice_starts_with(term->text, SLICE(SWRL_NS)));
}

bool
term_is_builtin_datatype(const Term *term)
{
	static const char *const others[] = {
		RDFS_NS "Literal",	 RDF_NS "PlainLiteral", RDF_NS "langString",
		RDF_NS "XMLLiteral", RDF_NS "HTML",			OWL_NS "real",
		OWL_NS "rational"};

	if (term->kind != TERM_IRI)
		return false;
	for (size_t i = 0; i < lengthof(others); i++)
	{
		if (slice_equal(term->text, slice_from_cstring(others[i])))
			return true;
	}
	return slice_starts_with(term->text, SLICE(XSD_NS));
}

static int
position_after_last(Slice iri, const char *separators)
{
	int start = iri.length;

	while (start > 0 && strchr(separators, iri.data[start - 1]) == NULL)
		start--;
	return start;
}

Slice
iri_local_name(Slice iri)
{
	int start = position_after_last(iri, "#/");

	if (start == 0)
		start = position_after_last(iri, ":");
	return slice_make(iri.data + start, iri.length - start);
}
