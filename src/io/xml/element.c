/*
 * element.c
 *	  XML elements, and their text as an rdf:XMLLiteral holds it.
 */
#include "postgres.h"

#include "io/xml/element.h"

const Slice *
xml_attribute(const XmlElement *element, const char *namespace,
			  const char *local)
{
	for (int i = 0; i < element->attribute_count; i++)
	{
		if (xml_name_is(&element->attributes[i].name, namespace, local))
			return &element->attributes[i].value;
	}
	return NULL;
}

char *
xml_name_text(const XmlName *name)
{
	return psprintf("%s%s%s", name->prefix, *name->prefix ? ":" : "",
					name->local);
}

static inline bool
is_space(char c)
{
	return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

Slice
xml_trim(Slice text)
{
	while (text.length > 0 && is_space(text.data[text.length - 1]))
		text.length--;
	while (text.length > 0 && is_space(text.data[0]))
		text = slice_make(text.data + 1, text.length - 1);
	return text;
}

static void
append_escaped(StringInfo output, Slice text, const char *const *escapes)
{
	for (int i = 0; i < text.length; i++)
	{
		const char *escape = escapes[(unsigned char) text.data[i]];

		if (escape != NULL)
			appendStringInfoString(output, escape);
		else
			appendStringInfoCharMacro(output, text.data[i]);
	}
}

void
xml_append_text(StringInfo output, Slice text)
{
	static const char *const escapes[256] = {
		['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;", ['\r'] = "&#xD;"};

	append_escaped(output, text, escapes);
}

void
xml_append_attribute(StringInfo output, const char *name, Slice value)
{
	static const char *const escapes[256] = {
		['&'] = "&amp;",  ['<'] = "&lt;",	['"'] = "&quot;",
		['\t'] = "&#x9;", ['\n'] = "&#xA;", ['\r'] = "&#xD;"};

	appendStringInfo(output, " %s=\"", name);
	append_escaped(output, value, escapes);
	appendStringInfoChar(output, '"');
}

/* The namespace for which an element's own tag uses a prefix, or NULL. */
static const char *
namespace_used(const XmlElement *element, const char *prefix)
{
	if (strcmp(element->name.prefix, prefix) == 0)
		return element->name.namespace;
	for (int i = 0; *prefix != '\0' && i < element->attribute_count; i++)
	{
		if (strcmp(element->attributes[i].name.prefix, prefix) == 0)
			return element->attributes[i].name.namespace;
	}
	return NULL;
}

/* Whether an enclosing tag of the literal has made the declaration. */
static bool
is_declared(const XmlElement *element, const XmlName *name)
{
	for (element = element->parent; !element->is_literal;
		 element = element->parent)
	{
		const char *namespace = namespace_used(element, name->prefix);

		if (namespace != NULL)
			return strcmp(namespace, name->namespace) == 0;
	}
	return *name->namespace == '\0' || strcmp(name->prefix, "xml") == 0;
}

static int
compare_prefixes(const void *a, const void *b)
{
	return strcmp(((const XmlName *) a)->prefix, ((const XmlName *) b)->prefix);
}

static void
append_declarations(StringInfo output, const XmlElement *element)
{
	XmlName *names = palloc(sizeof(XmlName) * (element->attribute_count + 1));
	int count = 0;

	names[count++] = element->name;
	for (int i = 0; i < element->attribute_count; i++)
	{
		if (*element->attributes[i].name.prefix != '\0')
			names[count++] = element->attributes[i].name;
	}
	qsort(names, count, sizeof(XmlName), compare_prefixes);
	for (int i = 0; i < count; i++)
	{
		const XmlName *name = &names[i];

		if ((i == 0 || compare_prefixes(name, name - 1) != 0) &&
			!is_declared(element, name))
			xml_append_attribute(
				output,
				*name->prefix ? psprintf("xmlns:%s", name->prefix) : "xmlns",
				slice_from_cstring(name->namespace));
	}
}

static int
compare_attributes(const void *a, const void *b)
{
	const XmlName *left = &((const XmlAttribute *) a)->name;
	const XmlName *right = &((const XmlAttribute *) b)->name;
	int order = strcmp(left->namespace, right->namespace);

	return order != 0 ? order : strcmp(left->local, right->local);
}

void
xml_append_start_tag(StringInfo output, XmlElement *element)
{
	appendStringInfo(output, "<%s", xml_name_text(&element->name));
	append_declarations(output, element);
	qsort(element->attributes, element->attribute_count, sizeof(XmlAttribute),
		  compare_attributes);
	for (int i = 0; i < element->attribute_count; i++)
		xml_append_attribute(output,
							 xml_name_text(&element->attributes[i].name),
							 element->attributes[i].value);
	appendStringInfoChar(output, '>');
}

void
xml_append_end_tag(StringInfo output, const XmlElement *element)
{
	appendStringInfo(output, "</%s>", xml_name_text(&element->name));
}
