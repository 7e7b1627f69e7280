/*
 * iri_template.c
 *	  IRI templates, such as http://example.org/customer/{id}.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "mapping/iri_template.h"

int
name_position(const List *names, const char *name)
{
	ListCell *cell;

	foreach (cell, names)
	{
		if (strcmp(lfirst(cell), name) == 0)
			return foreach_current_index(cell);
	}
	return -1;
}

Template *
template_parse(const char *source)
{
	Template *template = palloc0(sizeof(Template));
	const char *rest = source;

	for (;;)
	{
		const char *open = rest + strcspn(rest, "{}");
		const char *close;

		CHECK_FOR_INTERRUPTS();
		template->texts = lappend(template->texts, pnstrdup(rest, open - rest));
		if (*open == '\0')
			return template;
		close = open + 1 + strcspn(open + 1, "{}");
		if (*open != '{' || *close != '}' || close == open + 1)
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("invalid template \"%s\"", source),
							errdetail("Braces must come in pairs, around the "
									  "name of a column.")));
		template->names =
			lappend(template->names, pnstrdup(open + 1, close - open - 1));
		rest = close + 1;
	}
}

char *
template_print(const Template *template)
{
	StringInfoData buffer;

	initStringInfo(&buffer);
	for (int i = 0; i < list_length(template->names); i++)
		appendStringInfo(&buffer, "%s{%s}",
						 (char *) list_nth(template->texts, i),
						 (char *) list_nth(template->names, i));
	appendStringInfoString(&buffer, llast(template->texts));
	return buffer.data;
}

/* As SPARQL's ENCODE_FOR_URI, so that a query can build the same IRI. */
static void
append_encoded(StringInfo buffer, Slice value)
{
	for (int i = 0; i < value.length; i++)
	{
		unsigned char byte = value.data[i];

		CHECK_FOR_INTERRUPTS();
		if (byte != 0 && !IS_HIGHBIT_SET(byte) &&
			(isalnum(byte) || strchr("-._~", byte) != NULL))
			appendStringInfoCharMacro(buffer, byte);
		else
			appendStringInfo(buffer, "%%%02X", byte);
	}
}

const Term *
template_fill(const Template *template, const Term *const *values)
{
	Term *iri = palloc(sizeof(Term));
	StringInfoData buffer;

	initStringInfo(&buffer);
	for (int i = 0; i < list_length(template->names); i++)
	{
		const Term *value = values[i];

		if (value == NULL)
			return NULL;
		appendStringInfoString(&buffer, list_nth(template->texts, i));
		append_encoded(&buffer, value->text);
	}
	appendStringInfoString(&buffer, llast(template->texts));
	*iri = term_iri(slice_from_buffer(&buffer));
	return iri;
}
