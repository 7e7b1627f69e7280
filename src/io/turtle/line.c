/*
 * line.c
 *	  Statements in the one-line form of N-Triples and N-Quads.
 *
 * The largest files are in this form, and it has no grammar beyond its tokens.
 * Taking terms straight from the window is several times as fast as having
 * serd copy them byte by byte.
 */
#include "postgres.h"

#include "io/turtle/line.h"

static bool
fail(Line *line, int offset, const char *fault)
{
	line->fault = fault;
	line->fault_offset = offset;
	return false;
}

/* Moves the line's end past blanks, and returns the byte there. */
static int
next_byte(Window *window, Line *line)
{
	int c;

	while ((c = window_at(window, line->end)) == ' ' || c == '\t')
		line->end++;
	return c;
}

static bool
take(Line *line, Token *destination, Token token)
{
	*destination = token;
	line->end = token.end;
	return token.fault == NULL || fail(line, token.fault_offset, token.fault);
}

static bool
match_qualifier(Window *window, Line *line)
{
	int c = next_byte(window, line);

	if (c == '@')
		return take(line, &line->qualifier,
					token_language_tag(window, line->end));
	if (c != '^' || window_at(window, line->end + 1) != '^')
		return true;
	line->end += 2;
	if (next_byte(window, line) != '<')
		return fail(line, line->end, "expected a datatype IRI");
	return take(line, &line->qualifier, token_iri(window, line->end));
}

static bool
match_term(Window *window, Line *line, QuadPosition position)
{
	static const char *const expectations[] = {
		[QUAD_SUBJECT] = "expected an IRI or a blank node",
		[QUAD_PREDICATE] = "expected an IRI",
		[QUAD_OBJECT] = "expected an IRI, a blank node or a literal",
		[QUAD_GRAPH] = "expected a graph name or \".\""};
	Token *term = &line->terms[position];
	int c = next_byte(window, line);

	if (c == '<')
		return take(line, term, token_iri(window, line->end));
	if (c == '_' && position != QUAD_PREDICATE)
		return take(line, term, token_blank_label(window, line->end));
	if (c == '"' && position == QUAD_OBJECT)
		return take(line, term, token_string(window, line->end, 1)) &&
			   match_qualifier(window, line);
	return fail(line, line->end, expectations[position]);
}

bool
line_match(Window *window, int start, int max_width, Line *line)
{
	int c;

	line->end = start;
	line->qualifier = (Token){0};
	for (line->width = 0; line->width < max_width; line->width++)
	{
		if (line->width == QUAD_GRAPH && next_byte(window, line) == '.')
			break;
		if (!match_term(window, line, line->width))
			return false;
	}
	if (next_byte(window, line) != '.')
		return fail(line, line->end, "expected \".\"");
	line->end++;
	c = next_byte(window, line);
	return c == '\n' || c == '\r' || c == '#' || c == EOF ||
		   fail(line, line->end, "expected the end of the line");
}

static ReadTerm
resource_of(Document *document, const Window *window, const Token *token,
			Slice base)
{
	if (window->bytes.data[token->start] == '_')
		return document_labelled_blank(document,
									   token_value(window, token, 2, 0));
	return document_iri(document, base, token_value(window, token, 1, 1));
}

static ReadTerm
term_of(Document *document, const Window *window, const Line *line,
		QuadPosition position, Slice base)
{
	const Token *token = &line->terms[position];
	const Token *qualifier = &line->qualifier;
	Slice lexical;

	if (window->bytes.data[token->start] != '"')
		return resource_of(document, window, token, base);
	lexical = token_value(window, token, 1, 1);
	if (qualifier->end == qualifier->start)
		return sound_term(term_literal(lexical, DATATYPE_STRING));
	if (window->bytes.data[qualifier->start] == '@')
		return document_lang_literal(document, lexical,
									 token_value(window, qualifier, 1, 0));
	return read_typed_literal(lexical,
							  resource_of(document, window, qualifier, base));
}

void
line_add(Document *document, const Window *window, const Line *line, Slice base,
		 const ReadTerm *graph)
{
	ReadTerm terms[QUAD_WIDTH] = {0};

	for (int position = 0; position < line->width; position++)
		terms[position] = term_of(document, window, line, position, base);
	document_add(document, terms[QUAD_SUBJECT], terms[QUAD_PREDICATE],
				 terms[QUAD_OBJECT],
				 line->width == QUAD_WIDTH ? &terms[QUAD_GRAPH] : graph);
}
