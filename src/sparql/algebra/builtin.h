/*
 * builtin.h
 *	  SPARQL's operators, and its functions that have a keyword.
 */
#ifndef ONTO_BUILTIN_H
#define ONTO_BUILTIN_H

#include "base/slice.h"

typedef enum Builtin
{
	BUILTIN_OR,	 /* two or more arguments */
	BUILTIN_AND, /* two or more arguments */
	BUILTIN_NOT,
	BUILTIN_EQUAL,
	BUILTIN_NOT_EQUAL,
	BUILTIN_LESS,
	BUILTIN_LESS_EQUAL,
	BUILTIN_GREATER,
	BUILTIN_GREATER_EQUAL,
	BUILTIN_IN, /* the value, then the list; NOT IN is BUILTIN_NOT of this */
	BUILTIN_ADD,
	BUILTIN_SUBTRACT,
	BUILTIN_MULTIPLY,
	BUILTIN_DIVIDE,
	BUILTIN_PLUS,
	BUILTIN_MINUS,

	BUILTIN_BOUND, /* from here on, called by a keyword */
	BUILTIN_IF,
	BUILTIN_COALESCE,
	BUILTIN_SAME_TERM,
	BUILTIN_IS_IRI,
	BUILTIN_IS_BLANK,
	BUILTIN_IS_LITERAL,
	BUILTIN_IS_NUMERIC,
	BUILTIN_STR,
	BUILTIN_LANG,
	BUILTIN_DATATYPE,
	BUILTIN_IRI,
	BUILTIN_BNODE,
	BUILTIN_STRDT,
	BUILTIN_STRLANG,
	BUILTIN_UUID,
	BUILTIN_STRUUID,
	BUILTIN_STRLEN,
	BUILTIN_SUBSTR,
	BUILTIN_UCASE,
	BUILTIN_LCASE,
	BUILTIN_STRSTARTS,
	BUILTIN_STRENDS,
	BUILTIN_CONTAINS,
	BUILTIN_STRBEFORE,
	BUILTIN_STRAFTER,
	BUILTIN_ENCODE_FOR_URI,
	BUILTIN_CONCAT,
	BUILTIN_LANG_MATCHES,
	BUILTIN_REGEX,
	BUILTIN_REPLACE,
	BUILTIN_ABS,
	BUILTIN_ROUND,
	BUILTIN_CEIL,
	BUILTIN_FLOOR,
	BUILTIN_RAND,
	BUILTIN_NOW,
	BUILTIN_YEAR,
	BUILTIN_MONTH,
	BUILTIN_DAY,
	BUILTIN_HOURS,
	BUILTIN_MINUTES,
	BUILTIN_SECONDS,
	BUILTIN_TIMEZONE,
	BUILTIN_TZ,
	BUILTIN_MD5,
	BUILTIN_SHA1,
	BUILTIN_SHA256,
	BUILTIN_SHA384,
	BUILTIN_SHA512
} Builtin;

#define BUILTIN_COUNT (BUILTIN_SHA512 + 1)

#define ANY_ARITY PG_INT32_MAX

typedef struct BuiltinSignature
{
	const char *name; /* the operator, or the keyword in upper case */
	int least_arguments;
	int most_arguments;
} BuiltinSignature;

extern const BuiltinSignature builtin_signatures[BUILTIN_COUNT];

/* Finds the built-in that an XPath function with so many arguments equals. */
extern bool builtin_for_xpath(Slice iri, int arguments, Builtin *builtin);

extern bool iri_names_cast(Slice iri);

/* Whether its result may differ from one execution to the next. */
extern bool builtin_is_volatile(Builtin builtin);

#endif /* ONTO_BUILTIN_H */
