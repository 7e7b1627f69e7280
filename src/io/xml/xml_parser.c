/*
 * xml_parser.c
 *	  Reads RDF/XML and OWL/XML with libxml2.
 *
 * No error may jump through libxml2, which holds memory in its stack frames.
 * Each callback that can raise one goes through guarded(), which catches it
 * and halts the parser; it is thrown again once libxml2 has returned.
 *
 * All handlers belong to our own parser context, so the global ones, which the
 * server's xml type uses, stay as they are.  An external entity is never
 * declared to libxml2, which thus has nothing to fetch.
 */
#include "postgres.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "io/xml/amplification.h"
#include "io/xml/xml_parser.h"
#include "io/xml/xml_stream.h"

/* libxml2 has five pointers for an attribute, in an array that doubles. */
#define ATTRIBUTE_PARTS 5
#define ATTRIBUTE_ROOM (3 * ATTRIBUTE_PARTS)

#define PARSER_OPTIONS                                                         \
	(XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC)

typedef struct Parser
{
	Document *document;
	XmlStream *stream;
	xmlParserCtxtPtr libxml;
	Place origin; /* of the first byte that libxml2 was given */
	XmlBudget budget;
	bool failed; /* an error waits to be thrown again */
} Parser;

typedef void (*Action)(Parser *parser, void *argument);

static Place
locate(void *argument, Slice text)
{
	const Parser *parser = argument;
	Place place = parser->origin;

	if (parser->libxml->inputNr > 0)
	{
		xmlParserInputPtr input = parser->libxml->inputTab[0];

		place.column = input->col + (input->line == 1 ? place.column - 1 : 0);
		place.line += input->line - 1;
	}
	return place;
}

static void
attempt(Parser *parser, Action action, void *argument)
{
	MemoryContext caller = CurrentMemoryContext;

	if (parser->failed)
		return;
	PG_TRY();
	{
		action(parser, argument);
	}
	PG_CATCH();
	{
		parser->failed = true;
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
}

/* Within an entity, "context" is a parser that libxml2 made for it. */
static bool
guarded(void *context, Action action, void *argument)
{
	xmlParserCtxtPtr libxml = context;
	Parser *parser = libxml->_private;

	attempt(parser, action, argument);
	if (parser->failed)
	{
		/*
		 * Unlike xmlStopParser, this frees nothing that a caller is using.  A
		 * higher value means that libxml2 has given up; undoing that would
		 * have it meet the same error for ever.
		 */
		libxml->wellFormed = 0;
		libxml->disableSAX = Max(libxml->disableSAX, 1);
	}
	return !parser->failed;
}

typedef struct ReadRequest
{
	char *buffer;
	int size;
	int length;
} ReadRequest;

/* Leaves out white space before the declaration, where XML allows none. */
static void
read_bytes(Parser *parser, void *argument)
{
	ReadRequest *request = argument;
	Input *input = parser->document->input;
	char *first = request->buffer;
	char previous = '\0';

	/* A tag is reported only once it has been read, which is too late. */
	if (parser->libxml != NULL)
		xml_budget_check_attributes(
			&parser->budget, Max(parser->libxml->maxatts / ATTRIBUTE_ROOM,
								 parser->libxml->nsNr / 2));
	if (parser->budget.bytes_read > 0)
		request->length = input_read(input, request->buffer, request->size);
	else
	{
		while ((request->length = input_read(input, first, 1)) == 1 &&
			   xml_trim(slice_make(first, 1)).length == 0)
		{
			parser->origin.column++;
			if (*first == '\r' || *first == '\n')
				parser->origin.column = 1;
			if (*first == '\r' || (*first == '\n' && previous != '\r'))
				parser->origin.line++;
			previous = *first;
		}
		request->length += input_read(input, first + 1, request->size - 1);
	}
	parser->budget.bytes_read += request->length;
}

static int
on_read(void *context, char *buffer, int size)
{
	ReadRequest request = {buffer, size, 0};

	attempt(context, read_bytes, &request);
	return ((Parser *) context)->failed ? 0 : request.length;
}

static const char *
or_empty(const xmlChar *string)
{
	return string != NULL ? (const char *) string : "";
}

/* These strings are in libxml2's dictionary, which outlives the elements. */
static XmlName
make_name(const xmlChar *const *parts)
{
	return (XmlName){.local = or_empty(parts[0]),
					 .prefix = or_empty(parts[1]),
					 .namespace = or_empty(parts[2])};
}

typedef struct StartTag
{
	const xmlChar *name[3]; /* local name, prefix, namespace */
	int namespace_count;
	const xmlChar **namespaces; /* prefix, namespace */
	int attribute_count;
	int defaulted_count;		/* the last ones, which come from the DTD */
	const xmlChar **attributes; /* a name, and the value's start and end */
} StartTag;

static void
start_element(Parser *parser, void *argument)
{
	const StartTag *tag = argument;
	XmlElement *element = xml_stream_push(parser->stream, tag->attribute_count);
	const xmlChar **parts = tag->namespaces;

	xml_budget_check_attributes(&parser->budget, tag->attribute_count);
	for (int i = 0; i < tag->namespace_count; i++, parts += 2)
		xml_stream_declare(parser->stream, or_empty(parts[0]),
						   or_empty(parts[1]));
	element->name = make_name(tag->name);
	parts = tag->attributes;
	for (int i = 0; i < tag->attribute_count; i++, parts += ATTRIBUTE_PARTS)
	{
		if (i >= tag->attribute_count - tag->defaulted_count)
			xml_budget_expand(&parser->budget, parts[4] - parts[3]);
		element->attributes[i] =
			(XmlAttribute){make_name(parts),
						   slice_copy(slice_make((const char *) parts[3],
												 (int) (parts[4] - parts[3])))};
	}
	xml_stream_start(parser->stream);
}

static void
on_start_tag(void *context, const xmlChar *local, const xmlChar *prefix,
			 const xmlChar *namespace, int namespace_count,
			 const xmlChar **namespaces, int attribute_count,
			 int defaulted_count, const xmlChar **attributes)
{
	StartTag tag = {{local, prefix, namespace},
					namespace_count,
					namespaces,
					attribute_count,
					defaulted_count,
					attributes};

	guarded(context, start_element, &tag);
}

static void
end_element(Parser *parser, void *argument)
{
	xml_stream_end(parser->stream);
}

static void
on_end_tag(void *context, const xmlChar *local, const xmlChar *prefix,
		   const xmlChar *namespace)
{
	guarded(context, end_element, NULL);
}

static void
add_text(Parser *parser, void *text)
{
	xml_stream_text(parser->stream, *(Slice *) text);
}

static void
on_text(void *context, const xmlChar *bytes, int length)
{
	Slice text = slice_make((const char *) bytes, length);

	guarded(context, add_text, &text);
}

static void
add_aside(Parser *parser, void *argument)
{
	const char **parts = argument;

	xml_stream_aside(parser->stream, parts[0], parts[1]);
}

static void
on_instruction(void *context, const xmlChar *target, const xmlChar *content)
{
	const char *parts[] = {(const char *) target, or_empty(content)};

	guarded(context, add_aside, parts);
}

static void
on_comment(void *context, const xmlChar *content)
{
	on_instruction(context, NULL, content);
}

static void
declare_attribute(Parser *parser, void *argument)
{
	xml_budget_declare_attribute(&parser->budget);
}

static void
on_attribute_declaration(void *context, const xmlChar *element,
						 const xmlChar *name, int type, int presence,
						 const xmlChar *value, xmlEnumerationPtr choices)
{
	xmlFreeEnumeration(choices);
	guarded(context, declare_attribute, NULL);
}

static void
declare_entity(Parser *parser, void *content)
{
	xml_budget_declare_entity(&parser->budget, or_empty(content));
}

/* An external parameter entity is a piece of DTD, and is taken as empty. */
static void
on_entity_declaration(void *context, const xmlChar *name, int type,
					  const xmlChar *public_id, const xmlChar *system_id,
					  xmlChar *content)
{
	if (type == XML_INTERNAL_GENERAL_ENTITY &&
		!guarded(context, declare_entity, content))
		return;
	if (type == XML_INTERNAL_GENERAL_ENTITY ||
		type == XML_INTERNAL_PARAMETER_ENTITY)
		xmlSAX2EntityDecl(context, name, type, NULL, NULL, content);
	else if (type == XML_EXTERNAL_PARAMETER_ENTITY)
		xmlSAX2EntityDecl(context, name, XML_INTERNAL_PARAMETER_ENTITY, NULL,
						  NULL, (xmlChar *) " ");
}

static void
charge_expansion(Parser *parser, void *entity)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	xml_budget_expand(&parser->budget, ((xmlEntityPtr) entity)->length);
}

/*
 * Given NULL, libxml2 would look the entity up by itself and go on expanding.
 * After a failure it gets one that refers to no other.
 */
static xmlEntityPtr
on_entity(void *context, const xmlChar *name)
{
	xmlEntityPtr entity = xmlSAX2GetEntity(context, name);

	if (entity == NULL || guarded(context, charge_expansion, entity))
		return entity;
	return xmlGetPredefinedEntity((const xmlChar *) "apos");
}

static xmlEntityPtr
on_parameter_entity(void *context, const xmlChar *name)
{
	xmlEntityPtr entity = xmlSAX2GetParameterEntity(context, name);

	if (entity == NULL || guarded(context, charge_expansion, entity))
		return entity;
	return NULL;
}

static void
raise_error(Parser *parser, void *argument)
{
	const xmlError *error = argument;

	/* libxml2 reports some failed allocations as the ensuing syntax error. */
	bool out_of_memory = error->code == XML_ERR_NO_MEMORY || errno == ENOMEM;
	Place place = locate(parser, SLICE(""));
	const char *text = error->message ? error->message : "out of memory";
	int length = (int) strcspn(text, "\n");
	char *message =
		pnstrdup(text, pg_encoding_verifymbstr(PG_UTF8, text, length));
	bool undeclared = error->code == XML_ERR_UNDECLARED_ENTITY ||
					  error->code == XML_WAR_UNDECLARED_ENTITY;

	if (out_of_memory)
		document_fail(parser->document, ERRCODE_OUT_OF_MEMORY, place,
					  "out of memory", NULL);
#if LIBXML_VERSION >= 21300
	if (error->code == XML_ERR_RESOURCE_LIMIT)
		document_fail(parser->document, ERRCODE_PROGRAM_LIMIT_EXCEEDED, place,
					  message, NULL);
#endif
	if (strstr(message, "UTF-8") != NULL ||
		strstr(message, "character encoding") != NULL)
		document_fail(parser->document, ERRCODE_CHARACTER_NOT_IN_REPERTOIRE,
					  place, "bytes are not valid in the encoding UTF-8",
					  "Name the document's encoding in its XML declaration, "
					  "or convert it to UTF-8.");
	document_fail(
		parser->document, ERRCODE_INVALID_TEXT_REPRESENTATION, place, message,
		undeclared ? "External entities and DTDs are never read." : NULL);
}

/* A namespace that is no URI may still be an IRI: the terms are checked. */
static void
on_error(void *context, const xmlError *error)
{
	if (error->code == XML_WAR_UNDECLARED_ENTITY ||
		(error->level >= XML_ERR_ERROR && error->code != XML_WAR_NS_URI))
		guarded(context, raise_error, (void *) error);
}

static const xmlSAXHandler handlers = {
	.initialized = XML_SAX2_MAGIC,
	.startDocument = xmlSAX2StartDocument,
	.internalSubset = xmlSAX2InternalSubset,
	.attributeDecl = on_attribute_declaration,
	.entityDecl = on_entity_declaration,
	.getEntity = on_entity,
	.getParameterEntity = on_parameter_entity,
	.startElementNs = on_start_tag,
	.endElementNs = on_end_tag,
	.characters = on_text,
	.ignorableWhitespace = on_text,
	.cdataBlock = on_text,
	.comment = on_comment,
	.processingInstruction = on_instruction,
	/* The error became const in libxml2 2.12. */
	.serror = (xmlStructuredErrorFunc) on_error};

void
xml_read_document(Document *document)
{
	Parser *parser = palloc0(sizeof(Parser));
	bool well_formed;

	parser->document = document;
	parser->budget.document = document;
	parser->stream = xml_stream_create(document);
	parser->origin = (Place){1, 1};
	document->locate = locate;
	document->reader = parser;

	xmlInitParser();
	parser->libxml =
		xmlCreateIOParserCtxt((xmlSAXHandler *) &handlers, NULL, on_read, NULL,
							  parser, XML_CHAR_ENCODING_NONE);
	if (parser->libxml == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
	parser->libxml->_private = parser;
	xmlCtxtUseOptions(parser->libxml, PARSER_OPTIONS);
	errno = 0;
	well_formed = xmlParseDocument(parser->libxml) == 0;
	xmlFreeDoc(parser->libxml->myDoc);
	xmlFreeParserCtxt(parser->libxml);

	if (parser->failed)
		PG_RE_THROW();
	if (!well_formed)
		ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
						errmsg("document is not well-formed XML")));
}
