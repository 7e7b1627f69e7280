/*
 * json_solutions.c
 *	  Reads the SPARQL 1.1 Query Results JSON Format.
 *
 * The tokens come from the server's lexer.  Strings are decoded here, since the
 * server refuses \u0000, which a literal may hold.
 */
#include "postgres.h"

#include "common/jsonapi.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/json_string.h"
#include "io/remote/solutions.h"

typedef struct JsonReader
{
	JsonLexContext *lexer; /* at the first token that is not yet taken */
	Solutions *solutions;
	MemoryContext row_context;
	bool has_bindings;
} JsonReader;

/* Takes the value of an object's member. */
typedef void (*MemberReader)(JsonReader *reader, Slice name, void *argument);

static void fail(const JsonReader *reader, const char *problem)
	pg_attribute_noreturn();

static void
fail(const JsonReader *reader, const char *problem)
{
	if (reader->lexer->token_type == JSON_TOKEN_END)
		problem = "it ends too early";
	ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
					errmsg("invalid JSON results at line %d: %s",
						   reader->lexer->line_number, problem)));
}

static void
advance(JsonReader *reader)
{
	JsonLexContext *lexer = reader->lexer;

	CHECK_FOR_INTERRUPTS();
	if (json_lex(lexer) == JSON_SUCCESS)
		return;
	fail(reader, lexer->token_terminator == lexer->input + lexer->input_length
					 ? "it ends too early"
					 : "a token is malformed");
}

static bool
skip_token(JsonReader *reader, JsonTokenType type)
{
	if (reader->lexer->token_type != type)
		return false;
	advance(reader);
	return true;
}

static void
expect(JsonReader *reader, JsonTokenType type, const char *what)
{
	if (!skip_token(reader, type))
		fail(reader, psprintf("expected %s", what));
}

static Slice
take_string(JsonReader *reader)
{
	const char *start = reader->lexer->token_start;
	const char *end = reader->lexer->token_terminator;
	const char *fault = NULL;
	Slice text;

	if (reader->lexer->token_type != JSON_TOKEN_STRING)
		fail(reader, "expected a string");
	text = slice_make(start + 1, (int) (end - start) - 2);
	if (memchr(text.data, '\\', text.length) != NULL)
		fault = json_unescape(slice_make(start, (int) (end - start)), &text);
	if (fault != NULL)
		fail(reader, fault[1] == 'u' ? "a string has half of a surrogate pair"
									 : "a string has an invalid escape");
	advance(reader);
	return text;
}

static void
read_object(JsonReader *reader, MemberReader read_member, void *argument)
{
	expect(reader, JSON_TOKEN_OBJECT_START, "an object");
	if (skip_token(reader, JSON_TOKEN_OBJECT_END))
		return;
	do
	{
		Slice name = take_string(reader);

		expect(reader, JSON_TOKEN_COLON, "\":\"");
		read_member(reader, name, argument);
	} while (skip_token(reader, JSON_TOKEN_COMMA));
	expect(reader, JSON_TOKEN_OBJECT_END, "\",\" or \"}\"");
}

static void
read_array(JsonReader *reader, void (*read_element)(JsonReader *reader))
{
	expect(reader, JSON_TOKEN_ARRAY_START, "an array");
	if (skip_token(reader, JSON_TOKEN_ARRAY_END))
		return;
	do
		read_element(reader);
	while (skip_token(reader, JSON_TOKEN_COMMA));
	expect(reader, JSON_TOKEN_ARRAY_END, "\",\" or \"]\"");
}

static void skip_value(JsonReader *reader);

static void
skip_member(JsonReader *reader, Slice name, void *argument)
{
	skip_value(reader);
}

static void
skip_value(JsonReader *reader)
{
	check_stack_depth();
	if (reader->lexer->token_type == JSON_TOKEN_OBJECT_START)
		read_object(reader, skip_member, NULL);
	else if (reader->lexer->token_type == JSON_TOKEN_ARRAY_START)
		read_array(reader, skip_value);
	else if (!skip_token(reader, JSON_TOKEN_STRING) &&
			 !skip_token(reader, JSON_TOKEN_NUMBER) &&
			 !skip_token(reader, JSON_TOKEN_TRUE) &&
			 !skip_token(reader, JSON_TOKEN_FALSE))
		expect(reader, JSON_TOKEN_NULL, "a value");
}

static void
read_term_part(JsonReader *reader, Slice name, void *argument)
{
	TermParts *parts = argument;
	Slice *part = slice_equal(name, SLICE("type"))		 ? &parts->type
				  : slice_equal(name, SLICE("value"))	 ? &parts->value
				  : slice_equal(name, SLICE("xml:lang")) ? &parts->language
				  : slice_equal(name, SLICE("datatype")) ? &parts->datatype
														 : NULL;

	if (part != NULL)
		*part = take_string(reader);
	else
		skip_value(reader);
	if (slice_equal(parts->type, SLICE("triple")))
		fail(reader, "triple terms are not supported");
}

static void
read_binding(JsonReader *reader, Slice name, void *argument)
{
	TermParts parts = {0};

	read_object(reader, read_term_part, &parts);
	if (parts.type.data == NULL || parts.value.data == NULL)
		fail(reader, "a term lacks its \"type\" or its \"value\"");
	solutions_bind(reader->solutions, name, &parts);
}

static void
read_solution(JsonReader *reader)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->row_context);

	read_object(reader, read_binding, NULL);
	solutions_end_row(reader->solutions);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(reader->row_context);
}

static void
read_results_member(JsonReader *reader, Slice name, void *argument)
{
	if (slice_equal(name, SLICE("bindings")))
	{
		read_array(reader, read_solution);
		reader->has_bindings = true;
	}
	else
		skip_value(reader);
}

static void
read_top_member(JsonReader *reader, Slice name, void *argument)
{
	if (slice_equal(name, SLICE("results")))
		read_object(reader, read_results_member, NULL);
	else
		skip_value(reader);
}

void
solutions_read_json(Solutions *solutions, Slice document)
{
	int invalid = slice_find_invalid(document);
	JsonReader reader = {
		MakeJsonLexer(document.data, document.length), solutions,
		AllocSetContextCreate(CurrentMemoryContext, "ontocache solution",
							  ALLOCSET_DEFAULT_SIZES)};

	if (invalid >= 0)
		ereport(ERROR, (errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
						errmsg("invalid JSON results: byte %d is not valid in "
							   "the encoding UTF-8",
							   invalid + 1)));
	advance(&reader);
	read_object(&reader, read_top_member, NULL);
	if (reader.lexer->token_type != JSON_TOKEN_END)
		fail(&reader, "more follows its end");
	if (!reader.has_bindings)
		ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
						errmsg("invalid JSON results: \"results\" with "
							   "\"bindings\" is missing")));
	MemoryContextDelete(reader.row_context);
}
