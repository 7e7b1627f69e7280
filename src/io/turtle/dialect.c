/*
 * dialect.c
 *	  Recognises the syntax that N3 and RDF-star add to Turtle.
 *
 * Neither is read.  They are told from mistakes so that an error can name them,
 * and so that a lenient load does not assert what a formula only quotes.  Such
 * marks also turn up in broken names, as in ex:page?id=1, so their neighbours
 * have a say.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/turtle/dialect.h"

/* How far to look for a closing brace, as a graph block can be of any size. */
#define MAX_FORMULA_BYTES (1024 * 1024)
#define MAX_FORMULA_DEPTH 32

#define OF_N3 " belongs to " DIALECT_N3
#define OF_STAR " belongs to " DIALECT_STAR

/* Whether the text from "start" to "end" is the mark that it looks like. */
typedef bool (*Check)(Window *window, int start, int end);

static int
end_of_token(Window *window, int start)
{
	int c = window_at(window, start);

	if (c == '<')
		return token_iri(window, start).end;
	if (c == '"' || c == '\'')
		return token_string(window, start, token_string_quotes(window, start))
			.end;
	return Max(token_name(window, start).end, start + 1);
}

/* An IRI, a prefixed name or a blank node's label. */
static bool
starts_resource(Window *window, int offset)
{
	Slice name = window_slice(window, offset, token_name(window, offset).end);

	return memchr(name.data, ':', name.length) != NULL ||
		   window_at(window, offset) == '<';
}

static bool
stands_apart(Window *window, int start, int end)
{
	return start == 0 ||
		   token_has_one_of(window, start - 1, " \t\r\n>\"{}()[],;");
}

static bool
is_variable(Window *window, int start, int end)
{
	return stands_apart(window, start, end) &&
		   token_name(window, end).end > end;
}

static bool
is_whole_token(Window *window, int start, int end)
{
	return end_of_token(window, start) == end;
}

static bool
is_reifier(Window *window, int start, int end)
{
	return stands_apart(window, start, end) || starts_resource(window, end);
}

static bool
precedes_string(Window *window, int start, int end)
{
	return token_has_one_of(window, token_next_start(window, end), "\"'");
}

static const struct
{
	const char *text;
	Check check; /* NULL if the text is enough */
	DialectMark mark;
} marks[] = {
	{"<<(", NULL, {FAULT_DIALECT, "a triple term" OF_STAR}},
	{"<<", NULL, {FAULT_DIALECT, "a quoted triple" OF_STAR}},
	{"{|", NULL, {FAULT_DIALECT, "an annotation" OF_STAR}},
	{"~", is_reifier, {FAULT_DIALECT, "a reifier" OF_STAR}},
	{"@version", precedes_string, {FAULT_DIALECT, "@version" OF_STAR}},
	{"VERSION", precedes_string, {FAULT_DIALECT, "VERSION" OF_STAR}},
	{"=>", NULL, {FAULT_DIALECT, "a rule" OF_N3}},
	{"<=", is_whole_token, {FAULT_DIALECT, "a rule" OF_N3}},
	{"=", stands_apart, {FAULT_DIALECT, "\"=\"" OF_N3}},
	{"?", is_variable, {FAULT_DIALECT, "a variable" OF_N3}},
	{"@keywords", NULL, {FAULT_DIALECT, "@keywords" OF_N3}},
	{"@forAll", NULL, {FAULT_QUANTIFIER, "a quantifier" OF_N3}},
	{"@forSome", NULL, {FAULT_QUANTIFIER, "a quantifier" OF_N3}},
};

const DialectMark *
dialect_mark_at(Window *window, int offset)
{
	for (int i = 0; i < lengthof(marks); i++)
	{
		int end = offset + (int) strlen(marks[i].text);

		if (token_has_text(window, offset, marks[i].text) &&
			(marks[i].check == NULL || marks[i].check(window, offset, end)))
			return &marks[i].mark;
	}
	return NULL;
}

bool
dialect_is_version(Window *window, int offset)
{
	return token_has_text(window, offset, "VERSION") &&
		   precedes_string(window, offset, offset + SLICE("VERSION").length);
}

int
dialect_braces_end(Window *window, int start)
{
	int depth = 0;

	for (int offset = start; offset - start < MAX_FORMULA_BYTES;
		 offset = token_next_start(window, end_of_token(window, offset)))
	{
		int c = window_at(window, offset);

		CHECK_FOR_INTERRUPTS();
		depth += (c == '{') - (c == '}');
		if (depth == 0)
			return offset + 1;
		if (c == EOF || depth > MAX_FORMULA_DEPTH)
			break;
	}
	return 0;
}

bool
dialect_ends_object(Window *window, int end)
{
	int next = token_next_start(window, end);

	if (window_at(window, next) == '.')
		return !token_has_one_of(window, next + 1, "0123456789");
	return token_has_one_of(window, next, ";,])");
}

/* No statement of TriG starts so. */
static bool
starts_n3_predicate(Window *window, int offset)
{
	static const char *const words[] = {"a", "has", "is", "<=", "<-"};

	for (int i = 0; i < lengthof(words); i++)
	{
		if (token_has_text(window, offset, words[i]) &&
			is_whole_token(window, offset, offset + (int) strlen(words[i])))
			return true;
	}
	return token_has_one_of(window, offset, "=?!^");
}

/* In TriG, a name or a whole statement follows; here, one term fewer. */
bool
dialect_ends_subject(Window *window, int end)
{
	int predicate = token_next_start(window, end);
	int object;

	if (starts_n3_predicate(window, predicate))
		return true;
	if (!starts_resource(window, predicate) ||
		token_has_text(window, predicate, "<<"))
		return false;
	object = token_next_start(window, end_of_token(window, predicate));
	if (token_has_one_of(window, object, "\"'([?0123456789"))
		return true;
	end = window_at(window, object) == '{' ? dialect_braces_end(window, object)
										   : end_of_token(window, object);
	return end > 0 && dialect_ends_object(window, end);
}
