/*
 * number.h
 *	  The values of XSD's numeric types, with XPath's operations on them.
 *
 * A function that returns false has met a type error: a malformed number, a
 * division by zero, or a value beyond the range of the server's numeric.
 */
#ifndef ONTO_NUMBER_H
#define ONTO_NUMBER_H

#include "utils/numeric.h"

#include "rdf/partial_order.h"
#include "rdf/term.h"

/* In the order of promotion. */
typedef enum NumberType
{
	NUMBER_INTEGER,
	NUMBER_DECIMAL,
	NUMBER_FLOAT,
	NUMBER_DOUBLE
} NumberType;

#define NUMBER_MAX_SCALE 18

/* An integer or a decimal is "big", or else coefficient / 10^scale. */
typedef struct Number
{
	NumberType type;
	int scale;
	union
	{
		int64 coefficient;
		double real; /* a float or a double */
	};
	Numeric big;
} Number;

/* A finite number as 0.DIGITS * 10^exponent, with no zero at either end. */
typedef struct Digits
{
	bool negative;
	Slice digits; /* empty for zero */
	int exponent;
} Digits;

typedef enum Arithmetic
{
	ARITHMETIC_ADD,
	ARITHMETIC_SUBTRACT,
	ARITHMETIC_MULTIPLY,
	ARITHMETIC_DIVIDE
} Arithmetic;

typedef enum Rounding
{
	ROUNDING_FLOOR,
	ROUNDING_CEILING,
	ROUNDING_NEAREST, /* a half goes towards positive infinity */
	ROUNDING_TO_ZERO
} Rounding;

extern const int64 powers_of_ten[NUMBER_MAX_SCALE + 1];

static inline Number
number_from_int64(int64 integer)
{
	return (Number){.type = NUMBER_INTEGER, .coefficient = integer};
}

static inline Number
number_from_real(double real, NumberType type)
{
	return (Number){.type = type,
					.real = type == NUMBER_FLOAT ? (float) real : real};
}

static inline bool
number_is_exact(const Number *number)
{
	return number->type <= NUMBER_DECIMAL;
}

/* number.c */
extern bool number_parse(Slice lexical, NumberType type, Number *result);
extern bool number_cast(const Number *number, NumberType type, Number *result);
extern bool number_is_finite(const Number *number);

/* For finite numbers.  A float or a double gives its shortest digits. */
extern Digits number_digits(const Number *number);
extern Numeric number_to_numeric(const Number *number);

/* XSD 1.0's canonical form: 2, 2.0, 2.0E0. */
extern Slice number_canonical(const Number *number);

/* What XPath's cast to a string gives: 2 for all those, but 2.0E6. */
extern Slice number_string(const Number *number);

/* arithmetic.c; the result may be one of the operands */
extern PartialOrder number_compare(const Number *a, const Number *b);
extern bool number_is_true(const Number *number);
extern bool number_apply(Arithmetic operation, const Number *a, const Number *b,
						 Number *result);
extern bool number_round(const Number *number, Rounding rounding,
						 Number *result);
extern Number number_negate(const Number *number);
extern Number number_absolute(const Number *number);

/* False if the number has a fraction or does not fit. */
extern bool number_to_int64(const Number *number, int64 *result);

#endif /* ONTO_NUMBER_H */
