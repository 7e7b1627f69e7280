/*
 * unexpected.c
 *	  The message for a token that the grammar cannot take.
 */
#include "postgres.h"

#include "sparql/parse/syntax.h"

/* A longer list of tokens helps nobody. */
#define MAX_LISTED 7

/* The tokens are named as in the grammar. */
static bool
is_expected(List *expected, const char *token)
{
	ListCell *cell;

	foreach (cell, expected)
	{
		if (strcmp(lfirst(cell), token) == 0)
			return true;
	}
	return false;
}

static const char *
list_tokens(List *expected)
{
	StringInfoData list;
	ListCell *cell;

	initStringInfo(&list);
	foreach (cell, expected)
	{
		if (list.len > 0)
			appendStringInfoString(&list,
								   lnext(expected, cell) ? ", " : " or ");
		appendStringInfoString(&list, lfirst(cell));
	}
	return list.data;
}

static const char *
describe_expected(List *expected)
{
	if (list_length(expected) <= MAX_LISTED)
		return list_tokens(expected);
	if (is_expected(expected, "'&&'"))
		return "an operator, or the end of the expression";
	if (is_expected(expected, "a function") &&
		is_expected(expected, "a string"))
		return "an expression";
	if (is_expected(expected, "a function") && is_expected(expected, "'*'"))
		return "a variable, (... AS ?name) or '*'";
	if (is_expected(expected, "a function") && is_expected(expected, "WHERE"))
		return "a variable, (... AS ?name) or WHERE";
	if (is_expected(expected, "'a'") && !is_expected(expected, "'}'"))
		return "a predicate";
	if (is_expected(expected, "'}'") && is_expected(expected, "a blank node"))
		return "a pattern or '}'";
	if (is_expected(expected, "'}'") && is_expected(expected, "','"))
		return "'.', ';', ',' or '}' after the triple";
	if (is_expected(expected, "a blank node"))
		return "a variable or an RDF term";
	return list_tokens(expected);
}

/* The words are between spaces. */
static bool
is_among(Slice token, const char *words)
{
	char *word = psprintf(" %s ", sparql_excerpt(token));

	for (char *letter = word; *letter != '\0'; letter++)
		*letter = (char) pg_ascii_toupper(*letter);
	return strstr(words, word) != NULL;
}

static const char *
likely_cause(Slice token, List *expected)
{
	if (is_expected(expected, "ASK") &&
		is_among(token, " INSERT DELETE WITH LOAD CLEAR DROP CREATE ADD MOVE "
						"COPY "))
		return "Use onto.update() for an update.";
	if (is_expected(expected, "LOAD") &&
		is_among(token, " SELECT ASK CONSTRUCT DESCRIBE "))
		return "Use onto.sparql(), onto.ask() or onto.construct() for a query.";
	if (is_among(token, " @PREFIX @BASE "))
		return "Write PREFIX or BASE with no \"@\" and no final dot.";
	if (is_among(token, " < ") && is_expected(expected, "an IRI"))
		return "An IRI ends with \">\", and has no spaces, quotes or braces.";
	if (is_among(token, " SELECT ") && is_expected(expected, "OPTIONAL"))
		return "A subquery needs braces of its own.";
	if (is_among(token, " DEFINE ") && is_expected(expected, "PREFIX"))
		return "Leave out Virtuoso's DEFINE lines.";
	if (is_among(token, " \u201C \u201D \u2018 \u2019 "))
		return "Use straight quotation marks.";
	if ((token.length == 1 && (unsigned char) token.data[0] < ' ') ||
		is_among(token, " \u00A0 \u202F \u200B \u3000 \uFEFF "))
		return "This is an invisible character; use an ordinary space.";
	return NULL;
}

void
sparql_unexpected_token(SparqlParser *parser, List *expected)
{
	/* TODAY is the tokens TO and DAY, but its writer meant one word. */
	bool in_word =
		parser->token_offset < parser->word_offset + parser->word.length;
	int offset = in_word ? parser->word_offset : parser->token_offset;
	Slice token =
		in_word ? parser->word
				: slice_make(parser->buffer + offset, parser->token_length);
	char *place = sparql_place(parser, offset);

	ereport(ERROR, (errcode(ERRCODE_SYNTAX_ERROR),
					token.length == 0
						? errmsg("unexpected end of SPARQL text at %s", place)
						: errmsg("unexpected \"%s\" in SPARQL text at %s",
								 sparql_excerpt(token), place),
					errdetail("Expected %s.", describe_expected(expected)),
					sparql_errhint(likely_cause(token, expected))));
}
