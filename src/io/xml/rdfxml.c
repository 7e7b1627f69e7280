/*
 * rdfxml.c
 *	  The triples of an RDF/XML document (RDF 1.1 XML Syntax, section 7).
 *
 * A fault in an element spoils its subject or its predicate, so that under
 * on_error only the triples that use them are lost.
 */
#include "postgres.h"

#include "io/xml/rdfxml.h"
#include "rdf/vocabulary.h"

#define RDF(name) KNOWN_IRI(RDF_NS name)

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
} Reader;

static void
spoil(Reader *reader, ReadTerm *term, FaultKind kind, const char *message)
{
	Fate fate = document_fault(reader->document, kind, SLICE(""), message);

	term->fate = Max(term->fate, fate);
}

static void
add(Reader *reader, ReadTerm subject, ReadTerm predicate, ReadTerm object)
{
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
	{
		Slice text = name_join(slice_from_cstring(name->namespace),
							   slice_from_cstring(name->local));

		term = document_expanded_iri(reader->document, text, text);
	}
	return term;
}

static bool
is_xml_attribute(const XmlName *name)
{
	return pg_strncasecmp(*name->prefix ? name->prefix : name->local, "xml",
						  strlen("xml")) == 0;
}

/* Sorts the attributes: those that are properties are moved to the front. */
static Frame *
open_frame(XmlElement *element)
{
	Frame *frame = palloc0(sizeof(Frame));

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

/* Spoils a term if the element has more than one of these attributes. */
static void
allow_one_of(Reader *reader, const Frame *frame, ReadTerm *term, int allowed,
			 int ignored)
{
	const char *seen = NULL;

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
		seen = name;
	}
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
		ReadTerm predicate = iri_of_name(reader, &attribute->name, "");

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
			spoil(reader, &node, FAULT_SYNTAX,
				  "property element has more than one value");
		give_object(reader, parent, node);
		parent->content = CONTENT_NOTHING;
	}
}

static void
start_node(Reader *reader, XmlElement *element)
{
	Frame *frame = open_frame(element);
	ReadTerm type = iri_of_name(reader, &element->name, "Description");

	frame->content = CONTENT_PROPERTIES;
	frame->node = frame->syntax[SYNTAX_ID] != NULL
					  ? iri_of_id(reader, element, *frame->syntax[SYNTAX_ID])
					  : named_resource(reader, element, SYNTAX_ABOUT);
	allow_one_of(reader, frame, &frame->node,
				 1 << SYNTAX_ID | 1 << SYNTAX_ABOUT | 1 << SYNTAX_NODE_ID, 0);
	if (element->parent != NULL)
		attach_node(reader, element->parent->state, frame->node);
	if (!xml_name_is(&element->name, RDF_NS, "Description"))
		add(reader, frame->node, RDF("type"), type);
	add_property_attributes(reader, element, frame->node);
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
	element->is_literal = frame->content == CONTENT_XML;
}

static void
start_property(Reader *reader, XmlElement *element, Frame *parent)
{
	Frame *frame = open_frame(element);
	const Slice *const *syntax = frame->syntax;

	frame->content = CONTENT_VALUE;
	frame->subject = parent->node;
	frame->predicate = iri_of_name(reader, &element->name, "li");
	if (xml_name_is(&element->name, RDF_NS, "li"))
		frame->predicate.term.text = slice_from_cstring(
			psprintf(RDF_NS "_" INT64_FORMAT, ++parent->members));
	if (syntax[SYNTAX_ID] != NULL)
		frame->reification = iri_of_id(reader, element, *syntax[SYNTAX_ID]);
	allow_one_of(reader, frame, &frame->predicate, ~(1 << SYNTAX_ABOUT),
				 1 << SYNTAX_ID);
	if (frame->property_attributes > 0 &&
		(syntax[SYNTAX_PARSE_TYPE] || syntax[SYNTAX_DATATYPE]))
		spoil(reader, &frame->predicate, FAULT_SYNTAX,
			  "property attributes cannot be used with rdf:parseType or "
			  "rdf:datatype");

	if (syntax[SYNTAX_PARSE_TYPE] != NULL)
		start_parsed_property(reader, element, *syntax[SYNTAX_PARSE_TYPE]);
	else if (syntax[SYNTAX_RESOURCE] || syntax[SYNTAX_NODE_ID] ||
			 frame->property_attributes > 0)
	{
		ReadTerm object = named_resource(reader, element, SYNTAX_RESOURCE);

		frame->content = CONTENT_NOTHING;
		give_object(reader, frame, object);
		add_property_attributes(reader, element, object);
	}
}

static void
refuse_text(Reader *reader, Slice text)
{
	text = xml_trim(text);
	if (text.length > 0)
		document_reject(reader->document, FAULT_SYNTAX, text,
						psprintf("unexpected text %s", document_quote(text)));
}

static void
start_element(XmlReader *callbacks, XmlElement *element, Slice text)
{
	Reader *reader = (Reader *) callbacks;
	Frame *parent = element->parent ? element->parent->state : NULL;

	refuse_text(reader, text);
	if (parent == NULL && xml_name_is(&element->name, RDF_NS, "RDF"))
		open_frame(element)->content = CONTENT_NODES;
	else if (parent != NULL && parent->content == CONTENT_PROPERTIES)
		start_property(reader, element, parent);
	else
		start_node(reader, element);
}

static void
end_element(XmlReader *callbacks, XmlElement *element, Slice text)
{
	Reader *reader = (Reader *) callbacks;
	const Frame *frame = element->state;
	const Slice *datatype = frame->syntax[SYNTAX_DATATYPE];

	if (frame->content == CONTENT_XML)
		give_object(reader, frame, read_typed_literal(text, RDF("XMLLiteral")));
	else if (frame->content != CONTENT_VALUE)
		refuse_text(reader, text);
	else if (datatype == NULL)
		give_object(reader, frame, plain_literal(reader, element, text));
	else
		give_object(
			reader, frame,
			read_typed_literal(text, document_iri(reader->document,
												  element->base, *datatype)));
	if (frame->content == CONTENT_ITEMS)
		extend_collection(reader, frame, RDF("nil"));
}

XmlReader *
rdfxml_reader_create(Document *document)
{
	Reader *reader = palloc(sizeof(Reader));

	*reader =
		(Reader){{start_element, end_element}, document, name_table_create()};
	return &reader->callbacks;
}
