/*
 * rdfxml.c
 *	  The triples of an RDF/XML document (RDF 1.1 XML Syntax, section 7).
 *
 * A fault in an element spoils its subject or its predicate, so that under
 * on_error only the triples that use them are lost.
 *
 * Blank nodes and rdf:nil are not written, but follow from an element's shape:
 * markup within a text reads as a node.  A fault in the shape may show only at
 * the end tag, so a lenient load holds such triples back until then, and drops
 * them if the element has come into doubt.
 */
#include "postgres.h"

#include "io/xml/held_triples.h"
#include "io/xml/rdfxml.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"

#define RDF(name) KNOWN_IRI(RDF_NS name)
#define ITS_NS "http://www.w3.org/2005/11/its"

/* What an element holds. */
typedef enum Content
{
	CONTENT_NODES,		/* rdf:RDF */
	CONTENT_PROPERTIES, /* a node, or parseType="Resource" */
	CONTENT_VALUE,		/* text or one node, not yet seen */
	CONTENT_ITEMS,		/* parseType="Collection" */
	CONTENT_XML,		/* parseType="Literal" */
	CONTENT_NOTHING		/* a property whose object is known */
} Content;

/* The attributes that are syntax, and not properties. */
typedef enum Syntax
{
	SYNTAX_ID,
	SYNTAX_ABOUT,
	SYNTAX_NODE_ID,
	SYNTAX_RESOURCE,
	SYNTAX_DATATYPE,
	SYNTAX_PARSE_TYPE,
	SYNTAX_COUNT
} Syntax;

static const char *const syntax_names[SYNTAX_COUNT] = {
	"ID", "about", "nodeID", "resource", "datatype", "parseType"};

typedef struct Frame
{
	Content content;
	const Slice *syntax[SYNTAX_COUNT]; /* NULL where absent */
	int property_attributes;
	bool is_certain; /* rdf:RDF or a named node, whatever it holds */
	bool is_doubted;
	bool holds_back;   /* it or an element around it is not certain */
	int64 held_before; /* the count of held triples at its start */

	/* For CONTENT_PROPERTIES. */
	ReadTerm node;
	int64 members; /* rdf:li elements so far */

	/* For a property element. */
	ReadTerm subject;
	ReadTerm predicate;
	ReadTerm reification; /* if it has an rdf:ID */
	uint64 last_cell;	  /* of a collection, as a blank's number; or 0 */
} Frame;

typedef struct Reader
{
	XmlReader callbacks;
	Document *document;
	NameTable *ids; /* the IRIs that rdf:ID has made */
	HeldTriples *held;
	int doubted; /* how many of the open elements are */
} Reader;

static void
spoil(Reader *reader, ReadTerm *term, FaultKind kind, const char *message)
{
	Fate fate = document_fault(reader->document, kind, SLICE(""), message);

	term->fate = Max(term->fate, fate);
}

/* Only after a fault has been reported. */
static void
doubt(Reader *reader, Frame *frame)
{
	if (frame->is_certain || frame->is_doubted)
		return;
	frame->is_doubted = true;
	reader->doubted++;
	held_triples_spoil(reader->held, frame->held_before);
}

static bool
follows_from_shape(const Term *term)
{
	return term->kind == TERM_BLANK ||
		   slice_equal(term->text, SLICE(RDF_NS "nil"));
}

static void
add(Reader *reader, ReadTerm subject, ReadTerm predicate, ReadTerm object)
{
	bool must_wait =
		reader->document->on_error != ON_ERROR_STOP &&
		(follows_from_shape(&subject.term) || follows_from_shape(&object.term));

	if (must_wait && reader->doubted > 0)
		subject.fate = FATE_SKIPPED;
	if (must_wait && reader->doubted == 0)
		held_triples_add(reader->held, subject, predicate, object);
	else
		document_add(reader->document, subject, predicate, object, NULL);
}

static Syntax
find_syntax(const char *local)
{
	Syntax syntax = 0;

	while (syntax < SYNTAX_COUNT && strcmp(local, syntax_names[syntax]) != 0)
		syntax++;
	return syntax;
}

bool
rdfxml_is_reserved(const XmlName *name, const char *allowed)
{
	static const char *const others[] = {
		"RDF", "Description", "li", "aboutEach", "aboutEachPrefix", "bagID"};

	if (strcmp(name->namespace, RDF_NS) != 0 ||
		strcmp(name->local, allowed) == 0)
		return false;
	for (int i = 0; i < lengthof(others); i++)
	{
		if (strcmp(name->local, others[i]) == 0)
			return true;
	}
	return find_syntax(name->local) != SYNTAX_COUNT;
}

static bool
is_misplaced(const XmlName *name, const char *allowed)
{
	return *name->namespace == '\0' || rdfxml_is_reserved(name, allowed);
}

/* XML does not resolve a namespace against the base. */
static ReadTerm
iri_in_namespace(Reader *reader, const XmlName *name)
{
	Slice namespace = slice_from_cstring(name->namespace);
	Slice text = name_join(namespace, slice_from_cstring(name->local));
	ReadTerm term = sound_term(term_iri(text));

	if (iri_is_absolute(text) || iri_fault(text) != NULL)
		return document_expanded_iri(reader->document, text, text);
	spoil(reader, &term, FAULT_RELATIVE_NAMESPACE,
		  psprintf("namespace %s of \"%s\" is not an absolute IRI",
				   document_quote(namespace), xml_name_text(name)));
	return term;
}

static ReadTerm
iri_of_name(Reader *reader, const XmlName *name, const char *allowed)
{
	ReadTerm term = RDF("nil");

	if (*name->namespace == '\0')
		spoil(reader, &term, FAULT_SYNTAX,
			  psprintf("\"%s\" has no namespace", name->local));
	else if (rdfxml_is_reserved(name, allowed))
		spoil(reader, &term, FAULT_SYNTAX,
			  psprintf("rdf:%s is not allowed here", name->local));
	else
		term = iri_in_namespace(reader, name);
	return term;
}

static bool
is_rdf12_attribute(const XmlName *name)
{
	return xml_name_is(name, RDF_NS, "annotation") ||
		   xml_name_is(name, RDF_NS, "annotationNodeID") ||
		   xml_name_is(name, ITS_NS, "dir");
}

static ReadTerm
iri_of_attribute(Reader *reader, const XmlName *name)
{
	ReadTerm term = RDF("nil");

	if (!is_rdf12_attribute(name))
		return iri_of_name(reader, name, "");
	spoil(
		reader, &term, FAULT_DIALECT,
		psprintf("attribute %s belongs to " DIALECT_STAR, xml_name_text(name)));
	return term;
}

/* As rdf:aboutEach, or id for rdf:ID: the node was not meant to be blank. */
static bool
is_faulty_identifier(const XmlName *name)
{
	static const char *const starts[] = {"about",	 "id",	"nodeID",
										 "resource", "uri", "href"};

	for (int i = 0; i < lengthof(starts); i++)
	{
		if (pg_strncasecmp(name->local, starts[i], strlen(starts[i])) == 0)
			return is_misplaced(name, "");
	}
	return false;
}

/* Without it, a property element might have had text for its value. */
static bool
is_faulty_attribute(const XmlName *name)
{
	return is_misplaced(name, "") || is_rdf12_attribute(name);
}

static bool
has_attribute(const XmlElement *element, bool (*test)(const XmlName *name))
{
	const Frame *frame = element->state;

	for (int i = 0; i < frame->property_attributes; i++)
	{
		if (test(&element->attributes[i].name))
			return true;
	}
	return false;
}

static bool
is_xml_attribute(const XmlName *name)
{
	return pg_strncasecmp(*name->prefix ? name->prefix : name->local, "xml",
						  strlen("xml")) == 0;
}

/* Sorts the attributes: those that are properties are moved to the front. */
static Frame *
open_frame(Reader *reader, XmlElement *element)
{
	Frame *frame = palloc0(sizeof(Frame));

	frame->held_before = held_triples_count(reader->held);
	for (int i = 0; i < element->attribute_count; i++)
	{
		XmlAttribute attribute = element->attributes[i];
		XmlName *name = &attribute.name;
		Syntax syntax = find_syntax(name->local);

		/* Early documents left these without a namespace. */
		if (*name->namespace == '\0' &&
			(syntax != SYNTAX_COUNT || strcmp(name->local, "type") == 0))
			name->namespace = RDF_NS;
		if (syntax != SYNTAX_COUNT && strcmp(name->namespace, RDF_NS) == 0)
			frame->syntax[syntax] =
				memcpy(palloc(sizeof(Slice)), &attribute.value, sizeof(Slice));
		else if (!is_xml_attribute(name))
			element->attributes[frame->property_attributes++] = attribute;
	}
	element->state = frame;
	return frame;
}

/* Spoils a term and returns false, given more than one of these attributes. */
static bool
allow_one_of(Reader *reader, const Frame *frame, ReadTerm *term, int allowed,
			 int ignored)
{
	const char *seen = NULL;
	bool is_sound = true;

	for (Syntax syntax = 0; syntax < SYNTAX_COUNT; syntax++)
	{
		const char *name = syntax_names[syntax];

		if (frame->syntax[syntax] == NULL || (ignored & (1 << syntax)))
			continue;
		if (!(allowed & (1 << syntax)))
			spoil(reader, term, FAULT_SYNTAX,
				  psprintf("rdf:%s is not allowed here", name));
		else if (seen != NULL)
			spoil(reader, term, FAULT_SYNTAX,
				  psprintf("rdf:%s cannot be used with rdf:%s", name, seen));
		is_sound &= seen == NULL && (allowed & (1 << syntax)) != 0;
		seen = name;
	}
	return is_sound;
}

static void
require_ncname(Reader *reader, ReadTerm *term, Syntax syntax, Slice value)
{
	if (!name_is_ncname(value))
		spoil(reader, term, FAULT_ILL_FORMED,
			  psprintf("rdf:%s %s is not an XML name", syntax_names[syntax],
					   document_quote(value)));
}

static ReadTerm
iri_of_id(Reader *reader, const XmlElement *element, Slice id)
{
	ReadTerm iri = document_iri(reader->document, element->base,
								name_join(SLICE("#"), id));

	require_ncname(reader, &iri, SYNTAX_ID, id);
	if (!name_table_put(reader->ids, iri.term.text, SLICE("")))
		spoil(reader, &iri, FAULT_ILL_FORMED,
			  psprintf("rdf:ID %s is used twice", document_quote(id)));
	return iri;
}

/* The resource that rdf:nodeID or another attribute names, or a new one. */
static ReadTerm
named_resource(Reader *reader, const XmlElement *element, Syntax other)
{
	const Frame *frame = element->state;
	const Slice *label = frame->syntax[SYNTAX_NODE_ID];
	ReadTerm blank;

	if (frame->syntax[other] != NULL)
		return document_iri(reader->document, element->base,
							*frame->syntax[other]);
	if (label == NULL)
		return document_new_blank(reader->document);
	blank = document_labelled_blank(reader->document, *label);
	require_ncname(reader, &blank, SYNTAX_NODE_ID, *label);
	return blank;
}

static ReadTerm
plain_literal(Reader *reader, const XmlElement *element, Slice text)
{
	if (element->language.length == 0)
		return sound_term(term_literal(text, DATATYPE_STRING));
	return document_lang_literal(reader->document, text, element->language);
}

static void
add_property_attributes(Reader *reader, const XmlElement *element,
						ReadTerm subject)
{
	const Frame *frame = element->state;

	for (int i = 0; i < frame->property_attributes; i++)
	{
		const XmlAttribute *attribute = &element->attributes[i];
		ReadTerm predicate = iri_of_attribute(reader, &attribute->name);

		add(reader, subject, predicate,
			xml_name_is(&attribute->name, RDF_NS, "type")
				? document_iri(reader->document, element->base,
							   attribute->value)
				: plain_literal(reader, element, attribute->value));
	}
}

/* Adds the triple of a property element, and reifies it if it has an ID. */
static void
give_object(Reader *reader, const Frame *property, ReadTerm object)
{
	ReadTerm statement = property->reification;

	add(reader, property->subject, property->predicate, object);
	if (property->syntax[SYNTAX_ID] == NULL)
		return;
	add(reader, statement, RDF("type"), RDF("Statement"));
	add(reader, statement, RDF("subject"), property->subject);
	add(reader, statement, RDF("predicate"), property->predicate);
	add(reader, statement, RDF("object"), object);
}

/* Makes the next cell, or rdf:nil, follow what a collection has so far. */
static void
extend_collection(Reader *reader, const Frame *collection, ReadTerm next)
{
	if (collection->last_cell == 0)
		give_object(reader, collection, next);
	else
		add(reader,
			document_numbered_blank(reader->document, collection->last_cell),
			RDF("rest"), next);
}

static void
attach_node(Reader *reader, Frame *parent, ReadTerm node)
{
	if (parent->content == CONTENT_ITEMS)
	{
		ReadTerm cell = document_new_blank(reader->document);

		extend_collection(reader, parent, cell);
		parent->last_cell = reader->document->blanks_made;
		add(reader, cell, RDF("first"), node);
	}
	else if (parent->content != CONTENT_NODES)
	{
		if (parent->content == CONTENT_NOTHING ||
			parent->syntax[SYNTAX_DATATYPE] != NULL)
		{
			spoil(reader, &node, FAULT_SYNTAX,
				  "property element has more than one value");
			doubt(reader, parent);
		}
		give_object(reader, parent, node);
		parent->content = CONTENT_NOTHING;
	}
}

static void
start_node(Reader *reader, XmlElement *element)
{
	Frame *frame = open_frame(reader, element);
	ReadTerm type = iri_of_name(reader, &element->name, "Description");

	frame->content = CONTENT_PROPERTIES;
	frame->node = frame->syntax[SYNTAX_ID] != NULL
					  ? iri_of_id(reader, element, *frame->syntax[SYNTAX_ID])
					  : named_resource(reader, element, SYNTAX_ABOUT);
	frame->is_certain = frame->syntax[SYNTAX_ID] ||
						frame->syntax[SYNTAX_ABOUT] ||
						frame->syntax[SYNTAX_NODE_ID];
	if (!allow_one_of(reader, frame, &frame->node,
					  1 << SYNTAX_ID | 1 << SYNTAX_ABOUT | 1 << SYNTAX_NODE_ID,
					  0) ||
		is_misplaced(&element->name, "Description"))
		doubt(reader, frame);
	if (element->parent != NULL)
		attach_node(reader, element->parent->state, frame->node);
	if (!xml_name_is(&element->name, RDF_NS, "Description"))
		add(reader, frame->node, RDF("type"), type);
	add_property_attributes(reader, element, frame->node);
	if (has_attribute(element, is_faulty_identifier))
		doubt(reader, frame);
}

static void
start_parsed_property(Reader *reader, XmlElement *element, Slice parse_type)
{
	Frame *frame = element->state;

	if (slice_equal(parse_type, SLICE("Resource")))
	{
		frame->content = CONTENT_PROPERTIES;
		frame->node = document_new_blank(reader->document);
		give_object(reader, frame, frame->node);
	}
	else if (slice_equal(parse_type, SLICE("Collection")))
		frame->content = CONTENT_ITEMS;
	else
		frame->content = CONTENT_XML;
	if (slice_equal(parse_type, SLICE("Triple")))
		spoil(reader, &frame->predicate, FAULT_DIALECT,
			  "rdf:parseType=\"Triple\" belongs to " DIALECT_STAR);
	element->is_literal = frame->content == CONTENT_XML;
}

/* Returns whether the attributes of a property element go together. */
static bool
check_property(Reader *reader, const XmlElement *element)
{
	Frame *frame = element->state;
	const Slice *const *syntax = frame->syntax;
	bool is_sound = allow_one_of(reader, frame, &frame->predicate,
								 ~(1 << SYNTAX_ABOUT), 1 << SYNTAX_ID);

	if (frame->property_attributes == 0 ||
		!(syntax[SYNTAX_PARSE_TYPE] || syntax[SYNTAX_DATATYPE]))
		return is_sound;

	/* An attribute's own fault says more. */
	for (int i = 0; i < frame->property_attributes; i++)
		iri_of_attribute(reader, &element->attributes[i].name);
	spoil(reader, &frame->predicate, FAULT_SYNTAX,
		  "property attributes cannot be used with rdf:parseType or "
		  "rdf:datatype");
	return false;
}

static void
start_empty_property(Reader *reader, XmlElement *element, bool is_sound)
{
	Frame *frame = element->state;
	ReadTerm object = named_resource(reader, element, SYNTAX_RESOURCE);

	if (!is_sound)
		object.fate = FATE_SKIPPED;
	frame->content = CONTENT_NOTHING;
	give_object(reader, frame, object);
	add_property_attributes(reader, element, object);
	if (!frame->syntax[SYNTAX_RESOURCE] && !frame->syntax[SYNTAX_NODE_ID] &&
		has_attribute(element, is_faulty_attribute))
		doubt(reader, frame);
}

static void
start_property(Reader *reader, XmlElement *element, Frame *parent)
{
	Frame *frame = open_frame(reader, element);
	const Slice *const *syntax = frame->syntax;
	bool is_sound;

	frame->content = CONTENT_VALUE;
	frame->subject = parent->node;
	frame->predicate = iri_of_name(reader, &element->name, "li");
	if (xml_name_is(&element->name, RDF_NS, "li"))
		frame->predicate.term.text = slice_from_cstring(
			psprintf(RDF_NS "_" INT64_FORMAT, ++parent->members));
	if (syntax[SYNTAX_ID] != NULL)
		frame->reification = iri_of_id(reader, element, *syntax[SYNTAX_ID]);
	is_sound = check_property(reader, element);
	if (!is_sound || is_misplaced(&element->name, "li"))
		doubt(reader, frame);

	/* If this is a node, then what was taken for one was not. */
	if (syntax[SYNTAX_ABOUT] || rdfxml_is_reserved(&element->name, "li"))
		doubt(reader, parent);

	if (syntax[SYNTAX_PARSE_TYPE] != NULL)
		start_parsed_property(reader, element, *syntax[SYNTAX_PARSE_TYPE]);
	else if (syntax[SYNTAX_RESOURCE] || syntax[SYNTAX_NODE_ID] ||
			 frame->property_attributes > 0)
		start_empty_property(reader, element, is_sound);
}

static void
refuse_text(Reader *reader, Frame *frame, Slice text)
{
	text = xml_trim(text);
	if (text.length == 0)
		return;
	document_reject(reader->document, FAULT_SYNTAX, text,
					psprintf("unexpected text %s", document_quote(text)));
	doubt(reader, frame);
}

static void
start_root(Reader *reader, XmlElement *element)
{
	Frame *frame = open_frame(reader, element);

	frame->content = CONTENT_NODES;
	frame->is_certain = true;
}

static void
start_element(XmlReader *callbacks, XmlElement *element, Slice text)
{
	Reader *reader = (Reader *) callbacks;
	Frame *parent = element->parent ? element->parent->state : NULL;
	Frame *frame;

	if (parent != NULL)
		refuse_text(reader, parent, text);
	if (parent == NULL && xml_name_is(&element->name, RDF_NS, "RDF"))
		start_root(reader, element);
	else if (parent != NULL && parent->content == CONTENT_PROPERTIES)
		start_property(reader, element, parent);
	else
		start_node(reader, element);
	frame = element->state;
	frame->holds_back =
		!frame->is_certain || (parent != NULL && parent->holds_back);
}

static void
close_frame(Reader *reader, const XmlElement *element)
{
	const Frame *frame = element->state;
	const Frame *parent = element->parent ? element->parent->state : NULL;

	reader->doubted -= frame->is_doubted;
	if (parent == NULL || !parent->holds_back)
		held_triples_release(reader->held);
}

static void
end_element(XmlReader *callbacks, XmlElement *element, Slice text)
{
	Reader *reader = (Reader *) callbacks;
	Frame *frame = element->state;
	const Slice *datatype = frame->syntax[SYNTAX_DATATYPE];

	if (frame->content == CONTENT_XML)
		give_object(reader, frame, read_typed_literal(text, RDF("XMLLiteral")));
	else if (frame->content != CONTENT_VALUE)
		refuse_text(reader, frame, text);
	else if (datatype == NULL)
		give_object(reader, frame, plain_literal(reader, element, text));
	else
		give_object(
			reader, frame,
			read_typed_literal(text, document_iri(reader->document,
												  element->base, *datatype)));
	if (frame->content == CONTENT_ITEMS)
		extend_collection(reader, frame, RDF("nil"));
	close_frame(reader, element);
}

XmlReader *
rdfxml_reader_create(Document *document)
{
	Reader *reader = palloc(sizeof(Reader));

	*reader = (Reader){{start_element, end_element},
					   document,
					   name_table_create(),
					   held_triples_create(document)};
	return &reader->callbacks;
}
