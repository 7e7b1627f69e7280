/*
 * obo_clauses.c
 *	  The lines of an OBO stanza, taken apart.
 *
 * Published files leave out many of the escapes that the grammar asks for.  So
 * in free text a "!" starts a comment only after white space, and a "{" starts
 * qualifiers only if they are sound and end the line.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/obo/obo_clauses.h"
#include "io/owl/owl_node.h"

#define LINE_END '\n'

typedef struct Cursor
{
	Document *document;
	const char *at;
	const char *end;
} Cursor;

/* LINE_END for any kind of them, and for the end of the stanza. */
static inline char
peek(const Cursor *cursor)
{
	if (cursor->at == cursor->end || *cursor->at == '\r')
		return LINE_END;
	return *cursor->at;
}

static inline bool
is_space(char c)
{
	return c == ' ' || c == '\t';
}

static bool
is_letter(char c)
{
	return !IS_HIGHBIT_SET(c) && isalpha((unsigned char) c);
}

static bool
accept_character(Cursor *cursor, char c)
{
	bool is_there = peek(cursor) == c;

	cursor->at += is_there;
	return is_there;
}

/* Past a backslash and what it escapes, which may be a line end. */
static void
skip_escape(Cursor *cursor)
{
	int left = (int) (cursor->end - cursor->at);

	cursor->at +=
		slice_starts_with(slice_make(cursor->at, left), SLICE("\\\r\n"))
			? 3
			: Min(left, 2);
}

static bool
at_continuation(const Cursor *cursor)
{
	return peek(cursor) == '\\' && cursor->at + 1 < cursor->end &&
		   (cursor->at[1] == '\n' || cursor->at[1] == '\r');
}

static void
skip_space(Cursor *cursor)
{
	for (;;)
	{
		if (is_space(peek(cursor)))
			cursor->at++;
		else if (at_continuation(cursor))
			skip_escape(cursor);
		else
			return;
	}
}

/* To the first of the stops that is not escaped, or to the end of the line. */
static inline void
skip_to(Cursor *cursor, const char *stops)
{
	bool is_stop[PG_UINT8_MAX + 1] = {['\n'] = true, ['\r'] = true};

	for (; *stops != '\0'; stops++)
		is_stop[(unsigned char) *stops] = true;
	while (cursor->at < cursor->end && !is_stop[(unsigned char) *cursor->at])
	{
		if (*cursor->at == '\\')
			skip_escape(cursor);
		else
			cursor->at++;
	}
}

static Slice
unescape(const char *from, const char *end)
{
	char *text;
	char *to;

	if (memchr(from, '\\', end - from) == NULL)
		return slice_make(from, (int) (end - from));
	to = text = palloc(end - from);
	for (; from < end; from++)
	{
		if (*from != '\\' || from + 1 == end)
			*to++ = *from;
		else if (*++from == '\r' || *from == '\n')
			from += *from == '\r' && from + 1 < end && from[1] == '\n';
		else if (*from == 'n')
			*to++ = '\n';
		else if (*from == 't')
			*to++ = '\t';
		else if (*from == 'W')
			*to++ = ' ';
		else
			*to++ = *from;
	}
	return slice_make(text, (int) (to - text));
}

/* From there to the cursor, without the white space at its end. */
static Slice
text_since(const Cursor *cursor, const char *start)
{
	const char *end = cursor->at;

	while (end > start && is_space(end[-1]) &&
		   (end - 1 == start || end[-2] != '\\'))
		end--;
	return unescape(start, end);
}

static Slice
read_until(Cursor *cursor, const char *stops)
{
	const char *start = cursor->at;

	skip_to(cursor, stops);
	return text_since(cursor, start);
}

static bool
fail(OboClause *clause, const char *position, const char *message)
{
	clause->fault = message;
	clause->fault_kind = FAULT_SYNTAX;
	clause->fault_position = position;
	return false;
}

static bool
read_quoted(Cursor *cursor, OboClause *clause, Slice *text)
{
	const char *quote = cursor->at++;

	skip_to(cursor, "\"");
	*text = unescape(quote + 1, cursor->at);
	return accept_character(cursor, '"') ||
		   fail(clause, quote, "string is not closed");
}

/* Before each part of a clause, as there is no limit to their number. */
static void *
allocate_part(Cursor *cursor, Size size)
{
	CHECK_FOR_INTERRUPTS();
	owl_check_memory(cursor->document);
	return palloc0(size);
}

static OboValue *
add_value(Cursor *cursor, OboClause *clause, Slice text)
{
	OboValue *value = allocate_part(cursor, sizeof(OboValue));

	value->text = text;
	clause->values = lappend(clause->values, value);
	return value;
}

static bool
read_quoted_value(Cursor *cursor, OboClause *clause)
{
	OboValue *value = add_value(cursor, clause, SLICE(""));

	value->is_quoted = true;
	return read_quoted(cursor, clause, &value->text);
}

static bool
read_qualifier(Cursor *cursor, OboClause *clause)
{
	OboQualifier *qualifier = allocate_part(cursor, sizeof(OboQualifier));

	qualifier->name = read_until(cursor, "=,{}\" \t");
	skip_space(cursor);
	if (qualifier->name.length == 0 || !accept_character(cursor, '='))
		return fail(clause, cursor->at,
					"expected a qualifier, as in name=\"value\"");
	clause->qualifiers = lappend(clause->qualifiers, qualifier);
	skip_space(cursor);
	if (peek(cursor) == '"')
		return read_quoted(cursor, clause, &qualifier->value);
	qualifier->value = read_until(cursor, ",{}\"");
	return true;
}

/* If there are any.  The commas between them are optional. */
static bool
read_qualifiers(Cursor *cursor, OboClause *clause)
{
	skip_space(cursor);
	if (!accept_character(cursor, '{'))
		return true;
	for (skip_space(cursor); !accept_character(cursor, '}'); skip_space(cursor))
	{
		if (!accept_character(cursor, ',') && !read_qualifier(cursor, clause))
			return false;
	}
	skip_space(cursor);
	return true;
}

static bool
at_end_of_clause(const Cursor *cursor)
{
	return peek(cursor) == '!' || peek(cursor) == LINE_END;
}

static bool
at_last_qualifiers(Cursor cursor)
{
	OboClause trial = {0};

	return read_qualifiers(&cursor, &trial) && trial.qualifiers != NIL &&
		   at_end_of_clause(&cursor);
}

static void
read_free_text(Cursor *cursor, OboClause *clause)
{
	const char *start = cursor->at;

	for (;; cursor->at++)
	{
		skip_to(cursor, clause->tag->meaning == OBO_XREF ? "!{\"" : "!{");
		if (peek(cursor) == '!'
				? is_space(cursor->at[-1])
				: peek(cursor) != '{' || at_last_qualifiers(*cursor))
			break;
	}
	add_value(cursor, clause, text_since(cursor, start));
}

/* A comma within a URL is followed neither by a space nor by "prefix:". */
static bool
at_separating_comma(Cursor cursor)
{
	const char *next = ++cursor.at;

	skip_to(&cursor, ":,]/ \t");
	return cursor.at == next || peek(&cursor) == ':';
}

static bool
read_listed_xref(Cursor *cursor, OboClause *xref)
{
	const char *start = cursor->at;

	for (skip_to(cursor, ",]\"{");
		 peek(cursor) == ',' && !at_separating_comma(*cursor);
		 skip_to(cursor, ",]\"{"))
		cursor->at++;
	add_value(cursor, xref, text_since(cursor, start));
	return (peek(cursor) != '"' || read_quoted_value(cursor, xref)) &&
		   read_qualifiers(cursor, xref);
}

/* If there are any. */
static bool
read_xrefs(Cursor *cursor, OboClause *clause)
{
	const char *bracket = cursor->at;

	if (!accept_character(cursor, '['))
		return true;
	for (skip_space(cursor); !accept_character(cursor, ']'); skip_space(cursor))
	{
		OboClause *xref;

		if (peek(cursor) == LINE_END)
			return fail(clause, bracket, "list of xrefs is not closed");
		if (accept_character(cursor, ','))
			continue;
		xref = allocate_part(cursor, sizeof(OboClause));
		if (!read_listed_xref(cursor, xref))
			return fail(clause, xref->fault_position, xref->fault);
		clause->xrefs = lappend(clause->xrefs, xref);
	}
	return true;
}

/* A comment may follow an id at once, but a URL may have a "!". */
static Slice
read_word(Cursor *cursor, const char *stops)
{
	const char *start = cursor->at;

	skip_to(cursor, stops);
	if (peek(cursor) == '!' && memchr(start, '/', cursor->at - start) != NULL)
		skip_to(cursor, " \t");
	return text_since(cursor, start);
}

static bool
read_words(Cursor *cursor, OboClause *clause)
{
	const char *stops =
		clause->tag->meaning == OBO_SYNONYM ? " \t!{\"[" : " \t!{\"";

	for (; list_length(clause->values) < clause->tag->max_values &&
		   !at_end_of_clause(cursor) && peek(cursor) != '{' &&
		   peek(cursor) != '[';
		 skip_space(cursor))
	{
		if (peek(cursor) != '"')
			add_value(cursor, clause, read_word(cursor, stops));
		else if (!read_quoted_value(cursor, clause))
			return false;
	}
	if (list_length(clause->values) < clause->tag->min_values)
		return fail(clause, cursor->at,
					psprintf("%s lacks a value", clause->tag->name));
	return read_xrefs(cursor, clause);
}

static bool
read_values(Cursor *cursor, OboClause *clause)
{
	skip_space(cursor);
	if (clause->tag->min_values > 0)
		return read_words(cursor, clause);
	read_free_text(cursor, clause);
	return peek(cursor) != '"' || read_quoted_value(cursor, clause);
}

static bool
read_tag(Cursor *cursor, OboClause *clause)
{
	const char *start = cursor->at;

	clause->name = read_until(cursor, ": \t");
	clause->tag = obo_find_tag(clause->name);
	skip_space(cursor);
	return (is_letter(*start) && accept_character(cursor, ':')) ||
		   fail(clause, start, "expected a tag and a colon");
}

/* What the number of values does not show. */
static void
check_values(OboClause *clause, const char *position)
{
	Slice first = obo_value(clause, 0);

	if (clause->tag->meaning == OBO_FLAG && !obo_says(first, "true") &&
		!obo_says(first, "false"))
		fail(clause, position,
			 psprintf("%s is neither true nor false", clause->tag->name));
	else if (clause->tag->meaning == OBO_SYNONYM &&
			 !((OboValue *) linitial(clause->values))->is_quoted)
		fail(clause, position, "synonym is not in quotes");
	else if (clause->tag->meaning == OBO_SYNONYM &&
			 list_length(clause->values) == 3 &&
			 obo_find_scope(obo_value(clause, 1)) == NULL)
		fail(clause, position,
			 "scope of synonym is not EXACT, BROAD, NARROW or RELATED");
}

/* Stops at the comment or the end of the line. */
static OboClause *
read_clause(Cursor *cursor)
{
	OboClause *clause = allocate_part(cursor, sizeof(OboClause));
	const char *start = cursor->at;
	int invalid;

	if (read_tag(cursor, clause) && read_values(cursor, clause) &&
		read_qualifiers(cursor, clause))
	{
		if (at_end_of_clause(cursor))
			check_values(clause, start);
		else
			fail(clause, cursor->at, "expected the end of the line");
	}
	if (clause->fault != NULL)
		skip_to(cursor, "");
	invalid = slice_find_invalid(slice_make(start, (int) (cursor->at - start)));
	if (invalid >= 0)
	{
		fail(clause, start + invalid,
			 "invalid byte sequence for encoding \"UTF8\"");
		clause->fault_kind = FAULT_ENCODING;
	}
	return clause;
}

static void
next_line(Cursor *cursor)
{
	while (peek(cursor) != LINE_END)
		cursor->at++;
	cursor->at += cursor->at < cursor->end;
}

/* False, with the cursor anywhere, unless the line is like "[Term]". */
static bool
read_title(Cursor *cursor, Slice *title)
{
	skip_space(cursor);
	if (!accept_character(cursor, '['))
		return false;
	skip_space(cursor);
	title->data = cursor->at;
	while (is_letter(peek(cursor)))
		cursor->at++;
	title->length = (int) (cursor->at - title->data);
	skip_space(cursor);
	if (title->length == 0 || !accept_character(cursor, ']'))
		return false;
	skip_space(cursor);
	return at_end_of_clause(cursor);
}

bool
obo_starts_stanza(Slice line)
{
	Slice title;

	return read_title(&(Cursor){NULL, line.data, line.data + line.length},
					  &title);
}

static OboStanzaKind
read_kind(Cursor *cursor, Slice *title)
{
	Cursor after = *cursor;

	if (!read_title(&after, title))
		return STANZA_HEADER;
	*cursor = after;
	if (obo_says(*title, "Term"))
		return STANZA_TERM;
	if (obo_says(*title, "Typedef"))
		return STANZA_TYPEDEF;
	return obo_says(*title, "Instance") ? STANZA_INSTANCE : STANZA_UNKNOWN;
}

/*
 * A second id shows that a line like "[Term]" is missing or damaged, and so
 * that the clauses from there on are about something else.
 */
static void
check_places(OboStanza *stanza)
{
	int ids = stanza->kind == STANZA_HEADER;
	ListCell *cell;

	foreach (cell, stanza->clauses)
	{
		OboClause *clause = lfirst(cell);

		ids += clause->tag->meaning == OBO_ID;
		if (clause->fault != NULL)
			continue;
		if (ids > 1)
			fail(clause, clause->name.data,
				 "clause is in no stanza of its id; a line such as [Term] is "
				 "missing");
		else if (clause->tag->meaning >= OBO_FORMAT_VERSION &&
				 stanza->kind != STANZA_HEADER)
			fail(clause, clause->name.data,
				 psprintf("%s belongs in the header", clause->tag->name));
		else if (clause->tag->meaning == OBO_ID)
			stanza->id = clause;
	}
}

OboStanza *
obo_parse_stanza(Document *document, Slice text)
{
	OboStanza *stanza = palloc0(sizeof(OboStanza));
	Cursor *cursor = &(Cursor){document, text.data, text.data + text.length};

	stanza->kind = read_kind(cursor, &stanza->title);
	for (; cursor->at < cursor->end; next_line(cursor))
	{
		skip_space(cursor);
		if (!at_end_of_clause(cursor) && peek(cursor) != '#')
			stanza->clauses = lappend(stanza->clauses, read_clause(cursor));
	}
	check_places(stanza);
	return stanza;
}
