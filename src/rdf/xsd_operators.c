/*
 * xsd_operators.c
 *	  Arithmetic on XSD values: numbers, and sums of moments and durations.
 */
#include "postgres.h"

#include "rdf/xsd.h"

static bool
is_day_or_time(const XsdValue *value)
{
	return value->kind == XSD_MOMENT &&
		   (moment_parts(value->datatype) & (MOMENT_DAY | MOMENT_TIME)) != 0;
}

static bool
subtract_moments(const XsdValue *a, const XsdValue *b, XsdValue *result)
{
	if (moment_parts(a->datatype) != moment_parts(b->datatype))
		return false;
	*result = (XsdValue){XSD_DURATION, DATATYPE_DAY_TIME_DURATION,
						 .duration.seconds = seconds_add(
							 moment_instant(&a->moment),
							 seconds_negate(moment_instant(&b->moment)))};
	return duration_is_valid(&result->duration);
}

/* Adds a duration of the given type to a moment or to another duration. */
static bool
add_duration(const XsdValue *a, Duration b, Datatype datatype, XsdValue *result)
{
	*result = *a;
	if (a->kind == XSD_DURATION)
	{
		if (a->datatype != datatype)
			result->datatype = DATATYPE_DURATION;
		result->duration.months += b.months;
		result->duration.seconds = seconds_add(a->duration.seconds, b.seconds);
		return duration_is_valid(&result->duration);
	}
	if (!is_day_or_time(a) || (a->datatype == DATATYPE_TIME && b.months != 0) ||
		!moment_add(&result->moment, b.months, b.seconds))
		return false;
	result->moment = moment_truncate(&result->moment, a->datatype);
	return true;
}

bool
xsd_apply(Arithmetic operation, const XsdValue *a, const XsdValue *b,
		  XsdValue *result)
{
	Number number;

	if (a->kind == XSD_NUMBER && b->kind == XSD_NUMBER)
	{
		if (!number_apply(operation, &a->number, &b->number, &number))
			return false;
		*result = xsd_from_number(number);
		return true;
	}
	if (operation == ARITHMETIC_ADD && b->kind == XSD_DURATION)
		return add_duration(a, b->duration, b->datatype, result);
	if (operation == ARITHMETIC_ADD && a->kind == XSD_DURATION)
		return add_duration(b, a->duration, a->datatype, result);
	if (operation == ARITHMETIC_SUBTRACT && b->kind == XSD_DURATION)
		return add_duration(a, duration_negate(&b->duration), b->datatype,
							result);
	return operation == ARITHMETIC_SUBTRACT && is_day_or_time(a) &&
		   is_day_or_time(b) && subtract_moments(a, b, result);
}
