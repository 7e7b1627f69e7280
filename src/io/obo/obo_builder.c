/*
 * obo_builder.c
 *	  The parts from which the axioms of an OBO document are built: entities,
 *	  literals and annotations.
 */
#include "postgres.h"

#include "io/obo/obo_builder.h"
#include "io/owl/owl_mapping.h"

OwlNode *
obo_node(const char *name, OwlNode *const *operands)
{
	OwlNode *node = owl_node_create(owl_find_construct(name));

	for (; *operands != NULL; operands++)
	{
		if (!owl_attach(node, *operands))
			elog(ERROR, "operand does not suit %s", name);
	}
	return node;
}

void
obo_add_axiom(OboBuilder *builder, OwlNode *axiom, List *annotations)
{
	axiom->annotations = annotations;
	owl_map_axiom(builder->ids->document, builder->ids->ontology, axiom);
	owl_check_memory(builder->ids->document);
}

void
obo_annotate(OboBuilder *builder, OwlNode *subject, OwlNode *property,
			 OwlNode *value, List *annotations)
{
	obo_add_axiom(builder,
				  subject != NULL ? OBO_NODE("AnnotationAssertion", property,
											 subject, value)
								  : OBO_NODE("Annotation", property, value),
				  annotations);
}

OwlNode *
obo_literal(Slice text, Datatype datatype)
{
	return owl_leaf(sound_term(term_literal(text, datatype)));
}

static OwlNode *
label_property(void)
{
	return owl_leaf(KNOWN_IRI(RDFS_NS "label"));
}

static void
declare(OboBuilder *builder, const char *construct, ReadTerm iri)
{
	OwlNode *entity = owl_node_create(owl_find_construct(construct));

	entity->term = iri;
	if (iri.fate != FATE_SKIPPED)
		obo_add_axiom(builder, OBO_NODE("Declaration", entity), NIL);
}

static bool
is_built_in(Slice iri)
{
	return slice_starts_with(iri, SLICE(OWL_NS)) ||
		   slice_starts_with(iri, SLICE(RDF_NS)) ||
		   slice_starts_with(iri, SLICE(RDFS_NS)) ||
		   slice_starts_with(iri, SLICE(XSD_NS));
}

OwlNode *
obo_entity(OboBuilder *builder, const char *construct, ReadTerm iri)
{
	if (!is_built_in(iri.term.text))
		declare(builder, construct, iri);
	return owl_leaf(iri);
}

OwlNode *
obo_class(OboBuilder *builder, Slice id)
{
	return obo_entity(builder, "Class", obo_iri(builder->ids, id));
}

OwlNode *
obo_relation(OboBuilder *builder, Slice id, const char *construct)
{
	ReadTerm iri = obo_relation_iri(builder->ids, id);

	if (construct == NULL || obo_is_among(builder->ids->typedefs, id))
		return owl_leaf(iri);
	return obo_entity(builder, construct, iri);
}

OwlNode *
obo_tag_property(OboBuilder *builder, Slice name)
{
	const OboTag *tag = obo_find_tag(name);
	ReadTerm iri;

	if (tag->property != NULL)
		iri = sound_term(term_iri(slice_from_cstring(tag->property)));
	else
		iri = obo_tag_iri(builder->ids, tag->name != NULL
											? slice_from_cstring(tag->name)
											: name);
	if (!obo_is_among(builder->declared, name) &&
		!obo_is_among(builder->ids->typedefs, name))
	{
		name_table_put(builder->declared, name, SLICE(""));
		declare(builder, "AnnotationProperty", iri);
		if (tag->label != NULL)
			obo_annotate(
				builder, owl_leaf(iri), label_property(),
				obo_literal(slice_from_cstring(tag->label), DATATYPE_STRING),
				NIL);
	}
	return owl_leaf(iri);
}

static OwlNode *
tag_annotation(OboBuilder *builder, Slice name, Slice text)
{
	owl_check_memory(builder->ids->document);
	return OBO_NODE("Annotation", obo_tag_property(builder, name),
					obo_literal(text, DATATYPE_STRING));
}

/* The description of an xref is its label. */
static List *
xref_annotations(OboBuilder *builder, const OboClause *xref)
{
	List *annotations = obo_annotations(builder, xref);

	if (list_length(xref->values) == 1)
		return annotations;
	return lappend(annotations,
				   tag_annotation(builder, SLICE("name"), obo_value(xref, 1)));
}

List *
obo_annotations(OboBuilder *builder, const OboClause *clause)
{
	List *annotations = NIL;
	ListCell *cell;

	foreach (cell, clause->xrefs)
	{
		OwlNode *xref =
			tag_annotation(builder, SLICE("xref"), obo_value(lfirst(cell), 0));

		xref->annotations = xref_annotations(builder, lfirst(cell));
		annotations = lappend(annotations, xref);
	}
	foreach (cell, clause->qualifiers)
	{
		const OboQualifier *qualifier = lfirst(cell);

		annotations =
			lappend(annotations,
					tag_annotation(builder, qualifier->name, qualifier->value));
	}
	return annotations;
}

/* The scope is the one given, or the tag's, or the type's, or else RELATED. */
static void
map_synonym(OboBuilder *builder, OwlNode *subject, const OboClause *clause)
{
	int count = list_length(clause->values);
	const OboTag *scope =
		count > 1 ? obo_find_scope(obo_value(clause, 1)) : NULL;
	List *annotations = obo_annotations(builder, clause);
	Slice default_scope = SLICE("");

	if (count > (scope != NULL ? 2 : 1))
	{
		Slice type = obo_value(clause, count - 1);

		name_table_get(builder->ids->scopes, type, &default_scope);
		annotations = lappend(
			annotations,
			OBO_NODE("Annotation",
					 obo_tag_property(builder, SLICE("has_synonym_type")),
					 owl_leaf(obo_iri(builder->ids, type))));
	}
	if (scope == NULL)
		scope = clause->tag->property != NULL ? clause->tag
											  : obo_find_scope(default_scope);
	obo_annotate(
		builder, subject,
		obo_tag_property(builder,
						 slice_from_cstring(scope != NULL ? scope->name
														  : "related_synonym")),
		obo_literal(obo_value(clause, 0), DATATYPE_STRING), annotations);
}

static OwlNode *
property_value(const OboIds *ids, const OboClause *clause)
{
	const OboValue *value = lsecond(clause->values);

	if (list_length(clause->values) == 3)
		return owl_leaf(read_typed_literal(value->text,
										   obo_iri(ids, obo_value(clause, 2))));
	if (value->is_quoted)
		return obo_literal(value->text, DATATYPE_STRING);
	return owl_leaf(obo_relation_iri(ids, value->text));
}

/* What an instance has may be a fact, which is the same triple. */
static const char *
property_sort(OboStanzaKind kind, OboMeaning meaning)
{
	if (kind != STANZA_INSTANCE)
		return "AnnotationProperty";
	return meaning == OBO_RELATIONSHIP ? "ObjectProperty" : NULL;
}

static Slice
joined_values(const OboClause *clause)
{
	StringInfoData text;

	if (list_length(clause->values) == 1)
		return obo_value(clause, 0);
	initStringInfo(&text);
	for (int i = 0; i < list_length(clause->values); i++)
	{
		slice_append(&text, i > 0 ? SLICE(" ") : SLICE(""));
		slice_append(&text, obo_value(clause, i));
	}
	return slice_from_buffer(&text);
}

static OwlNode *
tag_value(const OboIds *ids, OboStanzaKind kind, const OboClause *clause)
{
	Slice first = obo_value(clause, 0);

	switch (clause->tag->meaning)
	{
		case OBO_FLAG:
			return obo_literal(obo_says(first, "true") ? SLICE("true")
													   : SLICE("false"),
							   DATATYPE_BOOLEAN);
		case OBO_LINK:
			return owl_leaf(kind == STANZA_TYPEDEF
								? obo_relation_iri(ids, first)
								: obo_iri(ids, first));
		case OBO_XREF:
			return obo_literal(first, DATATYPE_STRING);
		default:
			return obo_literal(joined_values(clause), DATATYPE_STRING);
	}
}

void
obo_map_annotation(OboBuilder *builder, OwlNode *subject, OboStanzaKind kind,
				   const OboClause *clause)
{
	OboMeaning meaning = clause->tag->meaning;

	if (meaning == OBO_SYNONYM)
		map_synonym(builder, subject, clause);
	else if (meaning == OBO_PROPERTY_VALUE || meaning == OBO_RELATIONSHIP)
		obo_annotate(builder, subject,
					 obo_relation(builder, obo_value(clause, 0),
								  property_sort(kind, meaning)),
					 property_value(builder->ids, clause),
					 obo_annotations(builder, clause));
	else
		obo_annotate(builder, subject, obo_tag_property(builder, clause->name),
					 tag_value(builder->ids, kind, clause),
					 meaning == OBO_XREF ? xref_annotations(builder, clause)
										 : obo_annotations(builder, clause));
}
