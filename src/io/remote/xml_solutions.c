/*
 * xml_solutions.c
 *	  Reads the SPARQL Query Results XML Format.
 */
#include "postgres.h"

#include "io/remote/solutions.h"
#include "io/xml/element.h"
#include "io/xml/xml_parser.h"

#define RESULTS_NS "http://www.w3.org/2005/sparql-results#"

/* The elements from the root down to a term. */
typedef enum Level
{
	LEVEL_SPARQL,
	LEVEL_RESULTS,
	LEVEL_RESULT,
	LEVEL_BINDING,
	LEVEL_TERM
} Level;

static const char *const element_names[] = {"sparql", "results", "result",
											"binding"};

typedef struct ResultsReader
{
	XmlReader base;
	Document *document;
	Solutions *solutions;
	int depth;		  /* of the open elements */
	bool is_skipping; /* a child of the root, such as <head> */
	bool has_results;
} ResultsReader;

static void fail(const ResultsReader *reader, const char *problem)
	pg_attribute_noreturn();

static void
fail(const ResultsReader *reader, const char *problem)
{
	Document *document = reader->document;

	document_fail(document, ERRCODE_INVALID_TEXT_REPRESENTATION,
				  document->locate(document->reader, SLICE("")), problem, NULL);
}

static bool
is_expected(const XmlElement *element, int level)
{
	if (level >= LEVEL_TERM)
		return level == LEVEL_TERM;
	return xml_name_is(&element->name, RESULTS_NS, element_names[level]);
}

static void
start_element(XmlReader *base, XmlElement *element, Slice text)
{
	ResultsReader *reader = (ResultsReader *) base;
	int level = reader->depth++;

	if (level == LEVEL_RESULTS)
	{
		reader->is_skipping = !is_expected(element, level);
		reader->has_results |= !reader->is_skipping;
	}
	if (reader->is_skipping)
		return;
	if (!is_expected(element, level))
		fail(reader, psprintf("unexpected element <%s>",
							  xml_name_text(&element->name)));
	if (level == LEVEL_BINDING && xml_attribute(element, "", "name") == NULL)
		fail(reader, "<binding> has no name");
	if (level == LEVEL_TERM && strcmp(element->name.local, "triple") == 0)
		fail(reader, "triple terms are not supported");
}

/* Only a literal's own xml:lang counts, and only its white space. */
static void
bind_term(ResultsReader *reader, const XmlElement *element, Slice text)
{
	const Slice *language = xml_attribute(element, XML_NS, "lang");
	const Slice *datatype = xml_attribute(element, "", "datatype");
	const char *type = element->name.local;
	TermParts parts = {slice_from_cstring(type),
					   strcmp(type, "literal") == 0 ? text : xml_trim(text),
					   language != NULL ? *language : SLICE(""),
					   datatype != NULL ? *datatype : SLICE("")};

	solutions_bind(reader->solutions,
				   *xml_attribute(element->parent, "", "name"), &parts);
}

static void
end_element(XmlReader *base, XmlElement *element, Slice text)
{
	ResultsReader *reader = (ResultsReader *) base;
	int level = --reader->depth;

	if (level == LEVEL_SPARQL && !reader->has_results)
		fail(reader, "<results> is missing");
	if (level == LEVEL_RESULT && !reader->is_skipping)
		solutions_end_row(reader->solutions);
	if (level == LEVEL_TERM && !reader->is_skipping)
		bind_term(reader, element, text);
}

void
solutions_read_xml(Solutions *solutions, Slice document)
{
	Document source = {.input = input_from_text(document),
					   .format = FORMAT_SOME_XML,
					   .base = SLICE(""),
					   .context = CurrentMemoryContext,
					   .prefixes_seen = name_table_create()};
	ResultsReader reader = {{start_element, end_element}, &source, solutions};

	source.xml_reader = &reader.base;
	xml_read_document(&source);
	input_close(source.input);
}
