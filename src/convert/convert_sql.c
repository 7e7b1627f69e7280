/*
 * convert_sql.c
 *	  Terms as values of any SQL type.
 *
 * Common types are converted directly.  For the rest, and for a literal that
 * is not of the matching XSD type, the SQL type's input function decides.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "convert/convert.h"
#include "convert/term_type.h"
#include "rdf/vocabulary.h"
#include "rdf/xsd.h"

#define PLAIN_INTEGER_DIGITS 18
#define PLAIN_NUMERAL_LENGTH 100

/* The years 1 to 9999, as Julian days. */
#define FIRST_PLAIN_DAY 1721426
#define LAST_PLAIN_DAY 5373484

/* Raises no error of its own: false leaves the term to the input function. */
typedef bool (*DirectConversion)(Converter *converter, const Term *term,
								 Datum *result);

/* What the input function is given; NULL for the term's plain text. */
typedef char *(*Spelling)(const Converter *converter, const Term *term);

/* Whether the input function will take the term, whatever the DateStyle. */
typedef bool (*Assurance)(const Converter *converter, const Term *term);

struct Converter
{
	Oid declared_type; /* perhaps a domain */
	int32 declared_typmod;
	Oid type; /* never a domain */
	int32 typmod;
	const char *variable; /* NULL for a cast */
	DirectConversion direct;
	Spelling spelling;
	Assurance assurance;
	FmgrInfo input;
	Oid input_parameter;
	void *domain_state;
	MemoryContext context;
};

static void report_misfit(const Converter *converter, const Term *term,
						  int sqlstate, const char *reason)
	pg_attribute_noreturn();

static void
report_misfit(const Converter *converter, const Term *term, int sqlstate,
			  const char *reason)
{
	const char *type = format_type_with_typemod(converter->declared_type,
												converter->declared_typmod);
	const char *value = term != NULL ? term_describe(term) : "UNDEF";

	ereport(ERROR,
			(errcode(sqlstate),
			 converter->variable != NULL
				 ? errmsg("value %s of variable ?%s does not fit type %s",
						  value, converter->variable, type)
				 : errmsg("cannot cast term %s to type %s", value, type),
			 errdetail("The type reports: %s.", reason),
			 converter->variable != NULL
				 ? errhint("Declare the column as text or onto.term, or FILTER "
						   "such values out.")
				 : errhint("onto.value() gives any term as text.")));
}

static bool
to_term(Converter *converter, const Term *term, Datum *result)
{
	*result = term_to_datum(term);
	return true;
}

static bool
to_text(Converter *converter, const Term *term, Datum *result)
{
	if (converter->typmod >= 0)
		return false;
	*result = PointerGetDatum(convert_plain_text(term));
	return true;
}

static bool
to_boolean(Converter *converter, const Term *term, Datum *result)
{
	XsdValue value;

	if (term->datatype != DATATYPE_BOOLEAN || !xsd_parse(term, &value))
		return false;
	*result = BoolGetDatum(value.boolean);
	return true;
}

/* The usual integer: no sign, and too few digits to overflow. */
static bool
read_plain_integer(const Term *term, int64 *integer)
{
	if (term->datatype != DATATYPE_INTEGER || term->text.length == 0 ||
		term->text.length > PLAIN_INTEGER_DIGITS)
		return false;
	*integer = 0;
	for (int i = 0; i < term->text.length; i++)
	{
		if (!lexical_is_digit(term->text.data[i]))
			return false;
		*integer = *integer * 10 + (term->text.data[i] - '0');
	}
	return true;
}

static bool
read_integer(const Term *term, int64 *integer)
{
	XsdValue value;

	return read_plain_integer(term, integer) ||
		   (xsd_parse(term, &value) && value.kind == XSD_NUMBER &&
			number_to_int64(&value.number, integer)) ||
		   (term->kind == TERM_LITERAL &&
			number_parse(term->text, NUMBER_INTEGER, &value.number) &&
			number_to_int64(&value.number, integer));
}

static bool
to_integer(Converter *converter, const Term *term, Datum *result)
{
	int64 greatest = converter->type == INT2OID	  ? PG_INT16_MAX
					 : converter->type == INT4OID ? PG_INT32_MAX
												  : PG_INT64_MAX;
	int64 integer;

	if (!read_integer(term, &integer) || integer > greatest ||
		integer < -greatest - 1)
		return false;
	*result = converter->type == INT8OID ? Int64GetDatum(integer)
										 : Int32GetDatum((int32) integer);
	return true;
}

/* Zero and infinity may also come of a number that is out of range. */
static bool
read_real(const Term *term, NumberType type, double *real)
{
	Number number;

	if (term->kind != TERM_LITERAL || !number_parse(term->text, type, &number))
		return false;
	*real = number.real;
	return isnormal(*real) ||
		   lexical_trim_end(term->text, "+-0.eE").length == 0;
}

/* From the lexical form, so that the float 0.1 gives the double 0.1. */
static bool
to_real(Converter *converter, const Term *term, Datum *result)
{
	bool single = converter->type == FLOAT4OID;
	double real;

	if (!read_real(term, single ? NUMBER_FLOAT : NUMBER_DOUBLE, &real))
		return false;
	*result = single ? Float4GetDatum((float) real) : Float8GetDatum(real);
	return true;
}

/* The value must stay below the precision's limit once it is rounded. */
static bool
fits_numeric(const Converter *converter, const Term *term)
{
	int32 modifier = converter->typmod - VARHDRSZ;
	int precision = modifier >> 16;
	int scale = ((modifier & 0x7ff) ^ 1024) - 1024;
	double real;

	return term->text.length <= PLAIN_NUMERAL_LENGTH &&
		   read_real(term, NUMBER_DOUBLE, &real) &&
		   (modifier < 0 || fabs(real) * pow(10, scale) * (1 + 1e-12) + 0.5 <
								pow(10, precision));
}

/* XSD's 24:00 is on the next day, but SQL's is not. */
static bool
is_end_of_day(Slice date_time)
{
	const char *clock = memchr(date_time.data, 'T', date_time.length);

	return clock[1] == '2' && clock[2] == '4';
}

/*
 * Reads an XSD date or dateTime of a usual year as spell_moment() does, and a
 * string that is spelled like one as the input function does.
 */
static bool
read_moment(const Converter *converter, const Term *term, Moment *moment)
{
	int64 day;

	if (moment_parts(term->datatype) & MOMENT_DAY)
	{
		if (!moment_parse(term->text, term->datatype, moment))
			return false;
		if (converter->type == TIMESTAMPOID)
			*moment = (Moment){.local = moment_instant(moment)};
	}
	else if (term->datatype != DATATYPE_STRING ||
			 term->text.length > PLAIN_NUMERAL_LENGTH / 2 ||
			 !((moment_parse(term->text, DATATYPE_DATE, moment) &&
				!moment->has_zone) ||
			   (moment_parse(term->text, DATATYPE_DATE_TIME, moment) &&
				!is_end_of_day(term->text))))
		return false;
	day =
		floor_divide(moment->local.whole, SECS_PER_DAY) + POSTGRES_EPOCH_JDATE;
	return day >= FIRST_PLAIN_DAY && day <= LAST_PLAIN_DAY;
}

static bool
is_plain_moment(const Converter *converter, const Term *term)
{
	Moment moment;

	return read_moment(converter, term, &moment);
}

static bool
to_day(Converter *converter, const Term *term, Datum *result)
{
	Moment moment;

	if (!read_moment(converter, term, &moment))
		return false;
	*result = DateADTGetDatum(
		(DateADT) floor_divide(moment.local.whole, SECS_PER_DAY));
	return true;
}

/* Rounding, and the session's time zone, are left to the input function. */
static bool
to_instant(Converter *converter, const Term *term, Datum *result)
{
	const int64 microsecond = FRACTION_UNITS / USECS_PER_SEC;
	bool is_zoned = converter->type == TIMESTAMPTZOID;
	Moment moment;
	Seconds time;

	if (converter->typmod >= 0 || !read_moment(converter, term, &moment) ||
		moment.local.fraction % microsecond != 0 ||
		(is_zoned && !moment.has_zone))
		return false;
	time = is_zoned ? moment_instant(&moment) : moment.local;
	*result = TimestampGetDatum(time.whole * USECS_PER_SEC +
								time.fraction / microsecond);
	return true;
}

static bool
has_datatype(const Term *term, Slice iri)
{
	return term->datatype == DATATYPE_OTHER &&
		   slice_equal(term->qualifier, iri);
}

/* Unlike text, bytea can hold U+0000. */
static char *
spell_bytes(const Converter *converter, const Term *term)
{
	const char *encoding = has_datatype(term, SLICE(XSD_NS "hexBinary")) ? "hex"
						   : has_datatype(term, SLICE(XSD_NS "base64Binary"))
							   ? "base64"
							   : NULL;
	Datum bytes = PointerGetDatum(
		term->kind == TERM_BLANK
			? convert_plain_text(term)
			: cstring_to_text_with_len(term->text.data, term->text.length));

	if (encoding != NULL)
		bytes = DirectFunctionCall2(binary_decode, bytes,
									CStringGetTextDatum(encoding));
	return DatumGetCString(DirectFunctionCall1(byteaout, bytes));
}

static char *
spell_json(const Converter *converter, const Term *term)
{
	JsonbValue value;

	if (has_datatype(term, SLICE(RDF_NS "JSON")))
		return NULL;
	convert_to_json(term, &value);
	return JsonbToCString(NULL, &JsonbValueToJsonb(&value)->root, 0);
}

/* The server's ISO form, which has no year 0 and suits every DateStyle. */
static char *
spell_moment(const Converter *converter, const Term *term)
{
	XsdValue value;
	CalendarTime time;
	StringInfoData buffer;

	if (!xsd_parse(term, &value) || value.kind != XSD_MOMENT ||
		!(moment_parts(value.datatype) & MOMENT_DAY))
		return NULL;
	if (converter->type == TIMESTAMPOID)
		value.moment = (Moment){.local = moment_instant(&value.moment)};
	time = moment_calendar(&value.moment);

	initStringInfo(&buffer);
	appendStringInfo(&buffer, "%04lld-%02d-%02d %02d:%02d:%02d",
					 (long long) (time.year > 0 ? time.year : 1 - time.year),
					 time.month, time.day, time.hour, time.minute, time.second);
	fraction_append(&buffer, value.moment.local.fraction);
	moment_append_zone(&buffer, &value.moment);
	if (time.year <= 0)
		appendStringInfoString(&buffer, " BC");
	return buffer.data;
}

/* The server reads ISO 8601 durations, but with a sign on each field. */
static char *
spell_duration(const Converter *converter, const Term *term)
{
	XsdValue value;
	StringInfoData buffer;

	if (!xsd_parse(term, &value) || value.kind != XSD_DURATION ||
		term->text.data[0] != '-')
		return NULL;
	initStringInfo(&buffer);
	for (int i = 1; i < term->text.length; i++)
	{
		if (lexical_is_digit(term->text.data[i]) &&
			term->text.data[i - 1] >= 'A')
			appendStringInfoChar(&buffer, '-');
		appendStringInfoChar(&buffer, term->text.data[i]);
	}
	return buffer.data;
}

static const struct
{
	Oid type;
	DirectConversion direct;
	Spelling spelling;
	Assurance assurance;
} conversions[] = {
	{TEXTOID, to_text, NULL},
	{VARCHAROID, to_text, NULL},
	{BOOLOID, to_boolean, NULL},
	{INT2OID, to_integer, NULL},
	{INT4OID, to_integer, NULL},
	{INT8OID, to_integer, NULL},
	{FLOAT4OID, to_real, NULL},
	{FLOAT8OID, to_real, NULL},
	{NUMERICOID, NULL, NULL, fits_numeric},
	{BYTEAOID, NULL, spell_bytes},
	{JSONOID, NULL, spell_json},
	{JSONBOID, NULL, spell_json},
	{DATEOID, to_day, spell_moment},
	{TIMESTAMPOID, to_instant, spell_moment, is_plain_moment},
	{TIMESTAMPTZOID, to_instant, spell_moment, is_plain_moment},
	{INTERVALOID, NULL, spell_duration},
};

Converter *
converter_create(Oid type, int32 typmod, const char *variable)
{
	Converter *converter = palloc0(sizeof(Converter));
	Oid input;

	converter->declared_type = type;
	converter->declared_typmod = converter->typmod = typmod;
	converter->type = getBaseTypeAndTypmod(type, &converter->typmod);
	converter->variable = variable != NULL ? pstrdup(variable) : NULL;
	converter->context = CurrentMemoryContext;
	getTypeInputInfo(converter->type, &input, &converter->input_parameter);
	fmgr_info(input, &converter->input);

	if (converter->input.fn_addr == onto_term_in)
		converter->direct = to_term;
	for (size_t i = 0; i < lengthof(conversions); i++)
	{
		if (conversions[i].type != converter->type)
			continue;
		converter->direct = conversions[i].direct;
		converter->spelling = conversions[i].spelling;
		converter->assurance = conversions[i].assurance;
	}
	return converter;
}

static Datum
to_base_type(Converter *converter, const Term *term)
{
	char *string = NULL;
	Datum result;

	if (converter->direct != NULL &&
		converter->direct(converter, term, &result))
		return result;
	if (converter->spelling != NULL)
		string = converter->spelling(converter, term);
	if (string == NULL)
		string = text_to_cstring(convert_plain_text(term));
	return InputFunctionCall(&converter->input, string,
							 converter->input_parameter, converter->typmod);
}

bool
converter_can_try(Oid type, int32 typmod)
{
	for (size_t i = 0; i < lengthof(conversions); i++)
	{
		if (conversions[i].type == type)
			return conversions[i].assurance != NULL ||
				   (conversions[i].direct != NULL && typmod < 0);
	}
	return false;
}

bool
converter_try(Converter *converter, const Term *term, Datum *result)
{
	if (converter->direct != NULL && converter->direct(converter, term, result))
		return true;
	if (converter->assurance == NULL || !converter->assurance(converter, term))
		return false;
	*result = to_base_type(converter, term);
	return true;
}

static Datum
to_declared_type(Converter *converter, const Term *term)
{
	Datum result = term != NULL ? to_base_type(converter, term) : (Datum) 0;

	if (converter->declared_type != converter->type)
		domain_check(result, term == NULL, converter->declared_type,
					 &converter->domain_state, converter->context);
	return result;
}

/* Raises the error being handled anew, naming the variable and the value. */
static void
rethrow_as_misfit(const Converter *converter, const Term *term)
{
	ErrorData *error = CopyErrorData();
	int category = ERRCODE_TO_CATEGORY(error->sqlerrcode);

	if (category != ERRCODE_DATA_EXCEPTION &&
		category != ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION)
		PG_RE_THROW();
	FlushErrorState();
	report_misfit(converter, term, error->sqlerrcode, error->message);
}

static Datum
convert_guarded(Converter *converter, const Term *term)
{
	MemoryContext context = CurrentMemoryContext;
	volatile Datum result = 0;

	PG_TRY();
	{
		result = to_declared_type(converter, term);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(context);
		rethrow_as_misfit(converter, term);
	}
	PG_END_TRY();
	return result;
}

Datum
converter_apply(Converter *converter, const Term *term, bool *isnull)
{
	Datum result = 0;

	*isnull = term == NULL;
	if (converter->declared_type == converter->type &&
		(term == NULL || (converter->direct != NULL &&
						  converter->direct(converter, term, &result))))
		return result;
	return convert_guarded(converter, term);
}
