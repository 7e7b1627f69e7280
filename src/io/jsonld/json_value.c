/*
 * json_value.c
 *	  JSON as a tree, of which long arrays are read an item at a time.
 *
 * The tokens come from the server's json_lex().  Its pg_parse_json() needs the
 * whole text in memory before version 17, and cannot resume within an array.
 */
#include "postgres.h"

#include "common/jsonapi.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/json_string.h"
#include "io/jsonld/json_value.h"
#include "rdf/term_length.h"

#define MAX_DEPTH 2000
#define WINDOW_SIZE 16384
#define MAX_TOKEN_MB 512

/* An array's items are left to its rest once it has so many bytes of text. */
#define MAX_ARRAY_IN_TREE 262144

struct JsonRest
{
	const JsonText *text;
	int64 offset; /* of the comma before its first item */
	int depth;
};

struct JsonParser
{
	const JsonText *text;
	MemoryContext home;
	MemoryContext item_context; /* for a cursor */
	bool leaves_rests;
	bool is_skipping; /* it only checks the syntax */
	int depth;

	StringInfoData buffer;
	Slice window;
	int64 origin; /* of the window, in the text */
	JsonLexContext *lexer;

	/* The token that has its turn. */
	JsonTokenType type;
	Slice token;
	int64 offset;
};

static void refuse(const JsonParser *parser, int skip, int sqlstate,
				   const char *message, const char *hint)
	pg_attribute_noreturn();

/* The place is "skip" bytes into the token. */
static void
refuse(const JsonParser *parser, int skip, int sqlstate, const char *message,
	   const char *hint)
{
	if (parser->text->is_document)
		json_point_at(parser->text->guard, parser->offset + skip);
	json_refuse(parser->text->guard, sqlstate, message, hint);
}

static void
refuse_syntax(const JsonParser *parser, int skip, const char *message)
{
	refuse(parser, skip, ERRCODE_INVALID_TEXT_REPRESENTATION, message, NULL);
}

static void
require_utf8(const JsonParser *parser)
{
	int invalid = slice_find_invalid(parser->token);

	if (invalid >= 0)
		refuse(parser, invalid, ERRCODE_CHARACTER_NOT_IN_REPERTOIRE,
			   psprintf("byte 0x%02X is not valid in the encoding UTF-8",
						(unsigned char) parser->token.data[invalid]),
			   LEGACY_ENCODING_HINT);
}

static void
refuse_token(const JsonParser *parser, const char *expected)
{
	require_utf8(parser);
	refuse(parser, 0, ERRCODE_INVALID_TEXT_REPRESENTATION,
		   psprintf("expected %s, but found %s", expected,
					parser->type == JSON_TOKEN_END ? "the end"
					: parser->type == JSON_TOKEN_STRING
						? "a string"
						: document_quote(parser->token)),
		   parser->depth == 0 ? DETECT_FORMAT_HINT : NULL);
}

static void
refuse_string(const JsonParser *parser, JsonParseErrorType error)
{
	if (error == JSON_ESCAPING_REQUIRED)
		refuse_syntax(parser, parser->token.length,
					  "a line break or control character in a string must be "
					  "escaped");
	if (error == JSON_INVALID_TOKEN)
		refuse_syntax(parser, 0, "the string is never closed");
	refuse_syntax(parser, parser->token.length - 1,
				  "\\u must have four hexadecimal digits");
}

static void
open_window(JsonParser *parser, int64 offset, int size)
{
	MemoryContext caller = MemoryContextSwitchTo(parser->home);

	if (parser->lexer != NULL)
		pfree(parser->lexer);
	parser->origin = offset;
	parser->window =
		json_text_part(parser->text, offset, size, &parser->buffer);
	parser->lexer = MakeJsonLexer(parser->window.data, parser->window.length);
	MemoryContextSwitchTo(caller);
}

/* False if the window may have cut the token short. */
static bool
lex_token(JsonParser *parser)
{
	const char *edge = parser->window.data + parser->window.length;
	JsonParseErrorType error = json_lex(parser->lexer);
	const char *start = parser->lexer->token_start;
	const char *end = Min(parser->lexer->token_terminator, edge);

	if (start == NULL)
		start = end;
	parser->type =
		error == JSON_SUCCESS ? parser->lexer->token_type : JSON_TOKEN_INVALID;
	parser->token = slice_make(start, (int) (end - start));
	parser->offset = parser->origin + (start - parser->window.data);

	/* The lexer has then moved the token's start to the escaped character. */
	if (error == JSON_ESCAPING_INVALID)
		refuse_syntax(parser, 0, "a string has an invalid escape");
	if (end == edge &&
		parser->origin + parser->window.length < parser->text->length)
		return false;
	if (error != JSON_SUCCESS && *start == '"')
		refuse_string(parser, error);
	return true;
}

static void
advance(JsonParser *parser)
{
	while (!lex_token(parser))
	{
		int length = parser->token.length;

		if (length >= MAX_TOKEN_MB * 1024 * 1024)
			refuse(parser, 0, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
				   psprintf("a string is longer than %d MB", MAX_TOKEN_MB),
				   NULL);
		open_window(parser, parser->offset,
					Min(WINDOW_SIZE + 2 * length, MAX_TOKEN_MB * 1024 * 1024));
	}
	json_spend(parser->text->guard, parser->token.length);
}

static bool
accept_token(JsonParser *parser, JsonTokenType type)
{
	if (parser->type != type)
		return false;
	advance(parser);
	return true;
}

static void
expect_token(JsonParser *parser, JsonTokenType type, const char *description)
{
	if (!accept_token(parser, type))
		refuse_token(parser, description);
}

static void
refuse_escape(const JsonParser *parser, const char *escape)
{
	int skip = (int) (escape - parser->token.data);

	if (escape[1] == 'u')
		refuse_syntax(parser, skip,
					  psprintf("%.*s is half of a surrogate pair",
							   JSON_UNICODE_ESCAPE_LENGTH, escape));
	refuse_syntax(parser, skip + 1, "a string has an invalid escape");
}

static Slice
string_of_token(const JsonParser *parser)
{
	const char *fault;
	Slice string;

	require_utf8(parser);
	fault = json_unescape(parser->token, &string);
	if (fault != NULL)
		refuse_escape(parser, fault);
	term_check_length(string.length);
	return string;
}

static void
parse_scalar(JsonParser *parser, JsonValue *value, JsonKind kind)
{
	value->kind = kind;
	if (!parser->is_skipping)
		value->text = kind == JSON_IS_STRING ? string_of_token(parser)
											 : slice_copy(parser->token);
	advance(parser);
}

static void parse_value(JsonParser *parser, JsonValue *value);

static void
parse_member(JsonParser *parser, JsonValue *member)
{
	int64 key_offset = parser->offset;

	if (parser->type == JSON_TOKEN_STRING && !parser->is_skipping)
		member->key = string_of_token(parser);
	expect_token(parser, JSON_TOKEN_STRING, "a key in double quotes");
	expect_token(parser, JSON_TOKEN_COLON, "\":\"");
	if (parser->text->is_document)
		member->key_distance =
			(int) Min(parser->offset - key_offset, PG_INT32_MAX);
	parse_value(parser, member);
}

static void
leave_rest_if_long(JsonParser *parser, JsonValue *array)
{
	if (!parser->leaves_rests || parser->is_skipping ||
		parser->type != JSON_TOKEN_COMMA ||
		parser->offset - array->offset < MAX_ARRAY_IN_TREE)
		return;
	array->rest = palloc(sizeof(JsonRest));
	*array->rest = (JsonRest){parser->text, parser->offset, parser->depth};
	parser->is_skipping = true;
}

static void
parse_children(JsonParser *parser, JsonValue *parent)
{
	bool was_skipping = parser->is_skipping;
	JsonValue **link = &parent->first;
	JsonValue skipped;

	do
	{
		JsonValue *child = &skipped;

		if (!parser->is_skipping)
		{
			child = *link = palloc0(sizeof(JsonValue));
			link = &child->next;
		}
		if (parent->kind == JSON_IS_OBJECT)
			parse_member(parser, child);
		else
		{
			parse_value(parser, child);
			leave_rest_if_long(parser, parent);
		}
	} while (accept_token(parser, JSON_TOKEN_COMMA));
	parser->is_skipping = was_skipping;
}

static void
parse_container(JsonParser *parser, JsonValue *value, JsonKind kind)
{
	JsonTokenType end =
		kind == JSON_IS_OBJECT ? JSON_TOKEN_OBJECT_END : JSON_TOKEN_ARRAY_END;

	check_stack_depth();
	if (++parser->depth > MAX_DEPTH)
		refuse(parser, 0, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
			   psprintf("objects and arrays are nested more than %d deep",
						MAX_DEPTH),
			   NULL);
	value->kind = kind;
	advance(parser);
	if (parser->type != end)
		parse_children(parser, value);
	expect_token(parser, end,
				 kind == JSON_IS_OBJECT ? "\",\" or \"}\"" : "\",\" or \"]\"");
	parser->depth--;
}

static void
parse_value(JsonParser *parser, JsonValue *value)
{
	value->offset = parser->text->is_document ? parser->offset : JSON_NOWHERE;
	switch (parser->type)
	{
		case JSON_TOKEN_OBJECT_START:
			parse_container(parser, value, JSON_IS_OBJECT);
			break;
		case JSON_TOKEN_ARRAY_START:
			parse_container(parser, value, JSON_IS_ARRAY);
			break;
		case JSON_TOKEN_STRING:
			parse_scalar(parser, value, JSON_IS_STRING);
			break;
		case JSON_TOKEN_NUMBER:
			parse_scalar(parser, value, JSON_IS_NUMBER);
			break;
		case JSON_TOKEN_TRUE:
		case JSON_TOKEN_FALSE:
			parse_scalar(parser, value, JSON_IS_BOOLEAN);
			break;
		case JSON_TOKEN_NULL:
			parse_scalar(parser, value, JSON_IS_NULL);
			break;
		default:
			refuse_token(parser, "a JSON value");
	}
}

static JsonParser *
parser_begin(const JsonText *text, int64 offset, bool leaves_rests)
{
	JsonParser *parser = palloc0(sizeof(JsonParser));

	parser->text = text;
	parser->home = CurrentMemoryContext;
	parser->leaves_rests = leaves_rests;
	initStringInfo(&parser->buffer);
	open_window(parser, offset, WINDOW_SIZE);
	advance(parser);
	return parser;
}

static void
parser_end(JsonParser *parser)
{
	pfree(parser->buffer.data);
	pfree(parser->lexer);
	pfree(parser);
}

static JsonValue *
parse_tree(JsonParser *parser)
{
	JsonValue *value = palloc0(sizeof(JsonValue));

	parse_value(parser, value);
	return value;
}

const JsonValue *
json_parse(const JsonText *text)
{
	JsonParser *parser = parser_begin(text, 0, text->file != NULL);
	JsonValue *value = parse_tree(parser);

	if (parser->type != JSON_TOKEN_END)
		refuse_syntax(parser, 0, "more follows the end of the JSON value");
	parser_end(parser);
	return value;
}

const JsonValue *
json_parse_again(const JsonText *text, const JsonValue *value)
{
	JsonParser *parser = parser_begin(text, value->offset, false);
	JsonValue *copy = parse_tree(parser);

	parser_end(parser);
	return copy;
}

JsonCursor
json_items(const JsonValue *value)
{
	if (value->kind == JSON_IS_ARRAY)
		return (JsonCursor){value->first, true, value->rest};
	return (JsonCursor){value};
}

static const JsonValue *
next_of_rest(JsonCursor *cursor)
{
	JsonParser *parser = cursor->parser;

	if (parser == NULL)
	{
		parser = parser_begin(cursor->rest->text, cursor->rest->offset, true);
		parser->depth = cursor->rest->depth;
		parser->item_context = AllocSetContextCreate(
			parser->home, "ontocache JSON item", ALLOCSET_DEFAULT_SIZES);
		cursor->parser = parser;
	}
	MemoryContextSwitchTo(parser->item_context);
	MemoryContextReset(parser->item_context);
	if (accept_token(parser, JSON_TOKEN_COMMA))
		return parse_tree(parser);
	MemoryContextSwitchTo(parser->home);
	MemoryContextDelete(parser->item_context);
	parser_end(parser);
	*cursor = (JsonCursor){NULL};
	return NULL;
}

const JsonValue *
json_next_item(JsonCursor *cursor)
{
	const JsonValue *item = cursor->next;

	CHECK_FOR_INTERRUPTS();
	if (item == NULL)
		return cursor->rest != NULL ? next_of_rest(cursor) : NULL;
	cursor->next = cursor->is_array ? item->next : NULL;
	return item;
}

const JsonValue *
json_member(const JsonValue *object, Slice key)
{
	const JsonValue *found = NULL;

	json_foreach (member, object)
	{
		if (slice_equal(member->key, key))
			found = member;
	}
	return found;
}
