/*
 * arithmetic.c
 *	  Compares numbers and computes with them.
 *
 * Exact numbers are tried in 64 bits first, and else as the server's numeric.
 */
#include "postgres.h"

#include <math.h>

#include "common/int.h"
#include "utils/builtins.h"

#include "rdf/number.h"

/* A quotient has this many places, and this many digits.  XPath asks for 18. */
#define QUOTIENT_DIGITS 20

/* The server's division takes quadratic time, and cannot be cancelled. */
#define MAX_DIVISOR_DIGITS 10000

static Number
make_decimal(int64 coefficient, int scale)
{
	return (Number){
		.type = NUMBER_DECIMAL, .coefficient = coefficient, .scale = scale};
}

static inline double
promote(const Number *number, NumberType type)
{
	Number promoted;

	if (!number_is_exact(number))
		return number->real;
	number_cast(number, type, &promoted);
	return promoted.real;
}

/* The coefficients at the larger of the two scales, if they fit. */
static inline bool
align(const Number *a, const Number *b, int64 *x, int64 *y)
{
	int scale = Max(a->scale, b->scale);

	return a->big == NULL && b->big == NULL &&
		   !pg_mul_s64_overflow(a->coefficient, powers_of_ten[scale - a->scale],
								x) &&
		   !pg_mul_s64_overflow(b->coefficient, powers_of_ten[scale - b->scale],
								y);
}

PartialOrder
number_compare(const Number *a, const Number *b)
{
	NumberType type = Max(a->type, b->type);
	int64 x;
	int64 y;

	if (type >= NUMBER_FLOAT)
	{
		double left = promote(a, type);
		double right = promote(b, type);

		return isunordered(left, right) ? ORDER_NAN : ORDER_OF(left, right);
	}
	if (align(a, b, &x, &y))
		return ORDER_OF(x, y);
	x = DatumGetInt32(
		DirectFunctionCall2(numeric_cmp, NumericGetDatum(number_to_numeric(a)),
							NumericGetDatum(number_to_numeric(b))));
	return ORDER_OF(x, 0);
}

static PartialOrder
sign_of(const Number *number)
{
	Number zero = number_from_int64(0);

	return number_compare(number, &zero);
}

bool
number_is_true(const Number *number)
{
	PartialOrder sign = sign_of(number);

	return sign == ORDER_LESS || sign == ORDER_GREATER;
}

static double
apply_real(Arithmetic operation, double x, double y)
{
	switch (operation)
	{
		case ARITHMETIC_ADD:
			return x + y;
		case ARITHMETIC_SUBTRACT:
			return x - y;
		case ARITHMETIC_MULTIPLY:
			return x * y;
		case ARITHMETIC_DIVIDE:
			break;
	}
	return x / y;
}

/* Only a quotient that has an end. */
static bool
divide_small(int64 x, int64 y, Number *result)
{
	if (y == 0 || x == PG_INT64_MIN)
		return false;
	for (int scale = 0; scale <= NUMBER_MAX_SCALE; scale++)
	{
		if (x % y == 0)
		{
			*result = make_decimal(x / y, scale);
			return true;
		}
		if (pg_mul_s64_overflow(x, 10, &x))
			break;
	}
	return false;
}

static bool
apply_small(Arithmetic operation, const Number *a, const Number *b,
			Number *result)
{
	int64 x;
	int64 y;

	if (!align(a, b, &x, &y))
		return false;
	*result = make_decimal(0, Max(a->scale, b->scale));
	switch (operation)
	{
		case ARITHMETIC_ADD:
			return !pg_add_s64_overflow(x, y, &result->coefficient);
		case ARITHMETIC_SUBTRACT:
			return !pg_sub_s64_overflow(x, y, &result->coefficient);
		case ARITHMETIC_MULTIPLY:
			result->scale = a->scale + b->scale;
			return result->scale <= NUMBER_MAX_SCALE &&
				   !pg_mul_s64_overflow(a->coefficient, b->coefficient,
										&result->coefficient);
		case ARITHMETIC_DIVIDE:
			break;
	}
	return divide_small(x, y, result);
}

/* The server gives a quotient at least the places that its dividend shows. */
static Numeric
padded_dividend(const Number *a, const Number *b)
{
	Digits divisor = number_digits(b);
	int leading_zeros = divisor.exponent - number_digits(a).exponent;
	int places =
		Min(QUOTIENT_DIGITS + Max(leading_zeros, 0), NUMERIC_MAX_DISPLAY_SCALE);
	Datum zero =
		DirectFunctionCall2(numeric_round, NumericGetDatum(int64_to_numeric(0)),
							Int32GetDatum(places));

	if (divisor.digits.length > MAX_DIVISOR_DIGITS)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("cannot divide by a number of more than %d digits",
						MAX_DIVISOR_DIGITS)));
	return numeric_add_opt_error(number_to_numeric(a), DatumGetNumeric(zero),
								 NULL);
}

/* By way of its text, which drops trailing zeros and makes it small again. */
static bool
from_numeric(Datum numeric, Number *result)
{
	return number_parse(slice_from_cstring(DatumGetCString(
							DirectFunctionCall1(numeric_out, numeric))),
						NUMBER_DECIMAL, result);
}

static bool
apply_big(Arithmetic operation, const Number *a, const Number *b,
		  Number *result)
{
	static Numeric (*const functions[])(Numeric, Numeric, bool *) = {
		[ARITHMETIC_ADD] = numeric_add_opt_error,
		[ARITHMETIC_SUBTRACT] = numeric_sub_opt_error,
		[ARITHMETIC_MULTIPLY] = numeric_mul_opt_error,
		[ARITHMETIC_DIVIDE] = numeric_div_opt_error,
	};
	bool failed = false;
	Numeric left = operation == ARITHMETIC_DIVIDE ? padded_dividend(a, b)
												  : number_to_numeric(a);
	Numeric numeric = functions[operation](left, number_to_numeric(b), &failed);

	return !failed && from_numeric(NumericGetDatum(numeric), result);
}

bool
number_apply(Arithmetic operation, const Number *a, const Number *b,
			 Number *result)
{
	NumberType type = Max(a->type, b->type);
	Number exact;

	if (type >= NUMBER_FLOAT)
	{
		*result = number_from_real(
			apply_real(operation, promote(a, type), promote(b, type)), type);
		return true;
	}
	if (!apply_small(operation, a, b, &exact) &&
		!apply_big(operation, a, b, &exact))
		return false;
	*result = exact;
	result->type = operation == ARITHMETIC_DIVIDE ? NUMBER_DECIMAL : type;
	return true;
}

static double
round_real(double real, Rounding rounding)
{
	if (rounding == ROUNDING_NEAREST)
		rounding =
			real - floor(real) >= 0.5 ? ROUNDING_CEILING : ROUNDING_FLOOR;
	if (rounding == ROUNDING_TO_ZERO)
		return trunc(real);
	return rounding == ROUNDING_CEILING ? ceil(real) : floor(real);
}

static bool
truncate_exact(const Number *number, Number *result)
{
	if (number->big != NULL)
		return from_numeric(DirectFunctionCall2(numeric_trunc,
												NumericGetDatum(number->big),
												Int32GetDatum(0)),
							result);
	*result =
		make_decimal(number->coefficient / powers_of_ten[number->scale], 0);
	return true;
}

/* What to add to a truncated number, given the fraction that it lost. */
static int
rounding_step(const Number *fraction, Rounding rounding)
{
	Number half = make_decimal(5, 1);
	Number minus_half = make_decimal(-5, 1);

	switch (rounding)
	{
		case ROUNDING_FLOOR:
			return -(sign_of(fraction) == ORDER_LESS);
		case ROUNDING_CEILING:
			return sign_of(fraction) == ORDER_GREATER;
		case ROUNDING_NEAREST:
			return (number_compare(fraction, &half) != ORDER_LESS) -
				   (number_compare(fraction, &minus_half) == ORDER_LESS);
		case ROUNDING_TO_ZERO:
			break;
	}
	return 0;
}

bool
number_round(const Number *number, Rounding rounding, Number *result)
{
	Number whole;
	Number fraction;
	Number step;

	if (!number_is_exact(number))
	{
		*result =
			number_from_real(round_real(number->real, rounding), number->type);
		return true;
	}
	if (!truncate_exact(number, &whole) ||
		!number_apply(ARITHMETIC_SUBTRACT, number, &whole, &fraction))
		return false;
	whole.type = number->type;
	step = number_from_int64(rounding_step(&fraction, rounding));
	return number_apply(ARITHMETIC_ADD, &whole, &step, result);
}

Number
number_negate(const Number *number)
{
	Number result = number_from_int64(0);

	if (!number_is_exact(number))
		return number_from_real(-number->real, number->type);

	/* The range is symmetric, so this cannot fail. */
	number_apply(ARITHMETIC_SUBTRACT, &result, number, &result);
	return result;
}

Number
number_absolute(const Number *number)
{
	if (!number_is_exact(number))
		return number_from_real(fabs(number->real), number->type);
	return sign_of(number) == ORDER_LESS ? number_negate(number) : *number;
}

bool
number_to_int64(const Number *number, int64 *result)
{
	Number least = number_from_int64(PG_INT64_MIN);
	Number greatest = number_from_int64(PG_INT64_MAX);
	Number whole = *number;

	if (number->type != NUMBER_INTEGER &&
		(!number_cast(number, NUMBER_INTEGER, &whole) ||
		 number_compare(number, &whole) != ORDER_EQUAL))
		return false;
	if (whole.big == NULL)
	{
		*result = whole.coefficient;
		return true;
	}
	if (number_compare(&whole, &least) == ORDER_LESS ||
		number_compare(&whole, &greatest) == ORDER_GREATER)
		return false;
	*result = DatumGetInt64(
		DirectFunctionCall1(numeric_int8, NumericGetDatum(whole.big)));
	return true;
}
