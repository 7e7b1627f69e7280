/*
 * turtle.c
 *	  Reads Turtle, TriG, N-Triples and N-Quads, a statement at a time.
 *
 * The four can agree for any number of lines, so a format that was not named
 * is settled by the first statement that tells: a quad, or Turtle's syntax.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/turtle/dialect.h"
#include "io/turtle/grammar.h"
#include "io/turtle/line.h"
#include "io/turtle/turtle.h"

#define BYTE_ORDER_MARK SLICE("\xEF\xBB\xBF")

typedef struct Reader
{
	Document *document;
	Scanner scanner;
	Grammar *grammar;
	bool detecting; /* the format was not named */
	int start;		/* of the statement being read, in the window */
	int end;
	const ReadTerm *graph; /* of the open block; NULL if it has no name */
	ReadTerm graph_name;
	bool graph_is_empty;
	MemoryContext graph_context;
} Reader;

/* For triples of which a fault has left unclear what graph they are in. */
static const ReadTerm unknown_graph = {.fate = FATE_SKIPPED};

/* Text that is a copy is looked for in the statement. */
static Place
locate(void *argument, Slice text)
{
	Reader *reader = argument;
	const Window *window = &reader->scanner.window;
	const char *bytes = window->bytes.data;
	const char *found = text.data;

	if ((uintptr_t) found - (uintptr_t) bytes > window->bytes.len)
		found = memmem(bytes + reader->start, reader->end - reader->start,
					   text.data, text.length);
	return window_place(window, found ? (int) (found - bytes) : reader->start);
}

static void
reject(Reader *reader, FaultKind kind, int offset, const char *message)
{
	document_reject(reader->document, kind,
					window_slice(&reader->scanner.window, offset, offset),
					message);
}

/* Takes a range as the next statement, and rejects it unless it is UTF-8. */
static bool
claim(Reader *reader, int start, int end)
{
	const Window *window = &reader->scanner.window;
	int invalid = window_find_invalid(window, start, end);

	reader->start = start;
	reader->end = end;
	if (invalid >= 0)
		reject(reader, FAULT_ENCODING, invalid,
			   psprintf("byte 0x%02X is not valid in the encoding UTF-8",
						(unsigned char) window->bytes.data[invalid]));
	return invalid < 0;
}

/* Whether the statement would do, had its format not been named. */
static bool
is_of_other_format(Reader *reader)
{
	Window *window = &reader->scanner.window;
	Format format = reader->document->format;
	Line line;

	if (reader->detecting)
		return false;
	if (line_match(window, reader->start, QUAD_WIDTH, &line))
		return line.width == QUAD_WIDTH;
	return format_is_line_based(format) &&
		   (window_at(window, reader->end - 1) == '{' ||
			format_starts_with_directive(
				window_slice(window, reader->start, reader->end)));
}

/* Looks for a cause that says more than the message. */
static void
reject_syntax(Reader *reader, FaultKind kind, int offset, const char *message)
{
	const DialectMark *mark = dialect_mark_at(&reader->scanner.window, offset);

	if (mark != NULL)
		reject(reader, mark->kind, offset, mark->message);
	else if (kind == FAULT_SYNTAX && is_of_other_format(reader))
		reject(reader, FAULT_OTHER_FORMAT, offset, message);
	else
		reject(reader, kind, offset, message);
}

/*
 * In N-Triples and N-Quads a relative IRI is a mistake, which the file's URL
 * would turn into a path of the server.  So that serves only known Turtle.
 */
static Slice
base_of_line(const Document *document)
{
	Format format = document->format != FORMAT_SOME_TEXT ? document->format
														 : document->suggested;

	if (!document->base_is_file || format == FORMAT_TURTLE ||
		format == FORMAT_TRIG)
		return document->base;
	return SLICE("");
}

/* Returns false if the statement is left to the grammar of Turtle. */
static bool
read_line(Reader *reader, int start)
{
	Document *document = reader->document;
	Window *window = &reader->scanner.window;
	Format format = document->format;
	bool may_be_quad = format == FORMAT_NQUADS || format == FORMAT_SOME_TEXT;
	Line line;

	if (line_match(window, start, may_be_quad ? 4 : 3, &line))
	{
		if (line.width == QUAD_WIDTH)
			document->format = FORMAT_NQUADS;
		if (claim(reader, start, line.end))
			line_add(document, window, &line, base_of_line(document),
					 reader->graph);
		return true;
	}
	if (format_is_line_based(format) &&
		claim(reader, start, window_find(window, start, "\r\n")))
		reject_syntax(reader, FAULT_SYNTAX, line.fault_offset, line.fault);
	return format_is_line_based(format);
}

/* If the name is at fault, the block's triples must go into no graph. */
static void
open_graph(Reader *reader, Statement *statement)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->graph_context);

	if (reader->detecting)
		reader->document->format = FORMAT_TRIG;
	if (reader->document->format != FORMAT_TRIG)
		statement_refuse_as(statement, FAULT_OTHER_FORMAT, statement->start,
							"graph blocks need the format trig");
	if (reader->scanner.in_graph)
	{
		statement_refuse(statement, statement->start,
						 "graph blocks cannot be nested");
		reader->scanner.lost_blocks++;
	}
	if (statement->fault == NULL && statement->text.len > 0)
		reader->graph_name =
			grammar_read_graph_name(reader->grammar, statement);
	if (statement->fault != NULL)
		reader->graph_name.fate = FATE_SKIPPED;
	if (statement->fault != NULL || statement->text.len > 0)
		reader->graph = &reader->graph_name;
	else
		reader->graph = NULL;
	reader->scanner.in_graph = true;
	MemoryContextSwitchTo(caller);
}

static void
close_graph(Reader *reader)
{
	if (reader->graph != NULL && reader->graph_is_empty)
		document_add_graph(reader->document, *reader->graph);
	if (!reader->scanner.in_graph)
		reader->scanner.lost_blocks--;
	reader->graph = reader->scanner.lost_blocks > 0 ? &unknown_graph : NULL;
	reader->scanner.in_graph = false;
	MemoryContextReset(reader->graph_context);
}

/* Until a spare "}" turns up, only triples in a block of their own are safe. */
static void
lose_track_of_graph(Reader *reader)
{
	reader->scanner.lost_blocks++;
	reader->scanner.in_graph = false;
	reader->graph = &unknown_graph;
}

static void
read_statement(Reader *reader, int start)
{
	Document *document = reader->document;
	Statement *statement = statement_scan(&reader->scanner, start);
	bool is_utf8 = claim(reader, start, statement->end);

	if (!is_utf8)
		statement_refuse(statement, statement->start, "not UTF-8");
	if (statement->kind == STATEMENT_DIRECTIVE && reader->scanner.in_graph)
		statement_refuse(statement, statement->start,
						 "a directive cannot be inside a graph block");

	if (statement->kind == STATEMENT_GRAPH_START)
		open_graph(reader, statement);
	else if (statement->kind == STATEMENT_GRAPH_END)
		close_graph(reader);
	else if (statement->fault == NULL)
		grammar_read(reader->grammar, statement, reader->graph);
	reader->graph_is_empty = statement->kind == STATEMENT_GRAPH_START;

	if (statement->fault != NULL && is_utf8)
		reject_syntax(reader, statement->fault_kind, statement->fault_offset,
					  statement->fault);
	if (statement->fault != NULL)
		grammar_forget(reader->grammar, &reader->scanner.window, statement);
	if (statement->lacks_brace)
		lose_track_of_graph(reader);
	if (statement->fault == NULL && document->format == FORMAT_SOME_TEXT)
		document->format = FORMAT_TURTLE;
}

/* Concatenated files may each have brought a byte-order mark. */
static bool
at_byte_order_mark(Window *window, int offset)
{
	int end = offset + BYTE_ORDER_MARK.length;

	return window_at(window, end - 1) != EOF &&
		   slice_equal(window_slice(window, offset, end), BYTE_ORDER_MARK);
}

/* Reads a statement, a comment or white space; false at the end. */
static bool
read_next(Reader *reader)
{
	Window *window = &reader->scanner.window;
	int start = window_release(window, reader->end);
	int c = window_at(window, start);

	if (c == '#')
		claim(reader, start, window_find(window, start, "\r\n"));
	else if (c == '\n' || c == '\r')
		reader->end = scanner_skip_line_end(&reader->scanner, start);
	else if (c == ' ' || c == '\t')
		reader->end = start + 1;
	else if (at_byte_order_mark(window, start))
		reader->end = start + BYTE_ORDER_MARK.length;
	else if (c == EOF)
		return false;
	else if (read_line(reader, start))
		reader->graph_is_empty = false;
	else
		read_statement(reader, start);
	return true;
}

void
turtle_read_document(Document *document)
{
	Reader *reader = palloc0(sizeof(Reader));
	MemoryContext statement_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache statement", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;

	reader->document = reader->scanner.document = document;
	window_init(&reader->scanner.window, document->input);
	reader->grammar = grammar_create(document, &reader->scanner.window);
	reader->detecting = document->format == FORMAT_SOME_TEXT;
	reader->graph_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache graph name", ALLOCSET_SMALL_SIZES);
	document->locate = locate;
	document->reader = reader;

	caller = MemoryContextSwitchTo(statement_context);
	while (read_next(reader))
		MemoryContextReset(statement_context);
	if (reader->scanner.in_graph)
		reject(reader, FAULT_SYNTAX, reader->end,
			   "graph block has no closing \"}\"");
	MemoryContextSwitchTo(caller);
}
