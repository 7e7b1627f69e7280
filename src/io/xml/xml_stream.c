/*
 * xml_stream.c
 *	  Turns the events of an XML parser into calls of the reader that the root
 *	  element asks for.  Only the open elements are held.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/xml/owlxml.h"
#include "io/xml/rdfxml.h"
#include "io/xml/xml_stream.h"
#include "rdf/iri.h"
#include "rdf/term_length.h"
#include "rdf/vocabulary.h"

#define MAX_DEPTH 10000

struct XmlStream
{
	Document *document;
	MemoryContext context;
	XmlReader *reader;
	XmlElement *element; /* the innermost that is open */
	XmlElement *literal; /* the one whose content is being collected */
	int depth;
	List *contexts; /* one for each depth so far */
	StringInfoData text;
	bool declares_rdf;
};

XmlStream *
xml_stream_create(Document *document)
{
	XmlStream *stream = palloc0(sizeof(XmlStream));

	stream->document = document;
	stream->reader = document->xml_reader;
	stream->context = CurrentMemoryContext;
	initStringInfo(&stream->text);
	return stream;
}

void
xml_stream_declare(XmlStream *stream, const char *prefix, const char *namespace)
{
	stream->declares_rdf |= strcmp(namespace, RDF_NS) == 0;
	if (*prefix != '\0' && stream->literal == NULL)
		document_add_prefix(stream->document, slice_from_cstring(prefix),
							slice_from_cstring(namespace));
}

XmlElement *
xml_stream_push(XmlStream *stream, int attribute_count)
{
	Document *document = stream->document;
	XmlElement *element;

	if (stream->depth == MAX_DEPTH)
		document_fail(document, ERRCODE_STATEMENT_TOO_COMPLEX,
					  document->locate(document->reader, SLICE("")),
					  "nested more than " CppAsString2(MAX_DEPTH) " deep",
					  NULL);
	MemoryContextSwitchTo(stream->context);
	if (stream->depth == list_length(stream->contexts))
		stream->contexts =
			lappend(stream->contexts,
					AllocSetContextCreate(stream->context, "ontocache element",
										  0, 2048, ALLOCSET_DEFAULT_MAXSIZE));
	MemoryContextSwitchTo(list_nth(stream->contexts, stream->depth++));
	element = palloc0(sizeof(XmlElement));
	element->parent = stream->element;
	element->context = CurrentMemoryContext;
	element->attributes = palloc(sizeof(XmlAttribute) * attribute_count);
	element->attribute_count = attribute_count;
	stream->element = element;
	return element;
}

static void
set_scope(const Document *document, XmlElement *element)
{
	const XmlElement *parent = element->parent;
	const Slice *base = xml_attribute(element, XML_NS, "base");
	const Slice *language = xml_attribute(element, XML_NS, "lang");

	element->base = parent != NULL ? parent->base : document->base;
	element->language = parent != NULL ? parent->language : SLICE("");
	if (base != NULL)
		element->base = element->base.length > 0
							? iri_resolve(element->base, *base)
							: *base;
	if (language != NULL)
		element->language = *language;
}

/* RDF/XML may do without rdf:RDF, and start with an owl:Ontology too. */
static bool
is_owlxml_root(const XmlElement *root)
{
	for (int i = 0; i < root->attribute_count; i++)
	{
		if (strcmp(root->attributes[i].name.namespace, RDF_NS) == 0)
			return false;
	}
	return xml_name_is(&root->name, OWL_NS, "Ontology") ||
		   xml_name_is(&root->name, "", "Ontology");
}

static XmlReader *
choose_reader(XmlStream *stream, const XmlElement *root)
{
	Document *document = stream->document;
	Format found = is_owlxml_root(root) ? FORMAT_OWLXML : FORMAT_RDFXML;

	if (pg_strcasecmp(root->name.local, "html") == 0)
		format_refuse("an HTML page");
	if (found == FORMAT_RDFXML && document->format != FORMAT_RDFXML &&
		!stream->declares_rdf)
		format_refuse(
			psprintf("XML of another kind, with the root element <%s>",
					 xml_name_text(&root->name)));
	if (document->format != FORMAT_SOME_XML && document->format != found)
		format_mismatch(document->format, format_title(found));
	document->format = found;
	return found == FORMAT_OWLXML ? owlxml_reader_create(document)
								  : rdfxml_reader_create(document);
}

void
xml_stream_start(XmlStream *stream)
{
	XmlElement *element = stream->element;

	CHECK_FOR_INTERRUPTS();
	if (stream->literal != NULL)
	{
		xml_append_start_tag(&stream->text, element);
		return;
	}
	set_scope(stream->document, element);
	if (stream->reader == NULL)
		stream->reader = choose_reader(stream, element);
	stream->reader->start(stream->reader, element,
						  slice_from_buffer(&stream->text));
	resetStringInfo(&stream->text);
	if (element->is_literal)
		stream->literal = element;
}

void
xml_stream_end(XmlStream *stream)
{
	XmlElement *element = stream->element;

	MemoryContextSwitchTo(element->context);
	if (stream->literal != NULL && stream->literal != element)
		xml_append_end_tag(&stream->text, element);
	else
	{
		stream->reader->end(stream->reader, element,
							slice_from_buffer(&stream->text));
		resetStringInfo(&stream->text);
		stream->literal = NULL;
	}
	stream->element = element->parent;
	stream->depth--;
	MemoryContextSwitchTo(stream->context);
	MemoryContextReset(element->context);
}

void
xml_stream_text(XmlStream *stream, Slice text)
{
	term_check_length((Size) stream->text.len + text.length);
	if (stream->literal != NULL)
		xml_append_text(&stream->text, text);
	else
		slice_append(&stream->text, text);
}

/* A comment has no target. */
void
xml_stream_aside(XmlStream *stream, const char *target, const char *content)
{
	if (stream->literal == NULL)
		return;
	if (target == NULL)
		appendStringInfo(&stream->text, "<!--%s-->", content);
	else
		appendStringInfo(&stream->text, "<?%s%s%s?>", target,
						 *content ? " " : "", content);
}
