/*
 * obo_ids.c
 *	  What the ids of an OBO document stand for.
 *
 * GO:1 is obo:GO_1, unless an idspace says what GO stands for.  An id with no
 * prefix belongs to the ontology, or is a shorthand for its Typedef's xref.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/obo/obo_ids.h"
#include "io/owl/owl_mapping.h"

/* What needs no escape in an id and in a path, besides letters and digits. */
#define ID_MARKS "_-.*"
#define PATH_MARKS ID_MARKS "/:+~,=@()"

static bool
needs_escape(unsigned char c, const char *marks)
{
	return !IS_HIGHBIT_SET(c) && !isalnum(c) &&
		   (c == '\0' || strchr(marks, c) == NULL);
}

static Slice
encoded(Slice text, const char *marks)
{
	Size length = text.length;
	char *result;
	char *to;

	for (int i = 0; i < text.length; i++)
		length += needs_escape(text.data[i], marks) ? 2 : 0;
	if (length == text.length)
		return text;
	to = result = palloc(length + 1);
	for (int i = 0; i < text.length; i++)
	{
		if (needs_escape(text.data[i], marks))
			to += sprintf(to, "%%%02X", text.data[i]);
		else
			*to++ = text.data[i];
	}
	return slice_make(result, (int) length);
}

static bool
has(Slice text, char c)
{
	return memchr(text.data, c, text.length) != NULL;
}

static bool
ends_with(Slice text, Slice end)
{
	return text.length >= end.length &&
		   slice_equal(
			   slice_make(text.data + text.length - end.length, end.length),
			   end);
}

/* False if it has no prefix. */
static bool
split(Slice id, Slice *prefix, Slice *local)
{
	const char *colon = memchr(id.data, ':', id.length);

	if (colon == NULL)
		return false;
	*prefix = slice_make(id.data, (int) (colon - id.data));
	*local = slice_make(colon + 1, id.length - prefix->length - 1);
	return true;
}

static bool
is_iri(Slice id)
{
	Slice scheme;
	Slice rest;

	return split(id, &scheme, &rest) && (slice_starts_with(rest, SLICE("//")) ||
										 slice_equal(scheme, SLICE("urn")) ||
										 slice_equal(scheme, SLICE("mailto")) ||
										 slice_equal(scheme, SLICE("file")));
}

static Slice
in_library(Slice path)
{
	return name_join(SLICE(OBO_NS), encoded(path, PATH_MARKS));
}

static Slice
expand(const OboIds *ids, Slice id)
{
	Slice prefix;
	Slice local;
	Slice start;

	if (!split(id, &prefix, &local))
		return name_join(ids->own_space, encoded(id, ID_MARKS));
	if (is_iri(id))
		return id;
	if (name_table_get(ids->idspaces, prefix, &start))
		return name_join(start, local);

	/* The "#" tells A:b_c from A_b:c. */
	start = name_join(in_library(prefix),
					  has(local, '_') ? SLICE("_#") : SLICE("_"));
	return name_join(start, encoded(local, ID_MARKS));
}

ReadTerm
obo_iri(const OboIds *ids, Slice id)
{
	owl_check_memory(ids->document);
	return owl_expanded_name(ids->document, expand(ids, id), id);
}

/* The OWL API writes two properties of RDFS without their prefix. */
ReadTerm
obo_relation_iri(const OboIds *ids, Slice id)
{
	if (!name_table_get(ids->shorthands, id, &id) &&
		(slice_equal(id, SLICE("seeAlso")) ||
		 slice_equal(id, SLICE("isDefinedBy"))))
		return sound_term(term_iri(name_join(SLICE(RDFS_NS), id)));
	return obo_iri(ids, id);
}

ReadTerm
obo_tag_iri(const OboIds *ids, Slice name)
{
	if (has(name, ':'))
		return obo_iri(ids, name);
	return document_expanded_iri(
		ids->document, name_join(SLICE(OBO_IN_OWL_NS), encoded(name, ID_MARKS)),
		name);
}

static Slice
ontology_iri(Slice id)
{
	if (is_iri(id))
		return id;
	return name_join(in_library(id),
					 ends_with(id, SLICE(".owl")) ? SLICE("") : SLICE(".owl"));
}

ReadTerm
obo_import_iri(const OboIds *ids, Slice value)
{
	Document *document = ids->document;
	bool is_file = !is_iri(value) && (ends_with(value, SLICE(".obo")) ||
									  ends_with(value, SLICE(".owl")));

	if (is_file && document->base.length > 0)
		return document_iri(document, document->base,
							encoded(value, PATH_MARKS "%"));
	return document_expanded_iri(
		document, is_file ? in_library(value) : ontology_iri(value), value);
}

/* The OWL API writes a version IRI that has not the usual form as its path. */
bool
obo_version_iri(const OboIds *ids, Slice value, ReadTerm *iri)
{
	Slice id = ids->ontology_id;
	Slice version = value;

	if (id.length == 0)
		return false;
	if (!is_iri(value) && !ends_with(value, SLICE(".owl")))
	{
		if (is_iri(id))
			return false;
		version = name_join(name_join(id, SLICE("/")),
							name_join(value, name_join(SLICE("/"), id)));
	}
	*iri = document_expanded_iri(ids->document, ontology_iri(version), value);
	return true;
}

OboIds *
obo_ids_create(Document *document)
{
	OboIds *ids = palloc(sizeof(OboIds));

	/* TEMP is what the OWL API calls an ontology that has no id. */
	*ids = (OboIds){.document = document,
					.ontology = document_new_blank(document),
					.own_space = SLICE(OBO_NS "TEMP#"),
					.idspaces = owl_standard_prefixes(),
					.scopes = name_table_create(),
					.shorthands = name_table_create(),
					.typedefs = name_table_create(),
					.metadata = name_table_create(),
					.class_level = name_table_create()};
	return ids;
}

static void
name_ontology(OboIds *ids, Slice id)
{
	Slice iri = slice_copy(ontology_iri(id));

	ids->ontology_id = slice_copy(id);
	ids->ontology = document_expanded_iri(ids->document, iri, id);
	ids->own_space =
		name_join(is_iri(id) ? id : in_library(id),
				  ends_with(id, SLICE("#")) ? SLICE("") : SLICE("#"));
}

static void
learn_header_clause(OboIds *ids, const OboClause *clause)
{
	OboMeaning meaning = clause->tag->meaning;
	Slice first = obo_value(clause, 0);

	if (meaning == OBO_ONTOLOGY && ids->ontology_id.length == 0 &&
		first.length > 0)
		name_ontology(ids, first);
	else if (meaning == OBO_DEFAULT_NAMESPACE)
		ids->default_namespace = slice_copy(first);
	else if (meaning == OBO_SYNONYMTYPEDEF && list_length(clause->values) == 3)
		name_table_put(ids->scopes, first, obo_value(clause, 2));
	else if (meaning == OBO_IDSPACE)
	{
		name_table_put(ids->idspaces, first, obo_value(clause, 1));
		document_add_prefix(ids->document, first, obo_value(clause, 1));
	}
}

void
obo_learn_header(OboIds *ids, const OboStanza *header)
{
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(ids));
	ListCell *cell;

	foreach (cell, header->clauses)
	{
		const OboClause *clause = lfirst(cell);

		if (clause->fault == NULL)
			learn_header_clause(ids, clause);
	}
	document_add_prefix(ids->document, SLICE("obo"), SLICE(OBO_NS));
	document_add_prefix(ids->document, SLICE("oboInOwl"), SLICE(OBO_IN_OWL_NS));
	MemoryContextSwitchTo(caller);
}

/* 0 for an xref that is no id. */
static int
precedence(const OboIds *ids, Slice xref)
{
	Slice prefix;
	Slice local;

	if (!split(xref, &prefix, &local) || has(xref, ' '))
		return 0;
	if (slice_equal(prefix, SLICE("RO")) || slice_equal(prefix, SLICE("BFO")))
		return 3;
	return obo_is_among(ids->idspaces, prefix) ? 2 : 1;
}

/* Of equals, the first counts. */
static void
learn_xref(OboIds *ids, Slice id, Slice xref)
{
	Slice best = SLICE("");

	name_table_get(ids->shorthands, id, &best);
	if (!has(id, ':') && precedence(ids, xref) > precedence(ids, best))
		name_table_put(ids->shorthands, id, xref);
}

static bool
sets_flag(const OboClause *clause, Slice name)
{
	return clause->tag == obo_find_tag(name) &&
		   obo_says(obo_value(clause, 0), "true");
}

static void
enrol(const OboIds *ids, NameTable *set, Slice id)
{
	name_table_put(set, id, SLICE(""));
	if (name_table_get(ids->shorthands, id, &id))
		name_table_put(set, id, SLICE(""));
}

void
obo_learn_typedef(OboIds *ids, const OboStanza *stanza)
{
	Slice id = obo_value(stanza->id, 0);
	bool is_metadata = false;
	bool is_class_level = false;
	ListCell *cell;

	foreach (cell, stanza->clauses)
	{
		const OboClause *clause = lfirst(cell);

		if (clause->fault != NULL)
			continue;
		if (clause->tag->meaning == OBO_XREF)
			learn_xref(ids, id, obo_value(clause, 0));
		is_metadata |= sets_flag(clause, SLICE("is_metadata_tag"));
		is_class_level |= sets_flag(clause, SLICE("is_class_level"));
	}
	enrol(ids, ids->typedefs, id);
	if (is_metadata)
		enrol(ids, ids->metadata, id);
	if (is_class_level)
		enrol(ids, ids->class_level, id);
}
