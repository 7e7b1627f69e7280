/*
 * owl_constructs.c
 *	  The constructs of OWL 2, with the vocabulary that each maps to.
 *
 * This follows table 1 of "OWL 2 Mapping to RDF Graphs".  Rules, which Protege
 * saves in the same file, map to the vocabulary of SWRL.
 */
#include "postgres.h"

#include "io/owl/owl_node.h"
#include "rdf/vocabulary.h"

#define SWRL_NS "http://www.w3.org/2003/11/swrl#"

#define CLASS OWL_CLASS
#define RANGE OWL_DATA_RANGE
#define OBJECT OWL_OBJECT_PROPERTY
#define DATA OWL_DATA_PROPERTY
#define NOTE OWL_ANNOTATION_PROPERTY
#define INDIVIDUAL OWL_INDIVIDUAL
#define LITERAL OWL_LITERAL
#define I_ARGUMENT (OWL_INDIVIDUAL | OWL_VARIABLE)
#define D_ARGUMENT (OWL_LITERAL | OWL_VARIABLE)

/* clang-format off */
#define ENTITY(name, sort, type) \
	{name, (sort) | OWL_ENTITY, SHAPE_ENTITY, type}
#define NODE(name, sort, type, ...) \
	{name, sort, SHAPE_NODE, type, NULL, {__VA_ARGS__}}
#define CLASS_OF(name, sort, predicate, count) \
	NODE(name, CLASS, OWL_NS "Class", {sort, OWL_NS predicate, count})
#define RANGE_OF(name, sort, predicate, count) \
	NODE(name, RANGE, RDFS_NS "Datatype", {sort, OWL_NS predicate, count})
#define RESTRICTION(name, property, count, filler, predicate) \
	NODE(name, CLASS, OWL_NS "Restriction", \
		 {property, OWL_NS "onProperty", count}, {filler, OWL_NS predicate})
#define CARDINALITY(name, property, filler, on, predicate) \
	{name, CLASS, SHAPE_CARDINALITY, OWL_NS "Restriction", OWL_NS predicate, \
	 {{property, OWL_NS "onProperty"}, {filler, OWL_NS on, COUNT_OPTIONAL}}}
#define AXIOM(name, shape, predicate, ...) \
	{name, OWL_AXIOM, shape, NULL, predicate, {__VA_ARGS__}}
#define TRIPLE(name, subject, predicate, object) \
	AXIOM(name, SHAPE_TRIPLE, predicate, {subject}, {object})
#define TYPING(name, sort, type) \
	{name, OWL_AXIOM, SHAPE_TYPING, OWL_NS type, NULL, {{sort}}}
#define SEQUENCE(name, sort, predicate) \
	AXIOM(name, SHAPE_SEQUENCE, OWL_NS predicate, {sort, NULL, COUNT_SOME})
#define DISJOINT(name, sort, predicate, type) \
	{name, OWL_AXIOM, SHAPE_DISJOINT, OWL_NS type, OWL_NS predicate, \
	 {{sort, OWL_NS "members", COUNT_SOME}}}
#define NEGATIVE(name, property, target, predicate) \
	NODE(name, OWL_AXIOM, OWL_NS "NegativePropertyAssertion", \
		 {property, OWL_NS "assertionProperty"}, \
		 {INDIVIDUAL, OWL_NS "sourceIndividual"}, {target, OWL_NS predicate})
#define ATOM(name, type, ...) NODE(name, OWL_ATOM, SWRL_NS type, __VA_ARGS__)
#define FIRST(sort) {sort, SWRL_NS "argument1"}
#define SECOND(sort) {sort, SWRL_NS "argument2"}

/* The most frequent come first. */
static const OwlConstruct constructs[] = {
	ENTITY("Class", CLASS, OWL_NS "Class"),
	ENTITY("NamedIndividual", INDIVIDUAL, OWL_NS "NamedIndividual"),
	ENTITY("ObjectProperty", OBJECT, OWL_NS "ObjectProperty"),
	ENTITY("DataProperty", DATA, OWL_NS "DatatypeProperty"),
	ENTITY("AnnotationProperty", NOTE, OWL_NS "AnnotationProperty"),
	ENTITY("Datatype", RANGE, RDFS_NS "Datatype"),
	{"Literal", LITERAL, SHAPE_LITERAL},
	{"IRI", OWL_RESOURCE, SHAPE_IRI},
	{"AbbreviatedIRI", OWL_RESOURCE, SHAPE_ABBREVIATED},
	{"AnonymousIndividual", INDIVIDUAL | OWL_RESOURCE, SHAPE_ANONYMOUS},
	{"Import", OWL_AXIOM, SHAPE_IMPORT},
	{"Annotation", OWL_ANNOTATION, SHAPE_ANNOTATION, NULL, NULL,
	 {{NOTE}, {OWL_RESOURCE | LITERAL}}},
	AXIOM("Declaration", SHAPE_DECLARATION, NULL, {OWL_ENTITY}),

	AXIOM("AnnotationAssertion", SHAPE_ASSERTION, NULL,
		  {NOTE}, {OWL_RESOURCE}, {OWL_RESOURCE | LITERAL}),
	AXIOM("ObjectPropertyAssertion", SHAPE_ASSERTION, NULL,
		  {OBJECT}, {INDIVIDUAL}, {INDIVIDUAL}),
	AXIOM("DataPropertyAssertion", SHAPE_ASSERTION, NULL,
		  {DATA}, {INDIVIDUAL}, {LITERAL}),
	AXIOM("ClassAssertion", SHAPE_REVERSED, RDF_NS "type",
		  {CLASS}, {INDIVIDUAL}),
	NEGATIVE("NegativeObjectPropertyAssertion", OBJECT, INDIVIDUAL,
			 "targetIndividual"),
	NEGATIVE("NegativeDataPropertyAssertion", DATA, LITERAL, "targetValue"),
	SEQUENCE("SameIndividual", INDIVIDUAL, "sameAs"),
	DISJOINT("DifferentIndividuals", INDIVIDUAL, "differentFrom",
			 "AllDifferent"),

	TRIPLE("SubClassOf", CLASS, RDFS_NS "subClassOf", CLASS),
	SEQUENCE("EquivalentClasses", CLASS, "equivalentClass"),
	DISJOINT("DisjointClasses", CLASS, "disjointWith", "AllDisjointClasses"),
	AXIOM("DisjointUnion", SHAPE_TRIPLE, OWL_NS "disjointUnionOf",
		  {CLASS}, {CLASS, NULL, COUNT_SOME}),
	AXIOM("HasKey", SHAPE_TRIPLE, OWL_NS "hasKey",
		  {CLASS}, {OBJECT | DATA, NULL, COUNT_ANY}),
	TRIPLE("DatatypeDefinition", RANGE, OWL_NS "equivalentClass", RANGE),

	CLASS_OF("ObjectIntersectionOf", CLASS, "intersectionOf", COUNT_SOME),
	CLASS_OF("ObjectUnionOf", CLASS, "unionOf", COUNT_SOME),
	CLASS_OF("ObjectComplementOf", CLASS, "complementOf", COUNT_ONE),
	CLASS_OF("ObjectOneOf", INDIVIDUAL, "oneOf", COUNT_ANY),
	RESTRICTION("ObjectSomeValuesFrom", OBJECT, COUNT_ONE, CLASS,
				"someValuesFrom"),
	RESTRICTION("ObjectAllValuesFrom", OBJECT, COUNT_ONE, CLASS,
				"allValuesFrom"),
	RESTRICTION("ObjectHasValue", OBJECT, COUNT_ONE, INDIVIDUAL, "hasValue"),
	RESTRICTION("DataSomeValuesFrom", DATA, COUNT_ONE_OR_LIST, RANGE,
				"someValuesFrom"),
	RESTRICTION("DataAllValuesFrom", DATA, COUNT_ONE_OR_LIST, RANGE,
				"allValuesFrom"),
	RESTRICTION("DataHasValue", DATA, COUNT_ONE, LITERAL, "hasValue"),
	{"ObjectHasSelf", CLASS, SHAPE_SELF, OWL_NS "Restriction", NULL,
	 {{OBJECT, OWL_NS "onProperty"}}},
	CARDINALITY("ObjectMinCardinality", OBJECT, CLASS, "onClass", "min"),
	CARDINALITY("ObjectMaxCardinality", OBJECT, CLASS, "onClass", "max"),
	CARDINALITY("ObjectExactCardinality", OBJECT, CLASS, "onClass", ""),
	CARDINALITY("DataMinCardinality", DATA, RANGE, "onDataRange", "min"),
	CARDINALITY("DataMaxCardinality", DATA, RANGE, "onDataRange", "max"),
	CARDINALITY("DataExactCardinality", DATA, RANGE, "onDataRange", ""),

	RANGE_OF("DataIntersectionOf", RANGE, "intersectionOf", COUNT_SOME),
	RANGE_OF("DataUnionOf", RANGE, "unionOf", COUNT_SOME),
	RANGE_OF("DataComplementOf", RANGE, "datatypeComplementOf", COUNT_ONE),
	RANGE_OF("DataOneOf", LITERAL, "oneOf", COUNT_ANY),
	NODE("DatatypeRestriction", RANGE, RDFS_NS "Datatype",
		 {RANGE, OWL_NS "onDatatype"},
		 {OWL_FACET, OWL_NS "withRestrictions", COUNT_SOME}),
	{"FacetRestriction", OWL_FACET, SHAPE_FACET, NULL, NULL, {{LITERAL}}},

	NODE("ObjectInverseOf", OBJECT, NULL, {OBJECT, OWL_NS "inverseOf"}),
	{"ObjectPropertyChain", OWL_CHAIN, SHAPE_LIST, NULL, NULL,
	 {{OBJECT, NULL, COUNT_SOME}}},
	AXIOM("SubObjectPropertyOf", SHAPE_SUBPROPERTY, RDFS_NS "subPropertyOf",
		  {OBJECT | OWL_CHAIN}, {OBJECT}),
	SEQUENCE("EquivalentObjectProperties", OBJECT, "equivalentProperty"),
	DISJOINT("DisjointObjectProperties", OBJECT, "propertyDisjointWith",
			 "AllDisjointProperties"),
	TRIPLE("InverseObjectProperties", OBJECT, OWL_NS "inverseOf", OBJECT),
	TRIPLE("ObjectPropertyDomain", OBJECT, RDFS_NS "domain", CLASS),
	TRIPLE("ObjectPropertyRange", OBJECT, RDFS_NS "range", CLASS),
	TYPING("FunctionalObjectProperty", OBJECT, "FunctionalProperty"),
	TYPING("InverseFunctionalObjectProperty", OBJECT,
		   "InverseFunctionalProperty"),
	TYPING("ReflexiveObjectProperty", OBJECT, "ReflexiveProperty"),
	TYPING("IrreflexiveObjectProperty", OBJECT, "IrreflexiveProperty"),
	TYPING("SymmetricObjectProperty", OBJECT, "SymmetricProperty"),
	TYPING("AsymmetricObjectProperty", OBJECT, "AsymmetricProperty"),
	TYPING("TransitiveObjectProperty", OBJECT, "TransitiveProperty"),

	TRIPLE("SubDataPropertyOf", DATA, RDFS_NS "subPropertyOf", DATA),
	SEQUENCE("EquivalentDataProperties", DATA, "equivalentProperty"),
	DISJOINT("DisjointDataProperties", DATA, "propertyDisjointWith",
			 "AllDisjointProperties"),
	TRIPLE("DataPropertyDomain", DATA, RDFS_NS "domain", CLASS),
	TRIPLE("DataPropertyRange", DATA, RDFS_NS "range", RANGE),
	TYPING("FunctionalDataProperty", DATA, "FunctionalProperty"),

	TRIPLE("SubAnnotationPropertyOf", NOTE, RDFS_NS "subPropertyOf", NOTE),
	TRIPLE("AnnotationPropertyDomain", NOTE, RDFS_NS "domain", OWL_RESOURCE),
	TRIPLE("AnnotationPropertyRange", NOTE, RDFS_NS "range", OWL_RESOURCE),

	NODE("DLSafeRule", OWL_AXIOM, SWRL_NS "Imp",
		 {OWL_BODY, SWRL_NS "body"}, {OWL_HEAD, SWRL_NS "head"}),
	{"Body", OWL_BODY, SHAPE_LIST, SWRL_NS "AtomList", NULL,
	 {{OWL_ATOM, NULL, COUNT_ANY}}},
	{"Head", OWL_HEAD, SHAPE_LIST, SWRL_NS "AtomList", NULL,
	 {{OWL_ATOM, NULL, COUNT_ANY}}},
	{"Variable", OWL_VARIABLE, SHAPE_ENTITY, SWRL_NS "Variable"},
	ATOM("ClassAtom", "ClassAtom",
		 {CLASS, SWRL_NS "classPredicate"}, FIRST(I_ARGUMENT)),
	ATOM("DataRangeAtom", "DataRangeAtom",
		 {RANGE, SWRL_NS "dataRange"}, FIRST(D_ARGUMENT)),
	ATOM("ObjectPropertyAtom", "IndividualPropertyAtom",
		 {OBJECT, SWRL_NS "propertyPredicate"},
		 FIRST(I_ARGUMENT), SECOND(I_ARGUMENT)),
	ATOM("DataPropertyAtom", "DatavaluedPropertyAtom",
		 {DATA, SWRL_NS "propertyPredicate"},
		 FIRST(I_ARGUMENT), SECOND(D_ARGUMENT)),
	ATOM("SameIndividualAtom", "SameIndividualAtom",
		 FIRST(I_ARGUMENT), SECOND(I_ARGUMENT)),
	ATOM("DifferentIndividualsAtom", "DifferentIndividualsAtom",
		 FIRST(I_ARGUMENT), SECOND(I_ARGUMENT)),
	{"BuiltInAtom", OWL_ATOM, SHAPE_BUILT_IN, SWRL_NS "BuiltinAtom",
	 SWRL_NS "builtin", {{D_ARGUMENT, SWRL_NS "arguments", COUNT_ANY}}},
};
/* clang-format on */

const OwlConstruct *
owl_find_construct(const char *name)
{
	for (int i = 0; i < lengthof(constructs); i++)
	{
		if (strcmp(name, constructs[i].name) == 0)
			return &constructs[i];
	}
	return NULL;
}
