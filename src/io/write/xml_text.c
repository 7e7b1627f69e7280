/*
 * xml_text.c
 *	  Terms' text in the XML formats, which cannot hold every character.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "io/write/xml_text.h"
#include "io/xml/element.h"

static void
require_xml_characters(Slice text)
{
	for (int i = 0; i < text.length; i++)
	{
		const unsigned char *byte = (const unsigned char *) text.data + i;
		pg_wchar c = *byte == 0xEF ? utf8_to_unicode(byte) : *byte;

		if ((c < ' ' && c != '\t' && c != '\n' && c != '\r') || c >= 0xFFFE)
			ereport(ERROR, (errcode(ERRCODE_UNTRANSLATABLE_CHARACTER),
							errmsg("XML cannot hold the character U+%04X", c),
							errdetail("It is in %s.", document_quote(text)),
							errhint("Use a format that is not XML.")));
	}
}

void
xml_write_text(StringInfo output, Slice text)
{
	require_xml_characters(text);
	xml_append_text(output, text);
}

void
xml_write_attribute(StringInfo output, const char *name, Slice value)
{
	require_xml_characters(value);
	xml_append_attribute(output, name, value);
}

void
xml_write_literal(StringInfo output, const Term *literal,
				  const char *datatype_attribute)
{
	if (literal->datatype == DATATYPE_LANG_STRING)
		xml_write_attribute(output, "xml:lang", literal->qualifier);
	else if (literal->datatype != DATATYPE_STRING)
		xml_write_attribute(output, datatype_attribute,
							term_datatype_iri(literal));
	appendStringInfoChar(output, '>');
	xml_write_text(output, literal->text);
}
