/*
 * number.c
 *	  Reads, writes and casts numbers.
 */
#include "postgres.h"

#include <math.h>

#include "common/shortest_dec.h"
#include "utils/builtins.h"

#include "rdf/lexical.h"
#include "rdf/number.h"

/* The server's numeric holds this many digits before and after the point. */
#define MAX_WHOLE_DIGITS 131072
#define MAX_FRACTION_DIGITS 16383

/* A double holds every integer up to this. */
#define MAX_EXACT_IN_DOUBLE (INT64CONST(1) << 53)

const int64 powers_of_ten[NUMBER_MAX_SCALE + 1] = {1,
												   10,
												   100,
												   1000,
												   10000,
												   100000,
												   1000000,
												   10000000,
												   100000000,
												   1000000000,
												   10000000000,
												   100000000000,
												   1000000000000,
												   10000000000000,
												   100000000000000,
												   1000000000000000,
												   10000000000000000,
												   100000000000000000,
												   1000000000000000000};

/* The parts of a number as written. */
typedef struct Numeral
{
	bool negative;
	Slice whole;	/* without leading zeros */
	Slice fraction; /* without trailing zeros */
	Slice exponent; /* with its sign */
} Numeral;

static bool
read_numeral(Slice rest, NumberType type, Numeral *numeral)
{
	numeral->negative = lexical_sign(&rest);
	numeral->whole = lexical_digits(&rest);
	numeral->fraction = numeral->exponent = SLICE("");
	if (type != NUMBER_INTEGER && lexical_skip(&rest, '.'))
		numeral->fraction = lexical_digits(&rest);
	if (numeral->whole.length + numeral->fraction.length == 0)
		return false;
	numeral->whole = lexical_trim_start(numeral->whole, "0");
	numeral->fraction = lexical_trim_end(numeral->fraction, "0");

	if (type >= NUMBER_FLOAT &&
		(lexical_skip(&rest, 'e') || lexical_skip(&rest, 'E')))
	{
		numeral->exponent = rest;
		lexical_sign(&rest);
		if (lexical_digits(&rest).length == 0)
			return false;
	}
	return rest.length == 0;
}

static Numeric
numeric_from_cstring(const char *string)
{
	return DatumGetNumeric(DirectFunctionCall3(
		numeric_in, CStringGetDatum(string), InvalidOid, Int32GetDatum(-1)));
}

static bool
exact_from_numeral(const Numeral *numeral, NumberType type, Number *result)
{
	Slice whole = numeral->whole;
	Slice fraction = numeral->fraction;

	*result = (Number){.type = type};
	if (whole.length + fraction.length <= NUMBER_MAX_SCALE)
	{
		int64 magnitude = lexical_value(lexical_value(0, whole), fraction);

		result->coefficient = numeral->negative ? -magnitude : magnitude;
		result->scale = fraction.length;
		return true;
	}
	if (whole.length > MAX_WHOLE_DIGITS ||
		fraction.length > MAX_FRACTION_DIGITS)
		return false;
	result->big = numeric_from_cstring(
		psprintf("%s%.*s.%.*s", numeral->negative ? "-" : "", SLICE_ARGS(whole),
				 SLICE_ARGS(fraction)));
	return true;
}

/* Rounds once, to infinity or zero if need be, as XSD 1.1 does. */
static Number
real_from_text(Slice text, NumberType type)
{
	const char *string = slice_copy(text).data;

	return number_from_real(type == NUMBER_FLOAT ? strtof(string, NULL)
												 : strtod(string, NULL),
							type);
}

static bool
is_special_real(Slice lexical)
{
	if (slice_equal(lexical, SLICE("NaN")))
		return true;
	lexical_sign(&lexical);
	return slice_equal(lexical, SLICE("INF"));
}

bool
number_parse(Slice lexical, NumberType type, Number *result)
{
	Numeral numeral;
	bool is_numeral = read_numeral(lexical, type, &numeral);

	if (type <= NUMBER_DECIMAL)
		return is_numeral && exact_from_numeral(&numeral, type, result);
	if (!is_numeral && !is_special_real(lexical))
		return false;
	*result = real_from_text(lexical, type);
	return true;
}

bool
number_is_finite(const Number *number)
{
	return number_is_exact(number) || isfinite(number->real);
}

/* In any notation, and without the scale of a number that is not big. */
static char *
print_unscaled(const Number *number)
{
	char *buffer;

	if (number->big != NULL)
		return DatumGetCString(
			DirectFunctionCall1(numeric_out, NumericGetDatum(number->big)));
	if (number->type == NUMBER_FLOAT)
		return float_to_shortest_decimal((float) number->real);
	if (number->type == NUMBER_DOUBLE)
		return double_to_shortest_decimal(number->real);
	buffer = palloc(MAXINT8LEN + 1);
	pg_lltoa(number->coefficient, buffer);
	return buffer;
}

Digits
number_digits(const Number *number)
{
	char *printed = print_unscaled(number);
	Numeral numeral;
	Slice all;
	Digits result;

	read_numeral(slice_from_cstring(printed), NUMBER_DOUBLE, &numeral);
	result.negative = numeral.negative;
	result.exponent = numeral.whole.length - number->scale;
	if (numeral.exponent.length > 0)
		result.exponent += (int) strtol(numeral.exponent.data, NULL, 10);

	/* Close the gap that the point leaves. */
	memmove(printed, numeral.whole.data, numeral.whole.length);
	memmove(printed + numeral.whole.length, numeral.fraction.data,
			numeral.fraction.length);
	all = slice_make(printed, numeral.whole.length + numeral.fraction.length);

	result.digits = lexical_trim_start(all, "0");
	result.exponent -= all.length - result.digits.length;
	result.digits = lexical_trim_end(result.digits, "0");
	if (result.digits.length == 0)
		result.exponent = 0;
	return result;
}

static inline char
digit_at(const Digits *digits, int position)
{
	return (char) (position >= 0 && position < digits->digits.length
					   ? digits->digits.data[position]
					   : '0');
}

/* With the point after "point" digits.  The result is terminated. */
static Slice
print_digits(const Digits *digits, int point, int least_fraction)
{
	int end = Max(digits->digits.length, point + least_fraction);
	char *buffer = palloc(end - Min(point, 0) + sizeof("-0."));
	int length = 0;

	if (digits->negative)
		buffer[length++] = '-';
	for (int i = Min(point - 1, 0); i < end; i++)
	{
		if (i == point)
			buffer[length++] = '.';
		buffer[length++] = digit_at(digits, i);
	}
	buffer[length] = '\0';
	return slice_make(buffer, length);
}

static Slice
print_plain(const Number *number)
{
	Digits digits = number_digits(number);

	return print_digits(&digits, digits.exponent, 0);
}

Slice
number_canonical(const Number *number)
{
	Digits digits;

	if (number->type == NUMBER_INTEGER)
		return slice_from_cstring(print_unscaled(number));
	if (!number_is_finite(number))
		return isnan(number->real) ? SLICE("NaN")
			   : number->real > 0  ? SLICE("INF")
								   : SLICE("-INF");
	digits = number_digits(number);
	if (number->type == NUMBER_DECIMAL)
		return print_digits(&digits, digits.exponent, 1);
	return slice_from_cstring(
		psprintf("%sE%d", print_digits(&digits, 1, 1).data,
				 digits.digits.length > 0 ? digits.exponent - 1 : 0));
}

Slice
number_string(const Number *number)
{
	double least = number_from_real(1e-6, Max(number->type, NUMBER_FLOAT)).real;

	if (number_is_exact(number) || number->real == 0 ||
		(fabs(number->real) >= least && fabs(number->real) < 1e6))
		return print_plain(number);
	return number_canonical(number);
}

Numeric
number_to_numeric(const Number *number)
{
	if (number->big != NULL)
		return number->big;
	if (number_is_exact(number) && number->scale == 0)
		return int64_to_numeric(number->coefficient);
	return numeric_from_cstring(print_plain(number).data);
}

static Number
cast_to_real(const Number *number, NumberType type)
{
	if (!number_is_exact(number))
		return number_from_real(number->real, type);

	/* One division of exact operands rounds rightly; two roundings may not. */
	if (number->big == NULL && number->coefficient <= MAX_EXACT_IN_DOUBLE &&
		number->coefficient >= -MAX_EXACT_IN_DOUBLE &&
		(type == NUMBER_DOUBLE || number->scale == 0))
		return number_from_real((double) number->coefficient /
									(double) powers_of_ten[number->scale],
								type);
	return real_from_text(print_plain(number), type);
}

static bool
real_to_decimal(const Number *number, Number *result)
{
	double real = number->real;

	if (real == trunc(real) && FLOAT8_FITS_IN_INT64(real))
	{
		*result = number_from_int64((int64) real);
		return true;
	}
	return isfinite(real) &&
		   number_parse(print_plain(number), NUMBER_DECIMAL, result);
}

bool
number_cast(const Number *number, NumberType type, Number *result)
{
	Number exact = *number;

	if (type >= NUMBER_FLOAT)
	{
		*result = cast_to_real(number, type);
		return true;
	}
	if (!number_is_exact(number) && !real_to_decimal(number, &exact))
		return false;
	if (type == NUMBER_INTEGER &&
		!number_round(&exact, ROUNDING_TO_ZERO, &exact))
		return false;
	*result = exact;
	result->type = type;
	return true;
}
