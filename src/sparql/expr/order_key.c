/*
 * order_key.c
 *	  The order of ORDER BY, as bytes for memcmp().
 */
#include "postgres.h"

#include <math.h>

#include "rdf/xsd.h"
#include "sparql/expr/formula.h"

/* A key's first byte.  Among literals, the standard leaves this order open. */
typedef enum Rank
{
	RANK_UNBOUND,
	RANK_BLANK,
	RANK_IRI,
	RANK_MINUS_INFINITY,
	RANK_NEGATIVE,
	RANK_ZERO,
	RANK_POSITIVE,
	RANK_INFINITY,
	RANK_NAN,
	RANK_FALSE,
	RANK_TRUE,
	RANK_MOMENT,
	RANK_DURATION,
	RANK_STRING,
	RANK_OTHER
} Rank;

/* Room for the exponent of any numeric. */
#define EXPONENT_BYTES 3

static void
append_rank(StringInfo key, Rank rank)
{
	appendStringInfoCharMacro(key, (char) rank);
}

static void
invert_from(StringInfo key, int start)
{
	for (int i = start; i < key->len; i++)
		key->data[i] = (char) ~key->data[i];
}

static void
append_signed(StringInfo key, int64 integer, int bytes)
{
	uint64 biased = (uint64) integer + (UINT64CONST(1) << (8 * bytes - 1));

	while (bytes-- > 0)
		appendStringInfoCharMacro(key, (char) (biased >> (8 * bytes)));
}

/* UTF-8 has no byte 0xFF, so adding one frees zero to end the text. */
static void
append_text(StringInfo key, Slice text, bool fold_case)
{
	char *next;

	enlargeStringInfo(key, text.length + 1);
	next = key->data + key->len;
	for (int i = 0; i < text.length; i++)
		next[i] = (char) (1 + (fold_case ? pg_ascii_tolower(text.data[i])
										 : (unsigned char) text.data[i]));
	key->len += text.length;
	appendStringInfoCharMacro(key, '\0');
}

/* Two digits a byte, from 1 to 100, and then a zero. */
static void
append_digits(StringInfo key, Slice digits)
{
	for (int i = 0; i < digits.length; i += 2)
	{
		int pair = (digits.data[i] - '0') * 10 +
				   (i + 1 < digits.length ? digits.data[i + 1] - '0' : 0);

		appendStringInfoCharMacro(key, (char) (pair + 1));
	}
	appendStringInfoCharMacro(key, '\0');
}

/*
 * A float or a double counts as the shortest decimal that rounds to it as a
 * double.  That never contradicts "<", and 0.1 and 0.1e0 tie, as under "=".
 */
static void
append_number(StringInfo key, Number number)
{
	Digits digits;
	int start = key->len + 1;

	if (!number_is_finite(&number))
	{
		append_rank(key, isnan(number.real) ? RANK_NAN
						 : number.real > 0	? RANK_INFINITY
											: RANK_MINUS_INFINITY);
		return;
	}
	if (number.type == NUMBER_FLOAT)
		number.type = NUMBER_DOUBLE;
	digits = number_digits(&number);
	if (digits.digits.length == 0)
	{
		append_rank(key, RANK_ZERO);
		return;
	}
	append_rank(key, digits.negative ? RANK_NEGATIVE : RANK_POSITIVE);
	append_signed(key, digits.exponent, EXPONENT_BYTES);
	append_digits(key, digits.digits);
	if (digits.negative)
		invert_from(key, start);
}

static void
append_seconds(StringInfo key, Rank rank, Seconds seconds)
{
	append_rank(key, rank);
	append_signed(key, seconds.whole, sizeof(int64));
	append_signed(key, seconds.fraction, sizeof(int64));
}

/* Strings go by their text first, whether or not they have a tag. */
static void
append_spelling(StringInfo key, const Term *literal)
{
	bool is_string = literal->datatype == DATATYPE_STRING ||
					 literal->datatype == DATATYPE_LANG_STRING;

	append_rank(key, is_string ? RANK_STRING : RANK_OTHER);
	append_text(key, literal->text, false);
	append_text(key,
				is_string ? literal->qualifier : term_datatype_iri(literal),
				is_string);
}

static void
append_literal(StringInfo key, const Term *literal)
{
	XsdValue value;

	xsd_parse(literal, &value);
	switch (value.kind)
	{
		case XSD_NUMBER:
			append_number(key, value.number);
			break;
		case XSD_BOOLEAN:
			append_rank(key, value.boolean ? RANK_TRUE : RANK_FALSE);
			break;
		case XSD_MOMENT:
			append_seconds(key, RANK_MOMENT, moment_instant(&value.moment));
			break;
		case XSD_DURATION:
			append_seconds(key, RANK_DURATION,
						   duration_measure(&value.duration));
			break;
		case XSD_STRING:
		case XSD_NONE:
			append_spelling(key, literal);
			break;
	}
}

void
order_key_append(StringInfo key, const Term *term, bool descending)
{
	int start = key->len;

	if (term == NULL)
		append_rank(key, RANK_UNBOUND);
	else if (term->kind == TERM_LITERAL)
		append_literal(key, term);
	else
	{
		append_rank(key, term->kind == TERM_IRI ? RANK_IRI : RANK_BLANK);
		append_text(key, term->text, false);
	}
	if (descending)
		invert_from(key, start);
}

void
order_key_append_tie(StringInfo key, const Term *term)
{
	uint64 hash = term != NULL ? term_digest(term).low : 0;

	appendBinaryStringInfo(key, (char *) &hash, sizeof(hash));
}
