/*
 * functional_tokens.c
 *	  The tokens of OWL 2 functional syntax.
 *
 * Names are as the OWL API reads them: all up to a delimiter, "#" included.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/owl/functional_tokens.h"

#define DELIMITERS " \t\r\n()<>\"=@^"

static void
note_line_end(FunctionalScanner *scanner, int offset)
{
	scanner->starts_line = true;
	if (scanner->line_end != NULL)
		return;
	if (window_at(&scanner->window, offset) == '\n')
		scanner->line_end = "\n";
	else
		scanner->line_end =
			window_at(&scanner->window, offset + 1) == '\n' ? "\r\n" : "\r";
}

/* Comments count as white space. */
static int
skip_space(FunctionalScanner *scanner, int offset)
{
	for (;; offset++)
	{
		int c = window_at(&scanner->window, offset);

		if (c == '#')
			offset = window_find(&scanner->window, offset, "\r\n") - 1;
		else if (c == '\r' || c == '\n')
			note_line_end(scanner, offset);
		else if (c != ' ' && c != '\t')
			return offset;
	}
}

/* The token ends with the next of the stops, if that is the right one. */
static FunctionalToken
scan_enclosed(FunctionalScanner *scanner, FunctionalToken token,
			  const char *stops)
{
	Window *window = &scanner->window;
	int end = window_find(window, scanner->end, stops);

	while (window_at(window, end) == '\\')
		end = window_find(window, end + 2, stops);
	scanner->end = end;
	if (window_at(window, end) != stops[0])
		return FUNCTIONAL_UNCLOSED;
	scanner->end++;
	return token;
}

static FunctionalToken
scan_word(FunctionalScanner *scanner)
{
	Window *window = &scanner->window;
	Slice word;

	scanner->end = window_find(window, scanner->end, DELIMITERS);
	while (window_at(window, scanner->end - 1) == '\\' &&
		   window_at(window, scanner->end) > ' ')
		scanner->end = window_find(window, scanner->end + 1, DELIMITERS);
	word = window_slice(window, scanner->start, scanner->end);
	if (word.data[0] == '@')
		return FUNCTIONAL_LANGUAGE;
	return memchr(word.data, ':', word.length) != NULL ? FUNCTIONAL_NAME
													   : FUNCTIONAL_WORD;
}

static FunctionalToken
scan_token(FunctionalScanner *scanner)
{
	scanner->end = scanner->start + 1;
	switch (window_at(&scanner->window, scanner->start))
	{
		case EOF:
			scanner->end = scanner->start;
			return FUNCTIONAL_END;
		case '(':
			return FUNCTIONAL_OPEN;
		case ')':
			return FUNCTIONAL_CLOSE;
		case '=':
			return FUNCTIONAL_EQUALS;
		case '>':
			return FUNCTIONAL_STRAY;
		case '^':
			if (window_at(&scanner->window, scanner->end) != '^')
				return FUNCTIONAL_STRAY;
			scanner->end++;
			return FUNCTIONAL_CARETS;
		case '<':
			return scan_enclosed(scanner, FUNCTIONAL_IRI, "><\r\n");
		case '"':
			return scan_enclosed(scanner, FUNCTIONAL_STRING, "\"\\");
		default:
			return scan_word(scanner);
	}
}

void
functional_advance(FunctionalScanner *scanner)
{
	CHECK_FOR_INTERRUPTS();
	scanner->starts_line = false;
	scanner->start = skip_space(scanner, scanner->end);
	scanner->token = scan_token(scanner);
	if (window_find_invalid(&scanner->window, scanner->start, scanner->end) >=
		0)
		scanner->token = FUNCTIONAL_NOT_UTF8;
}

void
functional_scanner_init(FunctionalScanner *scanner, Input *input)
{
	*scanner = (FunctionalScanner){0};
	window_init(&scanner->window, input);
	functional_advance(scanner);
}

void
functional_release(FunctionalScanner *scanner)
{
	int length = scanner->end - scanner->start;

	scanner->start = window_release(&scanner->window, scanner->start);
	scanner->end = scanner->start + length;
}

/*
 * In a string only a quote and a backslash can be escaped, and any other
 * backslash stands for itself.  The document's own kind of line end is read as
 * LF, so that converting a file does not change its triples.
 */
static Slice
unescape(const FunctionalScanner *scanner, Slice text)
{
	const char *line_end = scanner->line_end != NULL ? scanner->line_end : "\n";
	char *value = (char *) slice_copy(text).data;
	char *to = value;

	for (const char *from = value; from < value + text.length; from++)
	{
		if (*from == '\r' && strncmp(from, line_end, strlen(line_end)) == 0)
		{
			from += strlen(line_end) - 1;
			*to++ = '\n';
			continue;
		}
		if (*from == '\\' && from + 1 < value + text.length &&
			(scanner->token == FUNCTIONAL_NAME || from[1] == '"' ||
			 from[1] == '\\'))
			from++;
		*to++ = *from;
	}
	return slice_make(value, (int) (to - value));
}

Slice
functional_value(const FunctionalScanner *scanner)
{
	FunctionalToken token = scanner->token;
	bool is_enclosed = token == FUNCTIONAL_IRI || token == FUNCTIONAL_STRING;
	Slice text = window_slice(&scanner->window,
							  scanner->start +
								  (is_enclosed || token == FUNCTIONAL_LANGUAGE),
							  scanner->end - is_enclosed);

	if (token == FUNCTIONAL_STRING || token == FUNCTIONAL_NAME)
		return unescape(scanner, text);
	return slice_copy(text);
}
