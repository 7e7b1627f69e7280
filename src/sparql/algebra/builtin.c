/*
 * builtin.c
 *	  How the operators and built-in functions are written.
 */
#include "postgres.h"

#include "rdf/term.h"
#include "sparql/algebra/builtin.h"

const BuiltinSignature builtin_signatures[BUILTIN_COUNT] = {
	[BUILTIN_OR] = {"||", 2, ANY_ARITY},
	[BUILTIN_AND] = {"&&", 2, ANY_ARITY},
	[BUILTIN_NOT] = {"!", 1, 1},
	[BUILTIN_EQUAL] = {"=", 2, 2},
	[BUILTIN_NOT_EQUAL] = {"!=", 2, 2},
	[BUILTIN_LESS] = {"<", 2, 2},
	[BUILTIN_LESS_EQUAL] = {"<=", 2, 2},
	[BUILTIN_GREATER] = {">", 2, 2},
	[BUILTIN_GREATER_EQUAL] = {">=", 2, 2},
	[BUILTIN_IN] = {"IN", 1, ANY_ARITY},
	[BUILTIN_ADD] = {"+", 2, 2},
	[BUILTIN_SUBTRACT] = {"-", 2, 2},
	[BUILTIN_MULTIPLY] = {"*", 2, 2},
	[BUILTIN_DIVIDE] = {"/", 2, 2},
	[BUILTIN_PLUS] = {"+", 1, 1},
	[BUILTIN_MINUS] = {"-", 1, 1},
	[BUILTIN_BOUND] = {"BOUND", 1, 1},
	[BUILTIN_IF] = {"IF", 3, 3},
	[BUILTIN_COALESCE] = {"COALESCE", 0, ANY_ARITY},
	[BUILTIN_SAME_TERM] = {"SAMETERM", 2, 2},
	[BUILTIN_IS_IRI] = {"ISIRI", 1, 1},
	[BUILTIN_IS_BLANK] = {"ISBLANK", 1, 1},
	[BUILTIN_IS_LITERAL] = {"ISLITERAL", 1, 1},
	[BUILTIN_IS_NUMERIC] = {"ISNUMERIC", 1, 1},
	[BUILTIN_STR] = {"STR", 1, 1},
	[BUILTIN_LANG] = {"LANG", 1, 1},
	[BUILTIN_DATATYPE] = {"DATATYPE", 1, 1},
	[BUILTIN_IRI] = {"IRI", 1, 1},
	[BUILTIN_BNODE] = {"BNODE", 0, 1},
	[BUILTIN_STRDT] = {"STRDT", 2, 2},
	[BUILTIN_STRLANG] = {"STRLANG", 2, 2},
	[BUILTIN_UUID] = {"UUID", 0, 0},
	[BUILTIN_STRUUID] = {"STRUUID", 0, 0},
	[BUILTIN_STRLEN] = {"STRLEN", 1, 1},
	[BUILTIN_SUBSTR] = {"SUBSTR", 2, 3},
	[BUILTIN_UCASE] = {"UCASE", 1, 1},
	[BUILTIN_LCASE] = {"LCASE", 1, 1},
	[BUILTIN_STRSTARTS] = {"STRSTARTS", 2, 2},
	[BUILTIN_STRENDS] = {"STRENDS", 2, 2},
	[BUILTIN_CONTAINS] = {"CONTAINS", 2, 2},
	[BUILTIN_STRBEFORE] = {"STRBEFORE", 2, 2},
	[BUILTIN_STRAFTER] = {"STRAFTER", 2, 2},
	[BUILTIN_ENCODE_FOR_URI] = {"ENCODE_FOR_URI", 1, 1},
	[BUILTIN_CONCAT] = {"CONCAT", 0, ANY_ARITY},
	[BUILTIN_LANG_MATCHES] = {"LANGMATCHES", 2, 2},
	[BUILTIN_REGEX] = {"REGEX", 2, 3},
	[BUILTIN_REPLACE] = {"REPLACE", 3, 4},
	[BUILTIN_ABS] = {"ABS", 1, 1},
	[BUILTIN_ROUND] = {"ROUND", 1, 1},
	[BUILTIN_CEIL] = {"CEIL", 1, 1},
	[BUILTIN_FLOOR] = {"FLOOR", 1, 1},
	[BUILTIN_RAND] = {"RAND", 0, 0},
	[BUILTIN_NOW] = {"NOW", 0, 0},
	[BUILTIN_YEAR] = {"YEAR", 1, 1},
	[BUILTIN_MONTH] = {"MONTH", 1, 1},
	[BUILTIN_DAY] = {"DAY", 1, 1},
	[BUILTIN_HOURS] = {"HOURS", 1, 1},
	[BUILTIN_MINUTES] = {"MINUTES", 1, 1},
	[BUILTIN_SECONDS] = {"SECONDS", 1, 1},
	[BUILTIN_TIMEZONE] = {"TIMEZONE", 1, 1},
	[BUILTIN_TZ] = {"TZ", 1, 1},
	[BUILTIN_MD5] = {"MD5", 1, 1},
	[BUILTIN_SHA1] = {"SHA1", 1, 1},
	[BUILTIN_SHA256] = {"SHA256", 1, 1},
	[BUILTIN_SHA384] = {"SHA384", 1, 1},
	[BUILTIN_SHA512] = {"SHA512", 1, 1},
};

/* The XPath functions by which section 17.4 of the standard defines them. */
static const char *const xpath_names[BUILTIN_COUNT] = {
	[BUILTIN_NOT] = "not",
	[BUILTIN_STRLEN] = "string-length",
	[BUILTIN_SUBSTR] = "substring",
	[BUILTIN_UCASE] = "upper-case",
	[BUILTIN_LCASE] = "lower-case",
	[BUILTIN_STRSTARTS] = "starts-with",
	[BUILTIN_STRENDS] = "ends-with",
	[BUILTIN_CONTAINS] = "contains",
	[BUILTIN_STRBEFORE] = "substring-before",
	[BUILTIN_STRAFTER] = "substring-after",
	[BUILTIN_ENCODE_FOR_URI] = "encode-for-uri",
	[BUILTIN_CONCAT] = "concat",
	[BUILTIN_REGEX] = "matches",
	[BUILTIN_REPLACE] = "replace",
	[BUILTIN_ABS] = "abs",
	[BUILTIN_ROUND] = "round",
	[BUILTIN_CEIL] = "ceiling",
	[BUILTIN_FLOOR] = "floor",
	[BUILTIN_YEAR] = "year-from-dateTime",
	[BUILTIN_MONTH] = "month-from-dateTime",
	[BUILTIN_DAY] = "day-from-dateTime",
	[BUILTIN_HOURS] = "hours-from-dateTime",
	[BUILTIN_MINUTES] = "minutes-from-dateTime",
	[BUILTIN_SECONDS] = "seconds-from-dateTime",
	[BUILTIN_TIMEZONE] = "timezone-from-dateTime",
};

bool
builtin_for_xpath(Slice iri, int arguments, Builtin *builtin)
{
	Slice space = SLICE("http://www.w3.org/2005/xpath-functions#");
	Slice name;

	if (!slice_starts_with(iri, space))
		return false;
	name = slice_make(iri.data + space.length, iri.length - space.length);
	for (int i = 0; i < BUILTIN_COUNT; i++)
	{
		if (xpath_names[i] == NULL ||
			!slice_equal(name, slice_from_cstring(xpath_names[i])))
			continue;
		*builtin = (Builtin) i;
		return arguments >= builtin_signatures[i].least_arguments &&
			   arguments <= builtin_signatures[i].most_arguments;
	}
	return false;
}

bool
iri_names_cast(Slice iri)
{
	return term_typed_literal(SLICE(""), iri).datatype != DATATYPE_OTHER;
}

bool
builtin_is_volatile(Builtin builtin)
{
	return builtin == BUILTIN_RAND || builtin == BUILTIN_NOW ||
		   builtin == BUILTIN_UUID || builtin == BUILTIN_STRUUID ||
		   builtin == BUILTIN_BNODE;
}
