/*
 * seconds.h
 *	  Lengths of time, exact to 18 decimal places.
 */
#ifndef ONTO_SECONDS_H
#define ONTO_SECONDS_H

#include "datatype/timestamp.h"

#include "rdf/lexical.h"
#include "rdf/number.h"

#define FRACTION_DIGITS 18
#define FRACTION_UNITS INT64CONST(1000000000000000000)

/* The whole part is rounded down, so the fraction is never negative. */
typedef struct Seconds
{
	int64 whole;
	int64 fraction; /* in 1 / FRACTION_UNITS */
} Seconds;

static inline int64
floor_divide(int64 dividend, int64 divisor)
{
	return dividend / divisor - (dividend % divisor < 0);
}

static inline int64
floor_modulo(int64 dividend, int64 divisor)
{
	return dividend - floor_divide(dividend, divisor) * divisor;
}

static inline Seconds
seconds_from_microseconds(int64 microseconds)
{
	int64 rest = microseconds % USECS_PER_SEC;

	return (Seconds){floor_divide(microseconds, USECS_PER_SEC),
					 floor_modulo(rest, USECS_PER_SEC) *
						 (FRACTION_UNITS / USECS_PER_SEC)};
}

static inline Seconds
seconds_add(Seconds a, Seconds b)
{
	int64 fraction = a.fraction + b.fraction;

	return (Seconds){a.whole + b.whole + fraction / FRACTION_UNITS,
					 fraction % FRACTION_UNITS};
}

static inline Seconds
seconds_negate(Seconds seconds)
{
	if (seconds.fraction == 0)
		return (Seconds){-seconds.whole, 0};
	return (Seconds){-seconds.whole - 1, FRACTION_UNITS - seconds.fraction};
}

static inline PartialOrder
seconds_compare(Seconds a, Seconds b)
{
	return a.whole != b.whole ? ORDER_OF(a.whole, b.whole)
							  : ORDER_OF(a.fraction, b.fraction);
}

/* Reads a point and digits, if they come next.  Further places are dropped. */
static inline bool
fraction_read(Slice *rest, int64 *fraction)
{
	Slice digits;

	*fraction = 0;
	if (!lexical_skip(rest, '.'))
		return true;
	digits = lexical_digits(rest);
	digits.length = Min(digits.length, FRACTION_DIGITS);
	*fraction = lexical_value(0, digits) *
				powers_of_ten[FRACTION_DIGITS - digits.length];
	return digits.length > 0;
}

/* Appends a point and digits, unless the fraction is zero. */
static inline void
fraction_append(StringInfo buffer, int64 fraction)
{
	if (fraction == 0)
		return;
	appendStringInfo(buffer, ".%0*lld", FRACTION_DIGITS, (long long) fraction);
	buffer->len = lexical_trim_end(slice_from_buffer(buffer), "0").length;
	buffer->data[buffer->len] = '\0';
}

#endif /* ONTO_SECONDS_H */
