/*
 * clause.c
 *	  Reads the words to search for, in the syntax of Lucene's classic parser.
 *
 * As there, AND and OR have no precedence: AND makes both of its neighbours
 * required, and OR is the same as a space.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/scansup.h"

#include "store/text/clause.h"

/* Far inside what a tsquery can hold, and what its operators can nest. */
#define MAX_LENGTH 8192

/* U+3000, which the space bar gives to those who type Chinese or Japanese. */
#define IDEOGRAPHIC_SPACE "\xE3\x80\x80"

#define ESCAPING "Put it in double quotes, or escape it with a backslash."

typedef struct Scanner
{
	Slice source;
	int at;
} Scanner;

static Clause *parse_group(Scanner *scanner);

static void
pg_attribute_noreturn() refuse(const Scanner *scanner, int sqlstate,
							   const char *message, const char *hint)
{
	ereport(
		ERROR,
		(errcode(sqlstate), errmsg("%s", message),
		 errdetail("At character %d of the words \"%.*s\".",
				   pg_mbstrlen_with_len(scanner->source.data, scanner->at) + 1,
				   SLICE_ARGS(scanner->source)),
		 errhint("%s", hint)));
}

static void
pg_attribute_noreturn()
	refuse_syntax(const Scanner *scanner, const char *problem)
{
	refuse(
		scanner, ERRCODE_SYNTAX_ERROR, psprintf("text search has %s", problem),
		"To search for an operator's character, escape it with a backslash.");
}

static bool
is_at_end(const Scanner *scanner)
{
	return scanner->at == scanner->source.length;
}

/* The end reads as a space. */
static char
peek(const Scanner *scanner, int ahead)
{
	int at = scanner->at + ahead;

	return at < scanner->source.length ? scanner->source.data[at] : ' ';
}

static bool
accept_character(Scanner *scanner, char wanted)
{
	bool is_there = peek(scanner, 0) == wanted;

	scanner->at += is_there;
	return is_there;
}

static bool
ends_word(char character)
{
	return scanner_isspace(character) || strchr("()\"", character) != NULL;
}

static void
skip_spaces(Scanner *scanner)
{
	while (!is_at_end(scanner) && scanner_isspace(peek(scanner, 0)))
		scanner->at++;
}

static bool
accept_keyword(Scanner *scanner, const char *keyword)
{
	int length = 0;

	skip_spaces(scanner);
	for (; keyword[length] != '\0'; length++)
	{
		if (peek(scanner, length) != keyword[length])
			return false;
	}
	if (!ends_word(peek(scanner, length)))
		return false;
	scanner->at += length;
	return true;
}

/* Raises an error at a character that starts something we cannot map. */
static void
check_support(const Scanner *scanner)
{
	static const struct
	{
		const char *characters;
		const char *feature;
		const char *hint;
	} unsupported[] = {
		{"*?", "wildcards, except for * at the end of a word", ESCAPING},
		{"~", "fuzzy or proximity matches", ESCAPING},
		{"^", "boosts", "Compute with the score instead."},
		{"[]{}", "ranges", ESCAPING},
		{":", "fields",
		 "Name the predicate before the words, or escape the colon with a "
		 "backslash."},
	};

	for (size_t i = 0; i < lengthof(unsupported); i++)
	{
		if (strchr(unsupported[i].characters, peek(scanner, 0)) != NULL)
			refuse(scanner, ERRCODE_FEATURE_NOT_SUPPORTED,
				   psprintf("text search does not support %s",
							unsupported[i].feature),
				   unsupported[i].hint);
	}
}

static void
take_character(Scanner *scanner, StringInfo phrase)
{
	if (accept_character(scanner, '\\') && is_at_end(scanner))
		refuse_syntax(scanner, "nothing after a backslash");
	appendStringInfoChar(phrase, peek(scanner, 0));
	scanner->at++;
}

static void
scan_quoted(Scanner *scanner, StringInfo phrase)
{
	while (!accept_character(scanner, '"'))
	{
		if (is_at_end(scanner))
			refuse_syntax(scanner, "an unclosed quote");
		take_character(scanner, phrase);
	}
}

/* Returns whether it is a prefix. */
static bool
scan_word(Scanner *scanner, StringInfo phrase)
{
	if (peek(scanner, 0) == '/')
		refuse(scanner, ERRCODE_FEATURE_NOT_SUPPORTED,
			   "text search does not support regular expressions",
			   "Use FILTER with REGEX.");
	if (ends_word(peek(scanner, 0)))
		refuse_syntax(scanner, "an operator that no word follows");
	while (!ends_word(peek(scanner, 0)))
	{
		if (phrase->len > 0 && ends_word(peek(scanner, 1)) &&
			accept_character(scanner, '*'))
			return true;
		check_support(scanner);
		take_character(scanner, phrase);
	}
	return false;
}

static Clause *
parse_operand(Scanner *scanner)
{
	Clause *clause;
	StringInfoData phrase;

	skip_spaces(scanner);
	if (accept_character(scanner, '('))
	{
		clause = parse_group(scanner);
		if (!accept_character(scanner, ')'))
			refuse_syntax(scanner, "an unclosed parenthesis");
		return clause;
	}
	clause = palloc0(sizeof(Clause));
	initStringInfo(&phrase);
	if (accept_character(scanner, '"'))
		scan_quoted(scanner, &phrase);
	else
		clause->is_prefix = scan_word(scanner, &phrase);
	clause->phrase = slice_from_buffer(&phrase);
	return clause;
}

/* A sign that stands alone is punctuation, as in "salt - pepper". */
static Occurrence
parse_modifier(Scanner *scanner)
{
	if (accept_keyword(scanner, "NOT"))
		return OCCURRENCE_EXCLUDED;
	if (scanner_isspace(peek(scanner, 1)))
		return OCCURRENCE_OPTIONAL;
	if (accept_character(scanner, '-') || accept_character(scanner, '!'))
		return OCCURRENCE_EXCLUDED;
	return accept_character(scanner, '+') ? OCCURRENCE_REQUIRED
										  : OCCURRENCE_OPTIONAL;
}

static bool
accept_and(Scanner *scanner)
{
	return accept_keyword(scanner, "AND") || accept_keyword(scanner, "&&");
}

static bool
accept_or(Scanner *scanner)
{
	return accept_keyword(scanner, "OR") || accept_keyword(scanner, "||");
}

static Clause *
parse_clause(Scanner *scanner)
{
	Occurrence occurrence = parse_modifier(scanner);
	Clause *clause;

	if (accept_and(scanner) || accept_or(scanner) ||
		accept_keyword(scanner, "NOT"))
		refuse_syntax(scanner, "an operator in place of a word");
	clause = parse_operand(scanner);
	clause->occurrence = occurrence;
	return clause;
}

static void
require(Clause *clause)
{
	if (clause->occurrence == OCCURRENCE_OPTIONAL)
		clause->occurrence = OCCURRENCE_REQUIRED;
}

static Clause *
parse_next_clause(Scanner *scanner, Clause *previous)
{
	Clause *clause;

	if (!accept_and(scanner))
	{
		accept_or(scanner);
		return parse_clause(scanner);
	}
	clause = parse_clause(scanner);
	require(previous);
	require(clause);
	return clause;
}

static Clause *
parse_group(Scanner *scanner)
{
	Clause *group = palloc0(sizeof(Clause));
	bool only_excludes = true;

	check_stack_depth();
	for (skip_spaces(scanner); !is_at_end(scanner) && peek(scanner, 0) != ')';
		 skip_spaces(scanner))
	{
		Clause *clause =
			group->members == NIL
				? parse_clause(scanner)
				: parse_next_clause(scanner, llast(group->members));

		only_excludes &= clause->occurrence == OCCURRENCE_EXCLUDED;
		group->members = lappend(group->members, clause);
	}
	if (only_excludes && group->members != NIL)
		refuse(scanner, ERRCODE_FEATURE_NOT_SUPPORTED,
			   "text search cannot only exclude words",
			   "Put a word to find beside them, or use FILTER NOT EXISTS.");
	return group;
}

/* A zero byte counts as a space too. */
static Slice
with_plain_spaces(Slice words)
{
	StringInfoData plain;

	initStringInfo(&plain);
	for (int at = 0; at < words.length; at++)
	{
		char each = words.data[at];

		if (slice_starts_with(slice_make(words.data + at, words.length - at),
							  SLICE(IDEOGRAPHIC_SPACE)))
		{
			at += SLICE(IDEOGRAPHIC_SPACE).length - 1;
			each = ' ';
		}
		appendStringInfoChar(&plain, each != '\0' ? each : ' ');
	}
	return slice_from_buffer(&plain);
}

const Clause *
clauses_parse(Slice words)
{
	Scanner scanner = {0};
	const Clause *group;

	if (words.length > MAX_LENGTH)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("text search has more than %d bytes of words",
							   MAX_LENGTH)));
	scanner.source = with_plain_spaces(words);
	group = parse_group(&scanner);
	if (!is_at_end(&scanner))
		refuse_syntax(&scanner, "a parenthesis that closes nothing");
	return group;
}
