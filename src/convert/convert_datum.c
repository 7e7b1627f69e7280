/*
 * convert_datum.c
 *	  SQL values as literals of the matching XSD type.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "convert/convert.h"
#include "convert/term_type.h"
#include "rdf/vocabulary.h"
#include "rdf/xsd.h"

static Term
number_term(Number number)
{
	XsdValue value = xsd_from_number(number);

	return xsd_term(&value);
}

/* Only xsd:double has the values that are not finite. */
static Term
numeric_term(Datum datum)
{
	Numeric numeric = DatumGetNumeric(datum);

	if (numeric_is_nan(numeric) || numeric_is_inf(numeric))
		return number_term(number_from_real(
			DatumGetFloat8(DirectFunctionCall1(numeric_float8, datum)),
			NUMBER_DOUBLE));
	return term_literal(slice_from_cstring(DatumGetCString(
							DirectFunctionCall1(numeric_out, datum))),
						DATATYPE_DECIMAL);
}

static void
require_finite(bool infinite)
{
	if (infinite)
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("an infinite date or time has no XSD form")));
}

static Term
moment_term(Moment moment, Datatype datatype)
{
	return term_literal(moment_canonical(&moment, datatype), datatype);
}

static Term
date_term(DateADT date)
{
	require_finite(DATE_NOT_FINITE(date));
	return moment_term((Moment){.local.whole = (int64) date * SECS_PER_DAY},
					   DATATYPE_DATE);
}

static Term
timestamp_term(Timestamp timestamp, bool is_utc)
{
	require_finite(TIMESTAMP_NOT_FINITE(timestamp));
	return moment_term((Moment){seconds_from_microseconds(timestamp), is_utc},
					   DATATYPE_DATE_TIME);
}

/* XSD allows 24:00:00 for 00:00:00, and SQL tells the two apart. */
static Term
time_term(Moment moment)
{
	StringInfoData buffer;

	if (moment.local.whole != SECS_PER_DAY)
		return moment_term(moment, DATATYPE_TIME);
	initStringInfo(&buffer);
	appendStringInfoString(&buffer, "24:00:00");
	moment_append_zone(&buffer, &moment);
	return term_literal(slice_from_buffer(&buffer), DATATYPE_TIME);
}

/* A zone that XSD cannot write gives way to UTC. */
static Term
zoned_time_term(const TimeTzADT *time)
{
	Moment moment = {seconds_from_microseconds(time->time), true};

	if (time->zone % SECS_PER_MINUTE == 0 &&
		abs(time->zone) <= MOMENT_MAX_ZONE * SECS_PER_MINUTE)
	{
		moment.zone = -time->zone / SECS_PER_MINUTE;
		return time_term(moment);
	}
	moment.local.whole += time->zone;
	return moment_term(moment, DATATYPE_TIME);
}

static bool
interval_is_finite(const Interval *interval)
{
	return DatumGetBool(
		DirectFunctionCall1(interval_finite, PointerGetDatum(interval)));
}

static Duration
interval_duration(const Interval *interval)
{
	Duration duration = {interval->month,
						 seconds_from_microseconds(interval->time)};

	duration.seconds.whole += (int64) interval->day * SECS_PER_DAY;
	return duration;
}

/*
 * To SQL a day is not always 24 hours, so the two stay apart.  XSD has one sign
 * for both, and where they differ only their sum can be written.
 */
static Slice
spell_interval(const Interval *interval, const Duration *duration)
{
	if ((interval->day > 0 && interval->time < 0) ||
		(interval->day < 0 && interval->time > 0))
		return duration_canonical(duration, DATATYPE_DURATION);
	return duration_with_days(duration, llabs(interval->day));
}

static Term
interval_term(const Interval *interval)
{
	Duration duration = interval_duration(interval);

	require_finite(!interval_is_finite(interval));
	if (!duration_is_valid(&duration))
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("an interval of mixed signs has no XSD form"),
						errhint("Apply justify_interval() to it.")));
	return term_literal(spell_interval(interval, &duration), DATATYPE_DURATION);
}

static Term
bytea_term(Datum datum)
{
	Slice bytes = slice_from_varlena(DatumGetByteaPP(datum));
	char *hex = palloc((Size) bytes.length * 2);
	int length = (int) hex_encode(bytes.data, bytes.length, hex);

	for (int i = 0; i < length; i++)
		hex[i] = (char) pg_ascii_toupper(hex[i]);
	return term_typed_literal(slice_make(hex, length),
							  SLICE(XSD_NS "hexBinary"));
}

static Term
printed_term(Datum datum, Oid type)
{
	Oid function;
	bool is_varlena;
	FmgrInfo output;
	Slice printed;

	getTypeOutputInfo(type, &function, &is_varlena);
	fmgr_info(function, &output);
	if (output.fn_addr == onto_term_out)
		return term_from_datum(datum);
	printed = slice_from_cstring(OutputFunctionCall(&output, datum));
	if (type == JSONOID || type == JSONBOID)
		return term_typed_literal(printed, SLICE(RDF_NS "JSON"));
	return term_literal(printed, DATATYPE_STRING);
}

bool
convert_has_literal(Datum datum, Oid base_type)
{
	Duration duration;

	if (base_type == DATEOID)
		return !DATE_NOT_FINITE(DatumGetDateADT(datum));
	if (base_type == TIMESTAMPOID || base_type == TIMESTAMPTZOID)
		return !TIMESTAMP_NOT_FINITE(DatumGetTimestamp(datum));
	if (base_type != INTERVALOID)
		return true;
	duration = interval_duration(DatumGetIntervalP(datum));
	return interval_is_finite(DatumGetIntervalP(datum)) &&
		   duration_is_valid(&duration);
}

Term
convert_from_datum(Datum datum, Oid type)
{
	switch (type)
	{
		case TEXTOID:
		case VARCHAROID:
			return term_literal(slice_from_varlena(DatumGetTextPP(datum)),
								DATATYPE_STRING);
		case BOOLOID:
			return term_literal(DatumGetBool(datum) ? SLICE("true")
													: SLICE("false"),
								DATATYPE_BOOLEAN);
		case INT2OID:
			return number_term(number_from_int64(DatumGetInt16(datum)));
		case INT4OID:
			return number_term(number_from_int64(DatumGetInt32(datum)));
		case INT8OID:
			return number_term(number_from_int64(DatumGetInt64(datum)));
		case FLOAT4OID:
			return number_term(
				number_from_real(DatumGetFloat4(datum), NUMBER_FLOAT));
		case FLOAT8OID:
			return number_term(
				number_from_real(DatumGetFloat8(datum), NUMBER_DOUBLE));
		case NUMERICOID:
			return numeric_term(datum);
		case DATEOID:
			return date_term(DatumGetDateADT(datum));
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return timestamp_term(DatumGetTimestamp(datum),
								  type == TIMESTAMPTZOID);
		case TIMEOID:
			return time_term(
				(Moment){seconds_from_microseconds(DatumGetTimeADT(datum))});
		case TIMETZOID:
			return zoned_time_term(DatumGetTimeTzADTP(datum));
		case INTERVALOID:
			return interval_term(DatumGetIntervalP(datum));
		case BYTEAOID:
			return bytea_term(datum);
		default:
			return get_typtype(type) == TYPTYPE_DOMAIN
					   ? convert_from_datum(datum, getBaseType(type))
					   : printed_term(datum, type);
	}
}

Term
convert_json_scalar(const JsonbValue *value)
{
	Term term;

	if (value->type == jbvString)
		return term_literal(
			slice_make(value->val.string.val, value->val.string.len),
			DATATYPE_STRING);
	if (value->type == jbvBool)
		return convert_from_datum(BoolGetDatum(value->val.boolean), BOOLOID);
	term = convert_from_datum(NumericGetDatum(value->val.numeric), NUMERICOID);
	if (memchr(term.text.data, '.', term.text.length) == NULL)
		term.datatype = DATATYPE_INTEGER;
	return term;
}
