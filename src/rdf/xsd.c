/*
 * xsd.c
 *	  The values that literals stand for.
 */
#include "postgres.h"

#include "rdf/xsd.h"

/* The integer types.  A bound at the end of int64 stands for all beyond it. */
static const struct
{
	int64 least;
	int64 greatest;
} integer_bounds[DATATYPE_COUNT] = {
	[DATATYPE_INTEGER] = {PG_INT64_MIN, PG_INT64_MAX},
	[DATATYPE_LONG] = {PG_INT64_MIN, PG_INT64_MAX},
	[DATATYPE_INT] = {PG_INT32_MIN, PG_INT32_MAX},
	[DATATYPE_SHORT] = {PG_INT16_MIN, PG_INT16_MAX},
	[DATATYPE_BYTE] = {PG_INT8_MIN, PG_INT8_MAX},
	[DATATYPE_UNSIGNED_LONG] = {0, PG_INT64_MAX},
	[DATATYPE_UNSIGNED_INT] = {0, PG_UINT32_MAX},
	[DATATYPE_UNSIGNED_SHORT] = {0, PG_UINT16_MAX},
	[DATATYPE_UNSIGNED_BYTE] = {0, PG_UINT8_MAX},
	[DATATYPE_NON_POSITIVE_INTEGER] = {PG_INT64_MIN, 0},
	[DATATYPE_NEGATIVE_INTEGER] = {PG_INT64_MIN, -1},
	[DATATYPE_NON_NEGATIVE_INTEGER] = {0, PG_INT64_MAX},
	[DATATYPE_POSITIVE_INTEGER] = {1, PG_INT64_MAX},
};

static const Datatype number_datatypes[] = {
	[NUMBER_INTEGER] = DATATYPE_INTEGER,
	[NUMBER_DECIMAL] = DATATYPE_DECIMAL,
	[NUMBER_FLOAT] = DATATYPE_FLOAT,
	[NUMBER_DOUBLE] = DATATYPE_DOUBLE,
};

XsdKind
xsd_kind(Datatype datatype)
{
	if (datatype >= DATATYPE_DOUBLE && datatype <= DATATYPE_POSITIVE_INTEGER)
		return XSD_NUMBER;
	switch (datatype)
	{
		case DATATYPE_STRING:
			return XSD_STRING;
		case DATATYPE_BOOLEAN:
			return XSD_BOOLEAN;
		case DATATYPE_DURATION:
		case DATATYPE_DAY_TIME_DURATION:
		case DATATYPE_YEAR_MONTH_DURATION:
			return XSD_DURATION;
		default:
			return moment_parts(datatype) != 0 ? XSD_MOMENT : XSD_NONE;
	}
}

static NumberType
number_type_of(Datatype datatype)
{
	NumberType type = NUMBER_DOUBLE;

	while (type != NUMBER_INTEGER && number_datatypes[type] != datatype)
		type--;
	return type;
}

static bool
is_in_range(const Number *number, Datatype datatype)
{
	int64 integer;
	Digits digits;

	if (number->type != NUMBER_INTEGER)
		return true;
	if (!number_to_int64(number, &integer))
	{
		digits = number_digits(number);
		if (datatype == DATATYPE_LONG ||
			(datatype == DATATYPE_UNSIGNED_LONG &&
			 (digits.exponent > 20 ||
			  (digits.exponent == 20 &&
			   slice_compare(digits.digits, SLICE("18446744073709551615")) >
				   0))))
			return false;
		integer = digits.negative ? PG_INT64_MIN : PG_INT64_MAX;
	}
	return integer >= integer_bounds[datatype].least &&
		   integer <= integer_bounds[datatype].greatest;
}

static bool
parse_boolean(Slice lexical, bool *result)
{
	*result =
		slice_equal(lexical, SLICE("true")) || slice_equal(lexical, SLICE("1"));
	return *result || slice_equal(lexical, SLICE("false")) ||
		   slice_equal(lexical, SLICE("0"));
}

static bool
parse_lexical(Slice lexical, XsdValue *value)
{
	switch (value->kind)
	{
		case XSD_STRING:
			value->string = lexical;
			return true;
		case XSD_BOOLEAN:
			return parse_boolean(lexical, &value->boolean);
		case XSD_NUMBER:
			return number_parse(lexical, number_type_of(value->datatype),
								&value->number) &&
				   is_in_range(&value->number, value->datatype);
		case XSD_MOMENT:
			return moment_parse(lexical, value->datatype, &value->moment);
		case XSD_DURATION:
			return duration_parse(lexical, value->datatype, &value->duration);
		case XSD_NONE:
			break;
	}
	return false;
}

bool
xsd_parse(const Term *term, XsdValue *result)
{
	result->kind = xsd_kind(term->datatype);
	result->datatype = term->datatype;
	if (!parse_lexical(term->text, result))
		result->kind = XSD_NONE;
	return result->kind != XSD_NONE;
}

XsdValue
xsd_from_number(Number number)
{
	return (XsdValue){XSD_NUMBER, number_datatypes[number.type],
					  .number = number};
}

static Slice
canonical_form(const XsdValue *value)
{
	switch (value->kind)
	{
		case XSD_BOOLEAN:
			return value->boolean ? SLICE("true") : SLICE("false");
		case XSD_NUMBER:
			return number_canonical(&value->number);
		case XSD_MOMENT:
			return moment_canonical(&value->moment, value->datatype);
		case XSD_DURATION:
			return duration_canonical(&value->duration, value->datatype);
		default:
			Assert(value->kind == XSD_STRING);
			return value->string;
	}
}

Term
xsd_term(const XsdValue *value)
{
	return term_literal(canonical_form(value), value->datatype);
}

PartialOrder
xsd_compare(const XsdValue *a, const XsdValue *b)
{
	int order;

	if (a->kind == XSD_NONE || b->kind == XSD_NONE)
		return ORDER_UNKNOWN;
	if (a->kind != b->kind)
		return ORDER_DIFFERENT;
	switch (a->kind)
	{
		case XSD_NUMBER:
			return number_compare(&a->number, &b->number);
		case XSD_BOOLEAN:
			return ORDER_OF(a->boolean, b->boolean);
		case XSD_MOMENT:
			if (moment_parts(a->datatype) != moment_parts(b->datatype))
				return ORDER_DIFFERENT;
			return moment_compare(&a->moment, &b->moment);
		case XSD_DURATION:
			return duration_compare(&a->duration, &b->duration);
		default:
			order = slice_compare(a->string, b->string);
			return ORDER_OF(order, 0);
	}
}

static bool
cast_to_number(const XsdValue *value, XsdValue *result)
{
	Number number;

	if (value->kind == XSD_BOOLEAN)
		number = number_from_int64(value->boolean);
	else if (value->kind == XSD_NUMBER)
		number = value->number;
	else
		return false;
	return number_cast(&number, number_type_of(result->datatype),
					   &result->number) &&
		   is_in_range(&result->number, result->datatype);
}

/* A moment may lose parts, and a date may gain the time of midnight. */
static bool
cast_to_moment(const XsdValue *value, XsdValue *result)
{
	int has = moment_parts(value->datatype);
	int needs = moment_parts(result->datatype);

	if (value->kind != XSD_MOMENT ||
		(result->datatype == DATATYPE_DATE_TIME_STAMP &&
		 !value->moment.has_zone))
		return false;
	if (has & needs & MOMENT_DAY)
		has |= MOMENT_TIME;
	result->moment = moment_truncate(&value->moment, result->datatype);
	return (has & needs) == needs;
}

static bool
cast_to_duration(const XsdValue *value, XsdValue *result)
{
	if (value->kind != XSD_DURATION)
		return false;
	result->duration = value->duration;
	if (result->datatype == DATATYPE_DAY_TIME_DURATION)
		result->duration.months = 0;
	if (result->datatype == DATATYPE_YEAR_MONTH_DURATION)
		result->duration.seconds = (Seconds){0};
	return true;
}

static bool
cast_to_boolean(const XsdValue *value, XsdValue *result)
{
	if (value->kind != XSD_NUMBER && value->kind != XSD_BOOLEAN)
		return false;
	result->boolean = value->kind == XSD_NUMBER ? number_is_true(&value->number)
												: value->boolean;
	return true;
}

bool
xsd_cast(const XsdValue *value, Datatype target, XsdValue *result)
{
	result->kind = xsd_kind(target);
	result->datatype = target;
	if (value->kind == XSD_NONE)
		return false;
	if (value->kind == XSD_STRING && target != DATATYPE_STRING)
		return parse_lexical(lexical_trim_space(value->string), result);
	switch (result->kind)
	{
		case XSD_BOOLEAN:
			return cast_to_boolean(value, result);
		case XSD_NUMBER:
			return cast_to_number(value, result);
		case XSD_MOMENT:
			return cast_to_moment(value, result);
		case XSD_DURATION:
			return cast_to_duration(value, result);
		default:
			result->string = value->kind == XSD_NUMBER
								 ? number_string(&value->number)
								 : canonical_form(value);
			return true;
	}
}
