/*
 * obo_tags.c
 *	  The tags of OBO, with their syntax and what each maps to.
 *
 * This follows "OBO Flat File Format 1.4 Syntax and Semantics".  The labels are
 * those that the OWL API gives, and so those of the published OWL files.
 */
#include "postgres.h"

#include "io/obo/obo_tags.h"

#define OIO OBO_IN_OWL_NS

/* clang-format off */
#define PAIR(name, term_axiom, typedef_axiom) \
	{name, OBO_PAIR, 1, 1, NULL, NULL, term_axiom, typedef_axiom}
#define CHARACTERISTIC(name, axiom) \
	{name, OBO_FLAG, 1, 1, .typedef_axiom = axiom "ObjectProperty"}
#define FLAG(name) {name, OBO_FLAG, 1, 1}
#define SYNONYM(scope, property) \
	{scope "_synonym", OBO_SYNONYM, 1, 3, OIO property, "has_" scope "_synonym"}
#define MACRO(kind) \
	{"treat-xrefs-as-" kind, OBO_TEXT, .label = "treat-xrefs-as-" kind}

/* The most frequent come first. */
static const OboTag tags[] = {
	{"id", OBO_ID, 1, 1, NULL, "id"},
	{"name", OBO_TEXT, 0, 0, RDFS_NS "label"},
	{"xref", OBO_XREF, 0, 0, OIO "hasDbXref", "database_cross_reference"},
	PAIR("is_a", "SubClassOf", "SubObjectPropertyOf"),
	{"synonym", OBO_SYNONYM, 1, 3},
	{"def", OBO_TEXT, 1, 1, OBO_NS "IAO_0000115", "definition"},
	{"namespace", OBO_NAMESPACE, 0, 0, OIO "hasOBONamespace",
	 "has_obo_namespace"},
	{"property_value", OBO_PROPERTY_VALUE, 2, 3},
	{"relationship", OBO_RELATIONSHIP, 2, 2},
	SYNONYM("exact", "hasExactSynonym"),
	SYNONYM("related", "hasRelatedSynonym"),
	SYNONYM("narrow", "hasNarrowSynonym"),
	SYNONYM("broad", "hasBroadSynonym"),
	{"subset", OBO_LINK, 0, 0, OIO "inSubset", "in_subset"},
	{"comment", OBO_TEXT, 0, 0, RDFS_NS "comment"},
	{"intersection_of", OBO_INTERSECTION, 1, 2},
	{"created_by", OBO_TEXT, .label = "created by"},
	{"creation_date", OBO_TEXT, .label = "creation date"},
	{"alt_id", OBO_ALT_ID, 1, 1, OIO "hasAlternativeId", "has_alternative_id"},
	{"is_obsolete", OBO_FLAG, 1, 1, OWL_NS "deprecated"},
	{"replaced_by", OBO_LINK, 1, 1, OBO_NS "IAO_0100001", "term replaced by"},
	{"consider", OBO_LINK, 1, 1, NULL, "consider"},
	{"union_of", OBO_UNION, 1, 2},
	PAIR("disjoint_from", "DisjointClasses", "DisjointObjectProperties"),
	PAIR("equivalent_to", "EquivalentClasses", "EquivalentObjectProperties"),
	{"instance_of", OBO_INSTANCE_OF, 1, 1},
	FLAG("is_anonymous"),
	FLAG("builtin"),

	PAIR("inverse_of", NULL, "InverseObjectProperties"),
	{"domain", OBO_CLASS, 1, 1, .typedef_axiom = "ObjectPropertyDomain"},
	{"range", OBO_CLASS, 1, 1, .typedef_axiom = "ObjectPropertyRange"},
	{"transitive_over", OBO_CHAIN, 1, 1},
	{"holds_over_chain", OBO_CHAIN, 2, PG_INT32_MAX},
	{"equivalent_to_chain", OBO_REVERSIBLE_CHAIN, 2, PG_INT32_MAX},
	CHARACTERISTIC("is_transitive", "Transitive"),
	CHARACTERISTIC("is_symmetric", "Symmetric"),
	CHARACTERISTIC("is_asymmetric", "Asymmetric"),
	CHARACTERISTIC("is_reflexive", "Reflexive"),
	CHARACTERISTIC("is_functional", "Functional"),
	CHARACTERISTIC("is_inverse_functional", "InverseFunctional"),
	{"is_anti_symmetric", OBO_FLAG, 1, 1, OBO_NS "IAO_0000427",
	 "antisymmetric property"},
	FLAG("is_cyclic"),
	FLAG("is_metadata_tag"),
	FLAG("is_class_level"),
	{"expand_expression_to", OBO_TEXT, 1, 1, OBO_NS "IAO_0000424",
	 "expand expression to"},
	{"expand_assertion_to", OBO_TEXT, 1, 1, OBO_NS "IAO_0000425",
	 "expand assertion to"},

	{"format-version", OBO_FORMAT_VERSION, 0, 0, OIO "hasOBOFormatVersion",
	 "has_obo_format_version"},
	{"ontology", OBO_ONTOLOGY},
	{"data-version", OBO_DATA_VERSION, 0, 0, OWL_NS "versionInfo"},
	{"import", OBO_IMPORT},
	{"idspace", OBO_IDSPACE, 2, 3},
	{"default-namespace", OBO_DEFAULT_NAMESPACE},
	{"subsetdef", OBO_SUBSETDEF, 1, 2, OIO "SubsetProperty", "subset_property"},
	{"synonymtypedef", OBO_SYNONYMTYPEDEF, 1, 3, OIO "SynonymTypeProperty",
	 "synonym_type_property"},
	{"owl-axioms", OBO_OWL_AXIOMS},
	{"remark", OBO_TEXT, 0, 0, RDFS_NS "comment"},
	{"namespace-id-rule", OBO_TEXT, 0, 0, OIO "NamespaceIdRule",
	 "namespace-id-rule"},
	{"logical-definition-view-relation", OBO_TEXT,
	 .label = "logical-definition-view-relation"},
	MACRO("equivalent"),
	MACRO("is_a"),
	MACRO("has-subclass"),
	MACRO("relationship"),
	MACRO("genus-differentia"),
	MACRO("reverse-genus-differentia"),

	/* Properties that qualifiers name, or the mapping itself brings in. */
	{"has_synonym_type", OBO_TEXT, 0, 0, OIO "hasSynonymType",
	 "has_synonym_type"},
	{"scope", OBO_TEXT, 0, 0, OIO "hasScope", "has_scope"},
	{"seeAlso", OBO_TEXT, 0, 0, RDFS_NS "seeAlso"},
	{"isDefinedBy", OBO_TEXT, 0, 0, RDFS_NS "isDefinedBy"},
	{"shorthand", OBO_TEXT, .label = "shorthand"},
};

static const struct
{
	const char *old;
	const char *name;
} old_spellings[] = {
	{"xref_analog", "xref"},
	{"xref_unk", "xref"},
	{"xref_unknown", "xref"},
	{"use_term", "consider"},
	{"typeref", "import"},
	{"is_metadata", "is_metadata_tag"},
	{"inverse_of_on_instance_level", "inverse_of"},
	{"instance_level_is_transitive", "is_transitive"},
};
/* clang-format on */

static bool
is_named(Slice name, const char *candidate)
{
	return name.length > 0 && name.data[0] == candidate[0] &&
		   slice_equal(name, slice_from_cstring(candidate));
}

const OboTag *
obo_find_tag(Slice name)
{
	static const OboTag unknown = {NULL, OBO_TEXT};

	for (int i = 0; i < lengthof(tags); i++)
	{
		if (is_named(name, tags[i].name))
			return &tags[i];
	}
	for (int i = 0; i < lengthof(old_spellings); i++)
	{
		if (is_named(name, old_spellings[i].old))
			return obo_find_tag(slice_from_cstring(old_spellings[i].name));
	}
	return &unknown;
}

const OboTag *
obo_find_scope(Slice scope)
{
	for (const OboTag *tag = tags; tag < tags + lengthof(tags); tag++)
	{
		if (tag->meaning == OBO_SYNONYM && tag->property != NULL &&
			strcspn(tag->name, "_") == scope.length &&
			pg_strncasecmp(tag->name, scope.data, scope.length) == 0)
			return tag;
	}
	return NULL;
}
