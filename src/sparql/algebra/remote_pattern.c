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

/* Takes a \u or \U escape for that character from the start of "*rest". */
static bool
take_code_point(const char **rest, char character)
{
	const char *text = *rest;
	char digits[sizeof("XXXXXXXX")];
	int count;

	if (text[1] != 'u' && text[1] != 'U')
		return false;
	count = snprintf(digits, sizeof(digits), "%0*X", text[1] == 'u' ? 4 : 8,
					 character);
	if (pg_strncasecmp(text + 2, digits, count) != 0)
		return false;
	*rest += 2 + count;
	return true;
}

/* For the backslash at "*rest", the letter of the escape that it takes; or 0.
 */
static char
take_delimiter(const char **rest)
{
	static const char characters[] = "\"'\\\n\r";
	static const char letters[] = "\"'\\nr";

	if ((*rest)[1] == '\\')
	{
		*rest += 2;
		return '\\';
	}
	for (int i = 0; characters[i] != '\0'; i++)
	{
		if (take_code_point(rest, characters[i]))
			return letters[i];
	}
	return '\0';
}

/*
 * The standard has \u decoded before parsing, where it could end a string or a
 * comment, or change the meaning of a backslash.  Many endpoints decode it
 * later, as we do.
 */
Slice
with_portable_escapes(const StringInfoData *query)
{
	const char *rest = query->data;
	const char *end = rest + query->len;
	const char *backslash;
	StringInfoData text;

	initStringInfo(&text);
	while ((backslash = memchr(rest, '\\', end - rest)) != NULL)
	{
		char letter;

		CHECK_FOR_INTERRUPTS();
		slice_append(&text, slice_make(rest, (int) (backslash - rest) + 1));
		rest = backslash;
		if ((letter = take_delimiter(&rest)) == '\0')
			rest++;
		else if (letter == '\\' && (*rest == 'u' || *rest == 'U'))
			appendStringInfo(&text, "\\\\U%08X", *rest++);
		else
			appendStringInfoChar(&text, letter);
	}
	slice_append(&text, slice_make(rest, (int) (end - rest)));
	return slice_from_buffer(&text);
}
