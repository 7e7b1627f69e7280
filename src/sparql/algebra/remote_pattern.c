/*
 * remote_pattern.c
 *	  Writes terms into the text that an endpoint gets.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "rdf/iri.h"
#include "sparql/algebra/remote_pattern.h"

/* An escape would not do: an endpoint decodes those before it parses. */
static bool
fits_in_brackets(Slice iri)
{
	for (int i = 0; i < iri.length; i++)
	{
		if ((unsigned char) iri.data[i] <= ' ' ||
			strchr("<>\"{}|^`\\", iri.data[i]) != NULL)
			return false;
	}
	return true;
}

bool
term_is_writable(const Term *term)
{
	if (term->kind != TERM_LITERAL)
		return term->kind == TERM_IRI && fits_in_brackets(term->text);
	return term->datatype == DATATYPE_LANG_STRING
			   ? language_tag_is_valid(term->qualifier)
			   : fits_in_brackets(term->qualifier);
}

/* An endpoint would resolve a relative IRI, and so take it for another. */
bool
term_is_sendable(const Term *term)
{
	return term_is_writable(term) &&
		   iri_is_absolute(term->kind == TERM_IRI ? term->text
												  : term_datatype_iri(term));
}

void
values_append(StringInfo text, List *names, List *rows)
{
	ListCell *cell;

	appendStringInfoString(text, " VALUES (");
	foreach (cell, names)
		appendStringInfo(text, " ?%s", (const char *) lfirst(cell));
	appendStringInfoString(text, " ) {");
	foreach (cell, rows)
	{
		CHECK_FOR_INTERRUPTS();
		appendStringInfoString(text, "\n(");
		for (int i = 0; i < list_length(names); i++)
		{
			appendStringInfoChar(text, ' ');
			term_append_ntriples(text, ((const Term **) lfirst(cell))[i]);
		}
		appendStringInfoString(text, " )");
	}
	appendStringInfoString(text, " }\n");
}
