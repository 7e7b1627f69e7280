/*
 * obo_ids.h
 *	  What the ids of an OBO document stand for.
 */
#ifndef ONTO_OBO_IDS_H
#define ONTO_OBO_IDS_H

#include "io/obo/obo_clauses.h"

/* What the header and the Typedefs have said so far. */
typedef struct OboIds
{
	Document *document;
	ReadTerm ontology;
	Slice ontology_id; /* these two are empty if the header has none */
	Slice default_namespace;
	Slice own_space;	   /* the start of the IRI of an id with no prefix */
	NameTable *idspaces;   /* prefix to the start of an IRI */
	NameTable *scopes;	   /* synonym type to its default scope */
	NameTable *shorthands; /* id of a relation to the id of its xref */

	/* Sets of relations, each under its id and under that of its xref. */
	NameTable *typedefs;
	NameTable *metadata;
	NameTable *class_level;
} OboIds;

extern OboIds *obo_ids_create(Document *document);
extern void obo_learn_header(OboIds *ids, const OboStanza *header);
extern void obo_learn_typedef(OboIds *ids, const OboStanza *stanza);

static inline bool
obo_is_among(NameTable *set, Slice id)
{
	Slice ignored;

	return name_table_get(set, id, &ignored);
}

extern ReadTerm obo_iri(const OboIds *ids, Slice id);

/* The same for an id that may be a shorthand, once all Typedefs are known. */
extern ReadTerm obo_relation_iri(const OboIds *ids, Slice id);

/* For the name of a tag or of a qualifier that has no property of its own. */
extern ReadTerm obo_tag_iri(const OboIds *ids, Slice name);

/* For the value of "import". */
extern ReadTerm obo_import_iri(const OboIds *ids, Slice value);

/* For that of "data-version"; false if no IRI follows from it. */
extern bool obo_version_iri(const OboIds *ids, Slice value, ReadTerm *iri);

#endif /* ONTO_OBO_IDS_H */
