/*
 * obo_mapping.c
 *	  The mapping of OBO to OWL, a stanza at a time.
 *
 * What has no axiom in OWL becomes an annotation, so that nothing is lost. That
 * goes for qualifiers too: one that shapes an axiom is taken from its clause,
 * and those that are left annotate the axiom.
 */
#include "postgres.h"

#include "io/obo/obo_mapping.h"
#include "io/owl/functional.h"
#include "io/owl/owl_mapping.h"

/* The stanza being mapped. */
typedef struct Frame
{
	OboBuilder *builder;
	const OboStanza *stanza;
	OwlNode *subject; /* NULL in the header */
	const char *sort; /* the construct that declares it */
	bool is_metadata;
} Frame;

/* NULL if it has none of that name, and of that value unless this is NULL. */
static const Slice *
take_qualifier(OboClause *clause, const char *name, const char *value)
{
	ListCell *cell;

	foreach (cell, clause->qualifiers)
	{
		const OboQualifier *qualifier = lfirst(cell);

		if (obo_says(qualifier->name, name) &&
			(value == NULL || obo_says(qualifier->value, value)))
		{
			clause->qualifiers = list_delete_cell(clause->qualifiers, cell);
			return &qualifier->value;
		}
	}
	return NULL;
}

static Fate
fault(const Frame *frame, Slice text, const char *message)
{
	return document_fault(frame->builder->ids->document, FAULT_SYNTAX, text,
						  message);
}

static bool
consists_of(Slice text, const char *characters)
{
	return text.length > 0 &&
		   strspn(slice_copy(text).data, characters) == text.length;
}

static OwlNode *
cardinality(const Frame *frame, const char *construct, Slice number,
			OwlNode *relation, OwlNode *filler)
{
	OwlNode *node = OBO_NODE(construct, relation, filler);

	node->term =
		sound_term(term_literal(number, DATATYPE_NON_NEGATIVE_INTEGER));
	if (!consists_of(number, "0123456789"))
		node->term.fate = fault(frame, number,
								psprintf("cardinality %s is not a whole number",
										 document_quote(number)));
	return node;
}

/* Either may be NULL. */
static OwlNode *
both(OwlNode *first, OwlNode *second)
{
	if (first == NULL || second == NULL)
		return first != NULL ? first : second;
	return OBO_NODE("ObjectIntersectionOf", first, second);
}

/* NULL if the clause has no qualifier that counts. */
static OwlNode *
counted_restriction(const Frame *frame, OboClause *clause, OwlNode *relation,
					OwlNode *filler)
{
	const Slice *exact = take_qualifier(clause, "cardinality", NULL);
	const Slice *max =
		exact != NULL ? exact : take_qualifier(clause, "maxCardinality", NULL);
	const Slice *min;

	if (max != NULL && consists_of(*max, "0"))
		return OBO_NODE("ObjectAllValuesFrom", relation,
						OBO_NODE("ObjectComplementOf", filler));
	if (exact != NULL)
		return cardinality(frame, "ObjectExactCardinality", *exact, relation,
						   filler);
	min = take_qualifier(clause, "minCardinality", NULL);
	return both(
		min ? cardinality(frame, "ObjectMinCardinality", *min, relation, filler)
			: NULL,
		max ? cardinality(frame, "ObjectMaxCardinality", *max, relation, filler)
			: NULL);
}

static OwlNode *
object_property(const Frame *frame, Slice id)
{
	return obo_relation(frame->builder, id, "ObjectProperty");
}

static OwlNode *
restriction(const Frame *frame, OboClause *clause, Slice relation_id,
			Slice filler_id)
{
	OwlNode *relation = object_property(frame, relation_id);
	OwlNode *filler = obo_class(frame->builder, filler_id);
	OwlNode *counted = counted_restriction(frame, clause, relation, filler);
	OwlNode *some = OBO_NODE("ObjectSomeValuesFrom", relation, filler);
	bool is_some;

	if (counted != NULL)
		return counted;
	is_some = take_qualifier(clause, "all_some", "true") != NULL;
	if (take_qualifier(clause, "all_only", "true") != NULL)
		return both(is_some ? some : NULL,
					OBO_NODE("ObjectAllValuesFrom", relation, filler));
	if (obo_is_among(frame->builder->ids->class_level, relation_id))
		return OBO_NODE("ObjectHasValue", relation, filler);
	return some;
}

/* The class, or the relation and the class, that the clause names. */
static OwlNode *
class_expression(const Frame *frame, OboClause *clause)
{
	if (list_length(clause->values) == 1)
		return obo_class(frame->builder, obo_value(clause, 0));
	return restriction(frame, clause, obo_value(clause, 0),
					   obo_value(clause, 1));
}

/* The term; or the part of it that a general class inclusion is about. */
static OwlNode *
subclass(const Frame *frame, OboClause *clause)
{
	const Slice *relation = take_qualifier(clause, "gci_relation", NULL);
	const Slice *filler = take_qualifier(clause, "gci_filler", NULL);

	if (relation == NULL && filler == NULL)
		return frame->subject;
	if (relation != NULL && filler != NULL)
		return both(frame->subject,
					restriction(frame, &(OboClause){0}, *relation, *filler));
	return owl_leaf(
		(ReadTerm){frame->subject->term.term,
				   fault(frame, clause->name,
						 "gci_relation and gci_filler must come together")});
}

static void
add_clause_axiom(const Frame *frame, const OboClause *clause, OwlNode *axiom)
{
	obo_add_axiom(frame->builder, axiom,
				  obo_annotations(frame->builder, clause));
}

/* Like the other functions for one kind of stanza: false for an annotation. */
static bool
map_term_clause(const Frame *frame, OboClause *clause)
{
	OboMeaning meaning = clause->tag->meaning;
	const char *axiom = clause->tag->term_axiom;

	if (meaning == OBO_RELATIONSHIP &&
		!obo_is_among(frame->builder->ids->metadata, obo_value(clause, 0)))
		axiom = "SubClassOf";
	if (axiom != NULL)
		add_clause_axiom(frame, clause,
						 OBO_NODE(axiom, subclass(frame, clause),
								  class_expression(frame, clause)));
	return axiom != NULL || meaning == OBO_INTERSECTION || meaning == OBO_UNION;
}

/* All the clauses of one tag make one axiom, which a fault in any spoils. */
static void
map_definition(const Frame *frame, OboMeaning meaning, const char *construct)
{
	OwlNode *definition = NULL;
	List *operands = NIL;
	List *annotations = NIL;
	Fate fate = FATE_LOADED;
	ListCell *cell;

	foreach (cell, frame->stanza->clauses)
	{
		OboClause *clause = lfirst(cell);

		if (clause->tag->meaning != meaning)
			continue;
		frame->builder->position = clause->name;
		if (clause->fault != NULL)
			fate = FATE_SKIPPED;
		else
		{
			operands = lappend(operands, class_expression(frame, clause));
			annotations = list_concat(annotations,
									  obo_annotations(frame->builder, clause));
		}
	}
	if (operands == NIL)
		return;
	definition = owl_node_create(owl_find_construct(construct));
	definition->operands[0] = operands;
	definition =
		OBO_NODE("EquivalentClasses", frame->subject,
				 list_length(operands) > 1 ? definition : linitial(operands));
	definition->term.fate = fate;
	obo_add_axiom(frame->builder, definition, annotations);
}

/* A chain of one relation is "transitive_over", and starts with the subject. */
static void
map_chain(const Frame *frame, const OboClause *clause)
{
	OwlNode *chain =
		OBO_NODE("ObjectPropertyChain",
				 list_length(clause->values) == 1 ? frame->subject : NULL);
	List *annotations = obo_annotations(frame->builder, clause);

	for (int i = 0; i < list_length(clause->values); i++)
		owl_attach(chain, object_property(frame, obo_value(clause, i)));
	if (clause->tag->meaning == OBO_REVERSIBLE_CHAIN)
		annotations =
			lappend(annotations,
					OBO_NODE("Annotation",
							 obo_tag_property(
								 frame->builder,
								 SLICE(OBO_NS "IAO_isReversiblePropertyChain")),
							 obo_literal(SLICE("true"), DATATYPE_STRING)));
	obo_add_axiom(frame->builder,
				  OBO_NODE("SubObjectPropertyOf", chain, frame->subject),
				  annotations);
}

/* OWL has no intersection or union of relations, but has what each implies. */
static void
map_implied_subproperty(const Frame *frame, const OboClause *clause)
{
	OwlNode *other = object_property(frame, obo_value(clause, 0));

	if (clause->tag->meaning == OBO_INTERSECTION)
		add_clause_axiom(
			frame, clause,
			OBO_NODE("SubObjectPropertyOf", frame->subject, other));
	else
		add_clause_axiom(
			frame, clause,
			OBO_NODE("SubObjectPropertyOf", other, frame->subject));
}

static bool
map_typedef_clause(const Frame *frame, const OboClause *clause)
{
	const char *axiom = clause->tag->typedef_axiom;
	Slice value = obo_value(clause, 0);
	OwlNode *operand = NULL;

	switch (clause->tag->meaning)
	{
		case OBO_CHAIN:
		case OBO_REVERSIBLE_CHAIN:
			map_chain(frame, clause);
			return true;
		case OBO_INTERSECTION:
		case OBO_UNION:
			if (list_length(clause->values) == 1)
				map_implied_subproperty(frame, clause);
			return false;
		case OBO_PAIR:
			operand = object_property(frame, value);
			break;
		case OBO_CLASS:
			operand = obo_class(frame->builder, value);
			break;
		default:
			if (axiom == NULL || !obo_says(value, "true"))
				return false;
			break;
	}
	add_clause_axiom(frame, clause, OBO_NODE(axiom, frame->subject, operand));
	return true;
}

/* The few axioms of an annotation property have an object property's triples.
 */
static bool
map_metadata_clause(const Frame *frame, const OboClause *clause)
{
	Slice value = obo_value(clause, 0);
	OwlNode *operand;

	if (clause->tag->meaning == OBO_CLASS)
		operand = owl_leaf(obo_iri(frame->builder->ids, value));
	else if (clause->tag == obo_find_tag(SLICE("is_a")))
		operand = obo_relation(frame->builder, value, frame->sort);
	else
		return false;
	add_clause_axiom(
		frame, clause,
		OBO_NODE(clause->tag->typedef_axiom, frame->subject, operand));
	return true;
}

static bool
map_instance_clause(const Frame *frame, OboClause *clause)
{
	if (clause->tag->meaning != OBO_INSTANCE_OF)
		return false;
	add_clause_axiom(frame, clause,
					 OBO_NODE("ClassAssertion", class_expression(frame, clause),
							  frame->subject));
	return true;
}

static void
annotate_by_tag(OboBuilder *builder, OwlNode *subject, Slice tag,
				OwlNode *value)
{
	obo_annotate(builder, subject, obo_tag_property(builder, tag), value, NIL);
}

/* A subset or a type of synonym is an annotation property. */
static void
map_category(const Frame *frame, const OboClause *clause, Slice text_tag)
{
	OboBuilder *builder = frame->builder;
	OwlNode *category = obo_entity(builder, "AnnotationProperty",
								   obo_iri(builder->ids, obo_value(clause, 0)));
	const OboTag *scope;

	add_clause_axiom(frame, clause,
					 OBO_NODE("SubAnnotationPropertyOf", category,
							  obo_tag_property(builder, clause->name)));
	if (list_length(clause->values) > 1)
		annotate_by_tag(builder, category, text_tag,
						obo_literal(obo_value(clause, 1), DATATYPE_STRING));
	if (list_length(clause->values) < 3)
		return;
	scope = obo_find_scope(obo_value(clause, 2));
	annotate_by_tag(
		builder, category, SLICE("scope"),
		scope != NULL
			? obo_tag_property(builder, slice_from_cstring(scope->name))
			: obo_literal(obo_value(clause, 2), DATATYPE_STRING));
}

static bool
map_header_clause(const Frame *frame, const OboClause *clause)
{
	const OboIds *ids = frame->builder->ids;
	Slice value = obo_value(clause, 0);
	OwlNode *import;
	ReadTerm version;

	switch (clause->tag->meaning)
	{
		case OBO_ONTOLOGY:
			return slice_equal(value, ids->ontology_id);
		case OBO_IDSPACE:
		case OBO_OWL_AXIOMS:
			return true;
		case OBO_DATA_VERSION:
			if (!obo_version_iri(ids, value, &version))
				return false;
			owl_map_ontology(ids->document, ids->ontology, &version);
			return true;
		case OBO_IMPORT:
			import = owl_node_create(owl_find_construct("Import"));
			import->term = obo_import_iri(ids, value);
			obo_add_axiom(frame->builder, import, NIL);
			return true;
		case OBO_SUBSETDEF:
			map_category(frame, clause, SLICE("comment"));
			return true;
		case OBO_SYNONYMTYPEDEF:
			map_category(frame, clause, SLICE("name"));
			return true;
		default:
			return false;
	}
}

static NameTable *
owl_axioms_prefixes(void)
{
	NameTable *prefixes = owl_standard_prefixes();

	name_table_put(prefixes, SLICE(""), SLICE(OBO_NS));
	name_table_put(prefixes, SLICE("oboInOwl"), SLICE(OBO_IN_OWL_NS));
	name_table_put(prefixes, SLICE("dc"),
				   SLICE("http://purl.org/dc/elements/1.1/"));
	name_table_put(prefixes, SLICE("xml"),
				   SLICE("http://www.w3.org/XML/1998/namespace"));
	return prefixes;
}

/*
 * The values are the lines of one text.  A clause with a fault leaves a word
 * that spoils its axiom, which would otherwise be loaded without that line.
 */
static void
map_owl_axioms(OboBuilder *builder, const OboStanza *header)
{
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	foreach (cell, header->clauses)
	{
		const OboClause *clause = lfirst(cell);

		if (clause->tag->meaning != OBO_OWL_AXIOMS)
			continue;
		if (text.len == 0)
			builder->position = clause->name;
		slice_append(&text, clause->fault == NULL ? obo_value(clause, 0)
												  : SLICE("..."));
		appendStringInfoChar(&text, '\n');
	}
	functional_read_embedded(builder->ids->document, slice_from_buffer(&text),
							 builder->ids->ontology, owl_axioms_prefixes());
}

/* An alternative id is that of an entity that was merged into this one. */
static void
map_merged(const Frame *frame, Slice id)
{
	OboBuilder *builder = frame->builder;
	OwlNode *merged =
		obo_entity(builder, frame->sort, obo_iri(builder->ids, id));

	annotate_by_tag(builder, merged, SLICE("is_obsolete"),
					obo_literal(SLICE("true"), DATATYPE_BOOLEAN));
	annotate_by_tag(builder, merged, SLICE("replaced_by"), frame->subject);
	annotate_by_tag(builder, merged, SLICE(OBO_NS "IAO_0000231"),
					owl_leaf(KNOWN_IRI(OBO_NS "IAO_0000227")));
}

static bool
map_as_axiom(const Frame *frame, OboClause *clause)
{
	switch (frame->stanza->kind)
	{
		case STANZA_HEADER:
			return map_header_clause(frame, clause);
		case STANZA_TERM:
			return map_term_clause(frame, clause);
		case STANZA_TYPEDEF:
			return frame->is_metadata ? map_metadata_clause(frame, clause)
									  : map_typedef_clause(frame, clause);
		default:
			return map_instance_clause(frame, clause);
	}
}

static void
map_clauses(const Frame *frame)
{
	OboBuilder *builder = frame->builder;
	Slice inherited = builder->ids->default_namespace;
	ListCell *cell;

	foreach (cell, frame->stanza->clauses)
	{
		OboClause *clause = lfirst(cell);

		if (clause->tag->meaning == OBO_NAMESPACE)
			inherited = SLICE("");
		if (clause->fault != NULL)
			continue;
		builder->position = clause->name;
		if (!map_as_axiom(frame, clause))
			obo_map_annotation(builder, frame->subject, frame->stanza->kind,
							   clause);
		if (clause->tag->meaning == OBO_ALT_ID && frame->subject != NULL)
			map_merged(frame, obo_value(clause, 0));
	}
	if (inherited.length > 0 && frame->subject != NULL)
		annotate_by_tag(builder, frame->subject, SLICE("namespace"),
						obo_literal(inherited, DATATYPE_STRING));
}

static void
declare_subject(Frame *frame)
{
	OboBuilder *builder = frame->builder;
	const OboIds *ids = builder->ids;
	Slice id = obo_value(frame->stanza->id, 0);

	builder->position = id;
	if (frame->stanza->kind != STANZA_TYPEDEF)
	{
		frame->sort =
			frame->stanza->kind == STANZA_TERM ? "Class" : "NamedIndividual";
		frame->subject = obo_entity(builder, frame->sort, obo_iri(ids, id));
		return;
	}
	frame->is_metadata = obo_is_among(ids->metadata, id);
	frame->sort = frame->is_metadata ? "AnnotationProperty" : "ObjectProperty";
	frame->subject =
		obo_entity(builder, frame->sort, obo_relation_iri(ids, id));
	if (obo_is_among(ids->shorthands, id))
		annotate_by_tag(builder, frame->subject, SLICE("shorthand"),
						obo_literal(id, DATATYPE_STRING));
}

void
obo_map_stanza(OboBuilder *builder, const OboStanza *stanza)
{
	Frame frame = {builder, stanza};

	if (stanza->kind == STANZA_HEADER)
		owl_map_ontology(builder->ids->document, builder->ids->ontology, NULL);
	else
		declare_subject(&frame);
	map_clauses(&frame);
	if (stanza->kind == STANZA_HEADER)
		map_owl_axioms(builder, stanza);
	else if (stanza->kind == STANZA_TERM)
	{
		map_definition(&frame, OBO_INTERSECTION, "ObjectIntersectionOf");
		map_definition(&frame, OBO_UNION, "ObjectUnionOf");
	}
}

static bool
names_relation(const OboClause *clause)
{
	OboMeaning meaning = clause->tag->meaning;

	return meaning == OBO_RELATIONSHIP || meaning == OBO_PROPERTY_VALUE ||
		   meaning == OBO_INTERSECTION || meaning == OBO_UNION ||
		   clause->qualifiers != NIL;
}

bool
obo_needs_typedefs(const OboStanza *stanza)
{
	ListCell *cell;

	foreach (cell, stanza->clauses)
	{
		if (names_relation(lfirst(cell)))
			return true;
	}
	return stanza->kind == STANZA_TYPEDEF;
}
