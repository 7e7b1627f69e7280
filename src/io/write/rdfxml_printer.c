/*
 * rdfxml_printer.c
 *	  Writes RDF/XML.
 */
#include "postgres.h"

#include "io/write/printer.h"
#include "io/write/terse.h"
#include "io/write/xml_text.h"
#include "io/xml/rdfxml.h"
#include "rdf/vocabulary.h"
#include "store/prefixes.h"

#define DESCRIPTION_END "  </rdf:Description>\n"

typedef struct RdfXmlPrinter
{
	Printer methods;
	StringInfo output;
	List *prefixes;			  /* those that are declared */
	StringInfoData described; /* the attribute of the open description */
} RdfXmlPrinter;

/* Declares the prefixes that can name a property, and returns them. */
static List *
open_rdfxml(StringInfo output, List *prefixes)
{
	List *declared = NIL;
	ListCell *cell;

	appendStringInfoString(output,
						   XML_DECLARATION "<rdf:RDF xmlns:rdf=\"" RDF_NS "\"");
	foreach (cell, terse_usable_prefixes(prefixes))
	{
		Prefix *prefix = lfirst(cell);
		char *attribute = psprintf("xmlns:%.*s", SLICE_ARGS(prefix->name));

		if (prefix->name.length == 0 || strcmp(attribute, "xmlns:rdf") == 0 ||
			pg_strncasecmp(attribute, "xmlns:xml", strlen("xmlns:xml")) == 0 ||
			slice_equal(prefix->iri, SLICE(XML_NS)) ||
			slice_equal(prefix->iri, SLICE(XMLNS_NS)))
			continue;
		appendStringInfoString(output, "\n   ");
		xml_write_attribute(output, attribute, prefix->iri);
		declared = lappend(declared, prefix);
	}
	appendStringInfoString(output, ">\n");
	return declared;
}

/* A predicate as the name of an element; the prefix is "" if it has none. */
static XmlName
name_of_property(const Term *predicate, List *prefixes)
{
	Slice iri = predicate->text;
	int split = name_ncname_suffix(iri);
	XmlName name = {"", pnstrdup(iri.data + split, iri.length - split),
					pnstrdup(iri.data, split)};
	ListCell *cell;

	if (split == 0 || split == iri.length || rdfxml_is_reserved(&name, "") ||
		strlen(name.namespace) != split ||
		strcmp(name.namespace, XMLNS_NS) == 0)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("RDF/XML cannot express the predicate %s",
						term_describe(predicate)),
				 errdetail("A predicate must end in an XML name, and not be a "
						   "word of the syntax itself."),
				 errhint("Use the format turtle or ntriples.")));
	if (strcmp(name.namespace, RDF_NS) == 0)
		name.prefix = "rdf";
	foreach (cell, prefixes)
	{
		const Prefix *prefix = lfirst(cell);

		if (*name.prefix == '\0' &&
			slice_equal(prefix->iri, slice_make(iri.data, split)))
			name.prefix = slice_copy(prefix->name).data;
	}
	return name;
}

static void
write_reference(StringInfo output, const Term *term, const char *iri_attribute)
{
	if (term->kind == TERM_BLANK)
		xml_write_attribute(output, "rdf:nodeID",
							terse_blank_label(term->text));
	else
		xml_write_attribute(output, iri_attribute, term->text);
}

static void
write_property(StringInfo output, const Term *predicate, const Term *object,
			   List *prefixes)
{
	XmlName name = name_of_property(predicate, prefixes);
	const char *tag = xml_name_text(&name);

	appendStringInfo(output, "    <%s", tag);
	if (*name.prefix == '\0')
		xml_write_attribute(output, "xmlns",
							slice_from_cstring(name.namespace));
	if (object->kind == TERM_LITERAL)
	{
		xml_write_literal(output, object, "rdf:datatype");
		appendStringInfo(output, "</%s>\n", tag);
	}
	else
	{
		write_reference(output, object, "rdf:resource");
		appendStringInfoString(output, "/>\n");
	}
}

/* Closes the description before, unless it is of the same subject. */
static void
describe(StringInfo output, const Term *subject, StringInfo described)
{
	StringInfoData attribute;

	initStringInfo(&attribute);
	write_reference(&attribute, subject, "rdf:about");
	if (strcmp(attribute.data, described->data) == 0)
		return;
	if (described->len > 0)
		appendStringInfoString(output, DESCRIPTION_END);
	appendStringInfo(output, "  <rdf:Description%s>\n", attribute.data);
	resetStringInfo(described);
	slice_append(described, slice_from_buffer(&attribute));
}

static void
set_graph(Printer *methods, const Term *graph)
{
}

static void
add(Printer *methods, const Term *subject, const Term *predicate,
	const Term *object)
{
	RdfXmlPrinter *printer = (RdfXmlPrinter *) methods;

	describe(printer->output, subject, &printer->described);
	write_property(printer->output, predicate, object, printer->prefixes);
}

static void
finish(Printer *methods, void (*drain)(void *argument), void *argument)
{
	RdfXmlPrinter *printer = (RdfXmlPrinter *) methods;

	if (printer->described.len > 0)
		appendStringInfoString(printer->output, DESCRIPTION_END);
	appendStringInfoString(printer->output, "</rdf:RDF>\n");
}

Printer *
rdfxml_printer_begin(StringInfo output, List *prefixes)
{
	RdfXmlPrinter *printer = palloc(sizeof(RdfXmlPrinter));

	printer->methods = (Printer){set_graph, add, finish};
	printer->output = output;
	printer->prefixes = open_rdfxml(output, prefixes);
	initStringInfo(&printer->described);
	return &printer->methods;
}
