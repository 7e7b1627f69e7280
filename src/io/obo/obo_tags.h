/*
 * obo_tags.h
 *	  The tags of OBO, with their syntax and what each maps to.
 */
#ifndef ONTO_OBO_TAGS_H
#define ONTO_OBO_TAGS_H

#include "base/slice.h"
#include "rdf/vocabulary.h"

#define OBO_IN_OWL_NS "http://www.geneontology.org/formats/oboInOwl#"

typedef enum OboMeaning
{
	/* Annotations. */
	OBO_TEXT,
	OBO_FLAG, /* true or false */
	OBO_LINK, /* its value is an id */
	OBO_XREF,
	OBO_ID,
	OBO_ALT_ID,
	OBO_NAMESPACE,
	OBO_SYNONYM,
	OBO_PROPERTY_VALUE,

	/* Axioms; or annotations, in a stanza for which the tag has none. */
	OBO_PAIR,  /* of the stanza's entity and another of its sort */
	OBO_CLASS, /* of a relation and a class */
	OBO_RELATIONSHIP,
	OBO_INTERSECTION,
	OBO_UNION,
	OBO_CHAIN,
	OBO_REVERSIBLE_CHAIN,
	OBO_INSTANCE_OF,

	/* These have no place outside the header. */
	OBO_FORMAT_VERSION,
	OBO_ONTOLOGY,
	OBO_DATA_VERSION,
	OBO_IMPORT,
	OBO_IDSPACE,
	OBO_DEFAULT_NAMESPACE,
	OBO_SUBSETDEF,
	OBO_SYNONYMTYPEDEF,
	OBO_OWL_AXIOMS
} OboMeaning;

typedef struct OboTag
{
	const char *name;
	OboMeaning meaning;
	int min_values; /* words or quoted strings; 0 if it takes free text */
	int max_values;
	const char *property; /* NULL for its name in oboInOwl */
	const char *label;	  /* of that property; or NULL */

	/* Constructs of OWL; or NULL. */
	const char *term_axiom;
	const char *typedef_axiom;
} OboTag;

/* An unknown tag has no name, and is an annotation with free text. */
extern const OboTag *obo_find_tag(Slice name);

/* The tag for synonyms of a scope such as EXACT; NULL if that is none. */
extern const OboTag *obo_find_scope(Slice scope);

#endif /* ONTO_OBO_TAGS_H */
