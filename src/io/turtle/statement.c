/*
 * statement.c
 *	  Cuts Turtle and TriG into statements, rewritten so that serd reads them
 *	  rightly.
 *
 * serd 0.30 cannot resume after an error, does not report empty graphs, and
 * recurses without limit; so it is given one statement at a time, and graph
 * blocks and depth are tracked here.  The rewriting steers around its
 * misreadings:
 *
 * - it merges _:b1 with _:B1, and takes the subjects _:base and <graph> for
 *	 keywords, and "true_x:" for a boolean (see NAME_GUARD);
 * - it refuses ill-formed IRIs and tags that the user wants kept (see LIFTED);
 * - it drops the datatype of an integer that touches the final dot;
 * - in a long string, it misses an escape that follows a quote;
 * - it stops at a zero byte, and allows no space before "@" or around "^^".
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/turtle/dialect.h"
#include "io/turtle/line.h"
#include "io/turtle/statement.h"
#include "rdf/iri.h"

#define MAX_NESTING 2000

/* A statement while it is being scanned. */
typedef struct Scan
{
	Scanner *scanner;
	Window *window;
	Statement *statement;
	int depth;			 /* of brackets and parentheses */
	bool after_string;	 /* the last token was one */
	bool glued;			 /* the last token was "^^" */
	bool ends_at_iri;	 /* PREFIX and BASE have no dot */
	bool ends_at_string; /* nor has VERSION */
	bool graph_keyword;
	bool has_formula;
	bool has_open_string; /* so what follows may be its text */
	bool done;
} Scan;

int
scanner_skip_line_end(Scanner *scanner, int offset)
{
	Window *window = &scanner->window;

	if (window_at(window, offset) != '\r')
		scanner->line_end = SLICE("\n");
	else if (window_at(window, offset + 1) == '\n')
		scanner->line_end = SLICE("\r\n");
	else
		scanner->line_end = SLICE("\r");
	return offset + scanner->line_end.length;
}

static int
skip_space(Scanner *scanner, int offset)
{
	for (;;)
	{
		int c = window_at(&scanner->window, offset);

		if (c == '#')
			offset = window_find(&scanner->window, offset, "\r\n");
		else if (c == ' ' || c == '\t')
			offset++;
		else if (c == '\n' || c == '\r')
			offset = scanner_skip_line_end(scanner, offset);
		else
			return offset;
	}
}

void
statement_refuse_as(Statement *statement, FaultKind kind, int offset,
					const char *fault)
{
	if (statement->fault != NULL)
		return;
	statement->fault = fault;
	statement->fault_kind = kind;
	statement->fault_offset = offset;
}

void
statement_refuse(Statement *statement, int offset, const char *fault)
{
	statement_refuse_as(statement, FAULT_SYNTAX, offset, fault);
}

/* Starts a token of the text, which stands for the one at that offset. */
static StringInfo
start_token(Scan *scan, int offset)
{
	Statement *statement = scan->statement;

	if (!scan->glued && statement->text.len > 0)
		appendStringInfoChar(&statement->text, ' ');
	scan->glued = false;
	statement->starts = lappend_int(statement->starts, offset);
	statement->text_starts =
		lappend_int(statement->text_starts, statement->text.len);
	return &statement->text;
}

static Slice
source_of(const Scan *scan, Token token)
{
	return window_slice(scan->window, token.start, token.end);
}

static Token
copy_token(Scan *scan, Token token)
{
	slice_append(start_token(scan, token.start), source_of(scan, token));
	return token;
}

static Token
lift_token(Scan *scan, Token token, const char *opening)
{
	Statement *statement = scan->statement;
	Token *lifted = palloc(sizeof(Token));

	*lifted = token;
	appendStringInfo(start_token(scan, token.start), "%s%d>", opening,
					 list_length(statement->lifted));
	statement->lifted = lappend(statement->lifted, lifted);
	return token;
}

static Token
scan_iri(Scan *scan, int start)
{
	Token token = token_iri(scan->window, start);
	Slice iri;

	scan->done = scan->ends_at_iri;
	if (token.fault != NULL)
		return token;
	iri = window_slice(scan->window, start + 1, token.end - 1);
	if (iri_is_absolute(iri) && iri_fault(iri) == NULL &&
		!slice_starts_with(iri, SLICE(LIFTED)))
		return copy_token(scan, token);
	return lift_token(scan, token, "<" LIFTED_IRI);
}

/*
 * The line ends in a long string that are the document's own become LF, so
 * that a file says the same after a trip through Windows.
 */
static void
append_string_body(StringInfo text, Slice body, Slice line_end)
{
	for (int i = 0; i < body.length; i++)
	{
		char c = body.data[i];

		if (c == '\\')
			appendBinaryStringInfo(text, body.data + i++, 2);
		else if (c == line_end.data[0] &&
				 slice_starts_with(slice_make(body.data + i, body.length - i),
								   line_end))
		{
			appendStringInfoString(text, "\\n");
			i += line_end.length - 1;
		}
		else if (c == '"' || c == '\n' || c == '\r' || c == '\0')
			appendStringInfo(text, "\\u%04X", c);
		else
			appendStringInfoCharMacro(text, c);
		if (unlikely(i % 65536 == 0))
			CHECK_FOR_INTERRUPTS();
	}
}

/* Every string is rewritten as a short one. */
static Token
scan_string(Scan *scan, int start)
{
	Window *window = scan->window;
	int quotes = token_string_quotes(window, start);
	bool is_long = quotes > 1;
	Token token = token_string(window, start, quotes);
	StringInfo text;

	scan->done = scan->ends_at_string;
	scan->has_open_string |= token.unclosed;
	if (token.fault != NULL)
		return token;
	if (is_long && scan->scanner->line_end.length == 0)
		scanner_skip_line_end(scan->scanner,
							  window_find(window, token.end, "\r\n"));
	text = start_token(scan, start);
	appendStringInfoChar(text, '"');
	append_string_body(text,
					   window_slice(window, start + quotes, token.end - quotes),
					   is_long ? scan->scanner->line_end : SLICE("\n"));
	appendStringInfoChar(text, '"');
	return token;
}

/* A language tag, or the keyword of a directive. */
static Token
scan_at_sign(Scan *scan, int start)
{
	Token token;

	if (scan->after_string)
	{
		token = token_language_tag(scan->window, start);
		scan->glued = true;
		if (language_tag_is_valid(
				window_slice(scan->window, start + 1, token.end)))
			return copy_token(scan, token);
		return lift_token(scan, token, "^^<" LIFTED_TAG);
	}
	token = (Token){start, start + 1};
	while (window_at(scan->window, token.end) >= 'a' &&
		   window_at(scan->window, token.end) <= 'z')
		token.end++;
	if (start != scan->statement->start)
		statement_refuse(scan->statement, start,
						 "unexpected \"@\"; is a \".\" missing before it?");
	else if (!slice_equal(source_of(scan, token), SLICE("@prefix")) &&
			 !slice_equal(source_of(scan, token), SLICE("@base")))
		statement_refuse(scan->statement, start,
						 "expected \"@prefix\" or \"@base\"");
	scan->statement->kind = STATEMENT_DIRECTIVE;
	return copy_token(scan, token);
}

static Token
scan_blank_label(Scan *scan, int start)
{
	Token token = token_blank_label(scan->window, start);
	StringInfo text = start_token(scan, start);

	appendStringInfoString(text, "_:");
	appendStringInfoChar(text, NAME_GUARD);
	if (token.fault == NULL)
		slice_append(text, token_value(scan->window, &token, 2, 0));
	return token;
}

static bool
is_keyword(Slice word, const char *keyword)
{
	return word.length == strlen(keyword) &&
		   pg_strncasecmp(word.data, keyword, word.length) == 0;
}

static Token
scan_keyword(Scan *scan, Token token)
{
	Slice word = source_of(scan, token);
	bool first = token.start == scan->statement->start;

	if (first && is_keyword(word, "GRAPH"))
	{
		scan->graph_keyword = true;
		return token;
	}
	if (first && (is_keyword(word, "PREFIX") || is_keyword(word, "BASE")))
	{
		scan->statement->kind = STATEMENT_DIRECTIVE;
		scan->ends_at_iri = true;
	}
	else if (first || !(slice_equal(word, SLICE("a")) ||
						slice_equal(word, SLICE("true")) ||
						slice_equal(word, SLICE("false"))))
		statement_refuse(scan->statement, token.start,
						 psprintf("unexpected %s", document_quote(word)));
	if (first)
		scan->ends_at_string = dialect_is_version(scan->window, token.start);
	return copy_token(scan, token);
}

static Token
scan_name(Scan *scan, int start)
{
	Token token = token_name(scan->window, start);
	Slice name;
	StringInfo text;

	token.end = Max(token.end, start + 1);
	name = source_of(scan, token);
	if (memchr(name.data, ':', name.length) == NULL)
		return scan_keyword(scan, token);
	text = start_token(scan, start);
	if (name.data[0] == NAME_GUARD || slice_starts_with(name, SLICE("true")) ||
		slice_starts_with(name, SLICE("false")))
		appendStringInfoChar(text, NAME_GUARD);
	slice_append(text, name);
	return token;
}

static Token
scan_punctuation(Scan *scan, int start, int c)
{
	if (c == ']' || c == ')')
		scan->depth = Max(scan->depth - 1, 0);
	else if ((c == '[' || c == '(') && ++scan->depth > MAX_NESTING)
		document_fail(scan->scanner->document, ERRCODE_STATEMENT_TOO_COMPLEX,
					  window_place(scan->window, start),
					  "nested more than " CppAsString2(MAX_NESTING) " deep",
					  NULL);
	scan->done = c == '.';
	return copy_token(scan, (Token){start, start + 1});
}

static Token
scan_datatype_mark(Scan *scan, int start)
{
	Token token;

	scan->glued = true;
	token = copy_token(scan, (Token){start, start + 2});
	scan->glued = true;
	return token;
}

/* What came before the brace must be one term, or nothing. */
static Token
scan_graph_start(Scan *scan, int start)
{
	Statement *statement = scan->statement;
	const char *name = statement->text.data;

	if (*name == '\0'
			? scan->graph_keyword
			: list_length(statement->starts) > 1 && strcmp(name, "[ ]") != 0)
		statement_refuse(scan->statement, start,
						 "expected one graph name before \"{\"");
	if (*name != '\0')
		appendStringInfoString(start_token(scan, start), "a <x:graph> .");
	statement->kind = STATEMENT_GRAPH_START;
	scan->done = true;
	return (Token){start, start + 1};
}

/* The end of the formula or annotation that a brace opens; 0 for a block. */
static int
formula_end(const Scan *scan, int start)
{
	const Statement *statement = scan->statement;
	bool is_first = start == statement->start;
	bool has_name =
		scan->depth == 0 && (list_length(statement->starts) == 1 ||
							 strcmp(statement->text.data, "[ ]") == 0);
	int end;

	if (window_at(scan->window, start + 1) == '|')
		return Max(dialect_braces_end(scan->window, start), start + 2);
	if (scan->graph_keyword || (has_name && !scan->has_formula))
		return 0;
	end = dialect_braces_end(scan->window, start);
	if (end == 0 || scan->has_formula || scan->depth > 0)
		return end;
	if (is_first)
		return dialect_ends_subject(scan->window, end) ? end : 0;
	return dialect_ends_object(scan->window, end) ? end : 0;
}

/* A formula is one token, so that its triples go with its statement. */
static Token
scan_brace(Scan *scan, int start)
{
	int end = formula_end(scan, start);

	if (end == 0)
		return scan_graph_start(scan, start);
	scan->has_formula |= window_at(scan->window, start + 1) != '|';
	statement_refuse_as(scan->statement, FAULT_DIALECT, start,
						"a formula in braces belongs to " DIALECT_N3);
	return (Token){start, end};
}

/* The last statement of a block needs no dot, and leaves the brace unread. */
static Token
scan_graph_end(Scan *scan, int start)
{
	scan->done = true;
	if (start == scan->statement->start)
	{
		scan->statement->kind = STATEMENT_GRAPH_END;
		return (Token){start, start + 1};
	}
	if (scan->has_open_string && scan->scanner->in_graph)
	{
		scan->statement->lacks_brace = true;
		return (Token){start, start + 1};
	}
	appendStringInfoChar(start_token(scan, start), '.');
	return (Token){start, start};
}

static Token
scan_token(Scan *scan, int start)
{
	int c = window_at(scan->window, start);
	int next = window_at(scan->window, start + 1);

	if (c == '<')
		return scan_iri(scan, start);
	if (c == '"' || c == '\'')
		return scan_string(scan, start);
	if (c == '@')
		return scan_at_sign(scan, start);
	if (c == '_')
		return scan_blank_label(scan, start);
	if (c == '^' && next == '^' && scan->after_string)
		return scan_datatype_mark(scan, start);
	if (isdigit(c) || c == '+' || c == '-' || (c == '.' && isdigit(next)))
		return copy_token(scan, token_number(scan->window, start));
	if (c != '\0' && strchr(".,;[]()", c) != NULL)
		return scan_punctuation(scan, start, c);
	if (c == '{')
		return scan_brace(scan, start);
	if (c == '}' && (scan->scanner->in_graph || scan->scanner->lost_blocks > 0))
		return scan_graph_end(scan, start);
	return scan_name(scan, start);
}

/* An unclosed string or IRI has taken the rest of its line, dot and all. */
static bool
swallowed_the_dot(const Scan *scan, Token token)
{
	const char *bytes = scan->window->bytes.data;
	int last = token.end - 1;

	while (last > token.start && (bytes[last] == ' ' || bytes[last] == '\t'))
		last--;
	return bytes[last] == '.';
}

/*
 * Or the brace that closes the block, or that follows a graph's name.  One
 * within a word, as in <page/{id, is taken for part of the IRI.
 */
static bool
swallowed_a_brace(const Scan *scan, Token token)
{
	Slice text = source_of(scan, token);
	int depth = 0;

	for (int i = 0; i < text.length && depth >= 0; i++)
		depth += (text.data[i] == '{') - (text.data[i] == '}');
	if (scan->scanner->in_graph)
		return depth < 0;
	return depth > 0 && text.data[0] == '<' && scan->statement->starts == NIL &&
		   (text.data[text.length - 1] == '{' ||
			memmem(text.data, text.length, " {", 2) != NULL);
}

/*
 * A line that is a whole statement by itself cannot continue another.  Ending
 * that one here keeps a missing dot from costing two statements.
 */
static bool
is_cut_off(Scan *scan, int offset)
{
	int before = window_at(scan->window, offset - 1);
	Line line;

	if (window_at(scan->window, offset) == EOF)
		return true;
	return (before == '\n' || before == '\r') &&
		   line_match(scan->window, offset, QUAD_WIDTH, &line);
}

static void
take_token(Scan *scan, int start)
{
	int first = window_at(scan->window, start);
	Token token = scan_token(scan, start);

	scan->statement->end = token.end;
	scan->after_string = first == '"' || first == '\'';
	if (token.fault != NULL)
	{
		statement_refuse(scan->statement, token.fault_offset, token.fault);
		scan->done |= swallowed_the_dot(scan, token);
	}
	if (token.unclosed && swallowed_a_brace(scan, token))
		scan->done = scan->statement->lacks_brace = true;
}

Statement *
statement_scan(Scanner *scanner, int start)
{
	Statement *statement = palloc0(sizeof(Statement));
	Scan scan = {scanner, &scanner->window, statement};

	statement->start = start;
	initStringInfo(&statement->text);
	for (take_token(&scan, start); !scan.done; take_token(&scan, start))
	{
		start = skip_space(scanner, statement->end);
		if (is_cut_off(&scan, start))
		{
			statement_refuse(statement, statement->end,
							 "statement does not end with \".\"");
			break;
		}
	}
	if (scan.graph_keyword && statement->kind != STATEMENT_GRAPH_START)
	{
		/* Prose that a broken string lets out can start with the word, too. */
		statement->lacks_brace |=
			statement->fault == NULL && list_length(statement->starts) > 1;
		statement_refuse(statement, statement->start, "GRAPH has no block");
	}
	return statement;
}

int
statement_source_offset(const Statement *statement, int offset)
{
	int token = list_length(statement->starts) - 1;

	while (token > 0 && list_nth_int(statement->text_starts, token) > offset)
		token--;
	return list_nth_int(statement->starts, token);
}
