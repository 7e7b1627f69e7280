/*
 * literal_value.c
 *	  The values of literals, by OWL 2's datatype map.
 */
#include "postgres.h"

#include "owl/reasoner/literal_value.h"
#include "rdf/lexical.h"
#include "rdf/vocabulary.h"

#define PLAIN_LITERAL SLICE(RDF_NS "PlainLiteral")
#define HEX_BINARY SLICE(XSD_NS "hexBinary")
#define BASE64_BINARY SLICE(XSD_NS "base64Binary")

static const char *const level_iris[LEVEL_NONE] = {
	XSD_NS "string",  XSD_NS "normalizedString",
	XSD_NS "token",	  XSD_NS "NMTOKEN",
	XSD_NS "Name",	  XSD_NS "NCName",
	XSD_NS "language"};

StringLevel
string_level_of(Slice datatype)
{
	StringLevel level = LEVEL_STRING;

	while (level < LEVEL_NONE &&
		   !slice_equal(datatype, slice_from_cstring(level_iris[level])))
		level++;
	return level;
}

static bool
is_letter(char c)
{
	return pg_ascii_tolower(c) >= 'a' && pg_ascii_tolower(c) <= 'z';
}

/* "run" counts the characters since the start or a hyphen, this one too. */
static bool
fits_language(Slice text, int at, int run)
{
	char c = text.data[at];

	if (c == '-')
		return run > 1 && at + 1 < text.length;
	return run <= 8 && (is_letter(c) || (lexical_is_digit(c) && run <= at));
}

/* Any character beyond ASCII passes for a letter of a name. */
static bool
fits_level(Slice text, int at, StringLevel level)
{
	char c = text.data[at];
	bool starts = is_letter(c) || IS_HIGHBIT_SET(c) || c == '_' ||
				  (c == ':' && level < LEVEL_NCNAME);

	if (level >= LEVEL_NMTOKEN)
		return starts || ((at > 0 || level == LEVEL_NMTOKEN) &&
						  (lexical_is_digit(c) || c == '-' || c == '.'));
	if (c == ' ' && level == LEVEL_TOKEN)
		return at > 0 && at + 1 < text.length && text.data[at - 1] != ' ';
	return c != '\t' && c != '\n' && c != '\r';
}

bool
string_has_level(Slice string, StringLevel level)
{
	int run = 0;

	for (int i = 0; level != LEVEL_STRING && i < string.length; i++)
	{
		run = i > 0 && string.data[i - 1] == '-' ? 1 : run + 1;
		if (!(level == LEVEL_LANGUAGE ? fits_language(string, i, run)
									  : fits_level(string, i, level)))
			return false;
	}
	return string.length > 0 || level < LEVEL_NMTOKEN;
}

static Term
from_plain_literal(Term term)
{
	int at = term.text.length - 1;
	Slice tag;

	while (at >= 0 && term.text.data[at] != '@')
		at--;
	if (at < 0)
		return term;
	tag = slice_make(term.text.data + at + 1, term.text.length - at - 1);
	term.text.length = at;
	return tag.length > 0 ? term_lang_literal(term.text, tag)
						  : term_literal(term.text, DATATYPE_STRING);
}

static Term
from_rational(Term term)
{
	Slice rest = term.text;
	Slice first;
	Number numerator;
	Number denominator;
	Number quotient;
	Number product;

	if (lexical_take_until(&rest, "/", &first) &&
		number_parse(first, NUMBER_INTEGER, &numerator) &&
		number_parse(rest, NUMBER_INTEGER, &denominator) &&
		number_apply(ARITHMETIC_DIVIDE, &numerator, &denominator, &quotient) &&
		number_apply(ARITHMETIC_MULTIPLY, &quotient, &denominator, &product) &&
		number_compare(&product, &numerator) == ORDER_EQUAL)
		return term_literal(number_canonical(&quotient), DATATYPE_DECIMAL);
	return term;
}

/* Without spaces, and in capitals if those mean the same. */
static Slice
squeeze(Slice text, bool capitals)
{
	StringInfoData result;

	initStringInfo(&result);
	for (int i = 0; i < text.length; i++)
	{
		char c = text.data[i];

		if (c != ' ')
			appendStringInfoChar(&result,
								 capitals ? (char) pg_ascii_toupper(c) : c);
	}
	return slice_from_buffer(&result);
}

static bool
has_type(const Term *term, Slice datatype)
{
	return term->datatype == DATATYPE_OTHER &&
		   slice_equal(term->qualifier, datatype);
}

static Term
simplify(Term term)
{
	StringLevel level = string_level_of(term.qualifier);

	if (level != LEVEL_NONE && string_has_level(term.text, level))
		return term_literal(term.text, DATATYPE_STRING);
	if (has_type(&term, PLAIN_LITERAL))
		return from_plain_literal(term);
	if (has_type(&term, SLICE(OWL_NS "rational")))
		return from_rational(term);
	if (has_type(&term, HEX_BINARY) || has_type(&term, BASE64_BINARY))
		term.text = squeeze(term.text, has_type(&term, HEX_BINARY));
	return term;
}

Literal
literal_parse(Term term)
{
	Literal literal = {term.datatype == DATATYPE_OTHER ? simplify(term) : term};

	xsd_parse(&literal.term, &literal.value);
	return literal;
}

bool
literal_canonical(Term *term)
{
	Literal literal = literal_parse(*term);
	XsdValue *value = &literal.value;

	*term = literal.term;
	if (value->kind == XSD_NUMBER && number_is_exact(&value->number))
	{
		number_cast(&value->number, NUMBER_DECIMAL, &value->number);
		value->datatype = DATATYPE_DECIMAL;
	}
	else if (value->datatype == DATATYPE_DATE_TIME_STAMP)
		value->datatype = DATATYPE_DATE_TIME;
	else if (value->kind == XSD_DURATION)
		value->datatype = DATATYPE_DURATION;
	if (value->kind != XSD_NONE)
		*term = xsd_term(value);
	else if (term->datatype == DATATYPE_LANG_STRING)
		term->qualifier = squeeze(term->qualifier, true);
	else
		return term->datatype == DATATYPE_ANY_URI ||
			   has_type(term, HEX_BINARY) || has_type(term, BASE64_BINARY);
	return true;
}

List *
literal_spellings(const Term *term)
{
	Term plain = literal_parse(*term).term;
	List *spellings = list_make1(term_boxed(plain));
	StringInfoData text;

	if (plain.datatype != DATATYPE_STRING &&
		plain.datatype != DATATYPE_LANG_STRING)
		return xsd_kind(plain.datatype) == XSD_NONE &&
					   !has_type(&plain, HEX_BINARY) &&
					   !has_type(&plain, BASE64_BINARY)
				   ? spellings
				   : NIL;
	for (StringLevel level = LEVEL_NORMALIZED;
		 plain.datatype == DATATYPE_STRING && level < LEVEL_NONE; level++)
	{
		if (string_has_level(plain.text, level))
			spellings = lappend(
				spellings,
				term_boxed(term_typed_literal(
					plain.text, slice_from_cstring(level_iris[level]))));
	}
	initStringInfo(&text);
	slice_append(&text, plain.text);
	appendStringInfo(&text, "@%.*s", SLICE_ARGS(plain.qualifier));
	return lappend(spellings, term_boxed(term_typed_literal(
								  slice_from_buffer(&text), PLAIN_LITERAL)));
}

int
literal_length(const Literal *literal)
{
	Slice text = literal->term.text;
	int characters = 0;

	if (has_type(&literal->term, HEX_BINARY))
		return text.length / 2;
	if (has_type(&literal->term, BASE64_BINARY))
		return (int) ((int64) lexical_trim_end(text, "=").length * 3 / 4);
	for (int i = 0; i < text.length; i++)
		characters += (text.data[i] & 0xC0) != 0x80;
	return characters;
}
