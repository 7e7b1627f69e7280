/*
 * term_syntax.c
 *	  Reads one term, written as in Turtle.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "rdf/lexical.h"
#include "rdf/term_syntax.h"
#include "rdf/vocabulary.h"

/* How much of the input a message shows, in bytes. */
#define EXCERPT_LENGTH 100

#define FORMS_HINT                                                             \
	"Write <http://example.org/iri>, prefix:name, _:label, \"text\", "         \
	"\"text\"@en or \"text\"^^xsd:type, or build the term with onto.iri() or " \
	"onto.literal()."

/* What IRIs and language tags hold only as an escape, with the controls. */
#define IRI_DELIMITERS " <>\"{}|^`"
#define TAG_DELIMITERS IRI_DELIMITERS ".,;#"

typedef struct TermScanner
{
	Slice input;
	Slice rest;
	PrefixLookup lookup;
} TermScanner;

static void syntax_error(const TermScanner *scanner, const char *detail,
						 const char *hint) pg_attribute_noreturn();

static void
syntax_error(const TermScanner *scanner, const char *detail, const char *hint)
{
	Slice input = scanner->input;
	int shown = pg_mbcliplen(input.data, input.length, EXCERPT_LENGTH);

	ereport(ERROR,
			(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
			 errmsg("invalid input syntax for type %s: \"%.*s%s\"", "onto.term",
					shown, input.data, shown < input.length ? "..." : ""),
			 errdetail("%s", detail), errhint("%s", hint)));
}

static inline bool
is_name_character(char c)
{
	return IS_HIGHBIT_SET(c) || isalnum((unsigned char) c) ||
		   lexical_is_one_of(c, "_-.");
}

static inline char
peek(const TermScanner *scanner)
{
	return lexical_peek(&scanner->rest);
}

static char
take_byte(TermScanner *scanner)
{
	CHECK_FOR_INTERRUPTS();
	return lexical_take(&scanner->rest, 1).data[0];
}

static bool
skip(TermScanner *scanner, Slice token)
{
	if (!slice_starts_with(scanner->rest, token))
		return false;
	lexical_take(&scanner->rest, token.length);
	return true;
}

/* After the backslash. */
static void
read_code_point(TermScanner *scanner, StringInfo buffer)
{
	int digits = skip(scanner, SLICE("u"))	 ? 4
				 : skip(scanner, SLICE("U")) ? 8
											 : 0;
	pg_wchar code = 0;
	unsigned char bytes[MAX_MULTIBYTE_CHAR_LEN];

	if (digits == 0)
		syntax_error(scanner, "A backslash starts no known escape.",
					 "Write a backslash itself as \\u005C.");
	while (digits-- > 0)
	{
		char c = (char) pg_ascii_tolower(peek(scanner));

		if (!lexical_is_one_of(c, "0123456789abcdef"))
			syntax_error(scanner, "A Unicode escape has too few digits.",
						 "Write \\uXXXX or \\UXXXXXXXX.");
		code = code * 16 + (lexical_is_digit(c) ? c - '0' : c - 'a' + 10);
		take_byte(scanner);
	}
	if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
		syntax_error(scanner, "A Unicode escape names no character.",
					 "Write a character above U+FFFF as one \\UXXXXXXXX.");
	unicode_to_utf8(code, bytes);
	appendBinaryStringInfo(buffer, (char *) bytes, pg_utf_mblen(bytes));
}

/* Reads up to a delimiter, a control character or the end. */
static Slice
read_delimited(TermScanner *scanner, const char *delimiters)
{
	StringInfoData buffer;

	initStringInfo(&buffer);
	while ((unsigned char) peek(scanner) >= ' ' &&
		   !lexical_is_one_of(peek(scanner), delimiters))
	{
		char c = take_byte(scanner);

		if (c == '\\')
			read_code_point(scanner, &buffer);
		else
			appendStringInfoCharMacro(&buffer, c);
	}
	return slice_from_buffer(&buffer);
}

static Slice
read_prefix(TermScanner *scanner)
{
	Slice name = slice_make(scanner->rest.data, 0);
	Slice iri;

	for (; is_name_character(peek(scanner)); name.length++)
		take_byte(scanner);
	if (!skip(scanner, SLICE(":")))
		syntax_error(scanner, "This is no IRI, blank node or literal.",
					 FORMS_HINT);
	if (peek(scanner) == '/')
		syntax_error(scanner, "An IRI needs angle brackets.",
					 "Write <http://example.org/iri>, or use onto.iri().");
	if (scanner->lookup == NULL || !scanner->lookup(name, &iri))
		syntax_error(
			scanner,
			psprintf("The prefix \"%.*s\" is unknown.",
					 pg_mbcliplen(name.data, name.length, EXCERPT_LENGTH),
					 name.data),
			"Add it to onto.prefixes, or write the whole IRI between "
			"< and >.");
	return iri;
}

static Slice
read_prefixed_name(TermScanner *scanner)
{
	StringInfoData buffer;

	initStringInfo(&buffer);
	slice_append(&buffer, read_prefix(scanner));
	while (scanner->rest.length > 0)
	{
		bool escaped = skip(scanner, SLICE("\\"));
		char c = peek(scanner);

		if (escaped ? !lexical_is_one_of(c, "_~.-!$&'()*+,;=/?#@%")
					: !(is_name_character(c) || lexical_is_one_of(c, ":%")) ||
						  (c == '.' && scanner->rest.length == 1))
			syntax_error(scanner,
						 "A prefixed name cannot hold one of its characters.",
						 "Write the whole IRI between < and >.");
		appendStringInfoChar(&buffer, take_byte(scanner));
	}
	return slice_from_buffer(&buffer);
}

static Slice
read_iri(TermScanner *scanner)
{
	Slice iri;

	if (!skip(scanner, SLICE("<")))
		return read_prefixed_name(scanner);
	iri = read_delimited(scanner, IRI_DELIMITERS);
	if (scanner->rest.length == 0)
		syntax_error(scanner, "The IRI is not closed.", "End it with >.");
	if (!skip(scanner, SLICE(">")))
		syntax_error(
			scanner,
			psprintf("An IRI cannot hold the character U+%04X.", peek(scanner)),
			psprintf("Write it as %%%02X.", peek(scanner)));
	return iri;
}

/* After the backslash. */
static void
read_string_escape(TermScanner *scanner, StringInfo buffer)
{
	static const char letters[] = "btnfr\"'\\";
	static const char characters[] = "\b\t\n\f\r\"'\\";

	if (lexical_is_one_of(peek(scanner), letters))
		appendStringInfoChar(
			buffer, characters[strchr(letters, take_byte(scanner)) - letters]);
	else
		read_code_point(scanner, buffer);
}

static Slice
read_string(TermScanner *scanner)
{
	bool is_long = slice_starts_with(scanner->rest, SLICE("\"\"\"")) ||
				   slice_starts_with(scanner->rest, SLICE("'''"));
	Slice quote = lexical_take(&scanner->rest, is_long ? 3 : 1);
	StringInfoData buffer;

	initStringInfo(&buffer);
	while (peek(scanner) != quote.data[0] || !skip(scanner, quote))
	{
		char c;

		if (scanner->rest.length == 0)
			syntax_error(scanner, "The string is not closed.",
						 "End it with the quotes that start it.");
		c = take_byte(scanner);
		if (c == '\\')
			read_string_escape(scanner, &buffer);
		else
			appendStringInfoCharMacro(&buffer, c);
	}
	return slice_from_buffer(&buffer);
}

static Term
read_literal(TermScanner *scanner)
{
	Slice lexical = read_string(scanner);
	Slice tag;

	if (skip(scanner, SLICE("^^")))
		return term_typed_literal(lexical, read_iri(scanner));
	if (!skip(scanner, SLICE("@")))
		return term_literal(lexical, DATATYPE_STRING);
	tag = read_delimited(scanner, TAG_DELIMITERS);
	if (tag.length == 0)
		syntax_error(scanner, "The language tag is missing.",
					 "Write it as in \"text\"@en.");
	return term_lang_literal(lexical, tag);
}

/* The type of the number that is the whole input, or DATATYPE_NONE. */
static Datatype
number_datatype(Slice rest)
{
	Datatype datatype = DATATYPE_INTEGER;
	int whole;
	int fraction = 0;

	lexical_sign(&rest);
	whole = lexical_digits(&rest).length;
	if (lexical_skip(&rest, '.'))
	{
		fraction = lexical_digits(&rest).length;
		datatype = fraction > 0 ? DATATYPE_DECIMAL : DATATYPE_NONE;
	}
	if (lexical_skip(&rest, 'e') || lexical_skip(&rest, 'E'))
	{
		lexical_sign(&rest);
		datatype =
			lexical_digits(&rest).length > 0 ? DATATYPE_DOUBLE : DATATYPE_NONE;
	}
	return whole + fraction > 0 && rest.length == 0 ? datatype : DATATYPE_NONE;
}

bool
blank_label_is_readable(Slice label)
{
	for (int i = 0; i < label.length; i++)
	{
		if ((unsigned char) label.data[i] <= ' ')
			return false;
	}
	return label.length > 0;
}

static Term
read_term(TermScanner *scanner)
{
	Datatype datatype;

	if (lexical_is_one_of(peek(scanner), "\"'"))
		return read_literal(scanner);
	if (skip(scanner, SLICE("_:")))
	{
		if (!blank_label_is_readable(scanner->rest))
			syntax_error(scanner, "The label is empty or holds white space.",
						 "Write it as in _:node1.");
		return term_blank(lexical_take(&scanner->rest, scanner->rest.length));
	}
	if (scanner->rest.length == 1 && skip(scanner, SLICE("a")))
		return term_iri(SLICE(RDF_NS "type"));
	if (slice_equal(scanner->rest, SLICE("true")) ||
		slice_equal(scanner->rest, SLICE("false")))
		datatype = DATATYPE_BOOLEAN;
	else
		datatype = number_datatype(scanner->rest);
	if (datatype != DATATYPE_NONE)
		return term_literal(lexical_take(&scanner->rest, scanner->rest.length),
							datatype);
	return term_iri(read_iri(scanner));
}

Term
term_parse(Slice input, PrefixLookup lookup)
{
	TermScanner scanner = {input, lexical_trim_space(input), lookup};
	Term term = read_term(&scanner);

	if (scanner.rest.length > 0)
		syntax_error(&scanner, "More text follows the term.", FORMS_HINT);
	return term;
}
