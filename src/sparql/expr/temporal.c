/*
 * temporal.c
 *	  Functions on dates and times.
 */
#include "postgres.h"

#include "access/xact.h"

#include "sparql/expr/function.h"

static Operand *
apply_now(Call *call)
{
	call->result.value =
		(XsdValue){XSD_MOMENT, DATATYPE_DATE_TIME,
				   .moment = {seconds_from_microseconds(
								  GetCurrentStatementStartTimestamp()),
							  true}};
	return operand_keep_value(&call->result);
}

static Number
calendar_field(const Moment *moment, Builtin builtin)
{
	CalendarTime time = moment_calendar(moment);
	Number whole = number_from_int64(time.second);
	Number seconds = {.type = NUMBER_DECIMAL,
					  .scale = FRACTION_DIGITS,
					  .coefficient = moment->local.fraction};

	switch (builtin)
	{
		case BUILTIN_YEAR:
			return number_from_int64(time.year);
		case BUILTIN_MONTH:
			return number_from_int64(time.month);
		case BUILTIN_DAY:
			return number_from_int64(time.day);
		case BUILTIN_HOURS:
			return number_from_int64(time.hour);
		case BUILTIN_MINUTES:
			return number_from_int64(time.minute);
		default:
			number_apply(ARITHMETIC_ADD, &whole, &seconds, &seconds);
			return seconds;
	}
}

/* The variant is the MomentPart that the argument's type must have. */
static Operand *
apply_field(Call *call)
{
	const XsdValue *value = argument_value(call, 0);

	if (!(moment_parts(value->datatype) & call->function->variant))
		return NULL;
	return yield_short_number(
		call, calendar_field(&value->moment, call->function->builtin));
}

static Operand *
apply_timezone(Call *call)
{
	const Moment *moment = &argument_value(call, 0)->moment;

	if (!moment->has_zone)
		return NULL;
	call->result.value = (XsdValue){XSD_DURATION, DATATYPE_DAY_TIME_DURATION,
									.duration.seconds.whole =
										(int64) moment->zone * SECS_PER_MINUTE};
	return operand_keep_value(&call->result);
}

static Operand *
apply_tz(Call *call)
{
	StringInfoData buffer;

	initStringInfo(&buffer);
	moment_append_zone(&buffer, &argument_value(call, 0)->moment);
	return yield_string(call, slice_from_buffer(&buffer));
}

/* NOW is the same throughout a statement, so it is folded like a constant. */
const Function temporal_functions[] = {
	{BUILTIN_NOW, apply_now},
	{BUILTIN_YEAR, apply_field, PARAMETER_MOMENT, .variant = MOMENT_YEAR},
	{BUILTIN_MONTH, apply_field, PARAMETER_MOMENT, .variant = MOMENT_MONTH},
	{BUILTIN_DAY, apply_field, PARAMETER_MOMENT, .variant = MOMENT_DAY},
	{BUILTIN_HOURS, apply_field, PARAMETER_MOMENT, .variant = MOMENT_TIME},
	{BUILTIN_MINUTES, apply_field, PARAMETER_MOMENT, .variant = MOMENT_TIME},
	{BUILTIN_SECONDS, apply_field, PARAMETER_MOMENT, .variant = MOMENT_TIME},
	{BUILTIN_TIMEZONE, apply_timezone, PARAMETER_MOMENT},
	{BUILTIN_TZ, apply_tz, PARAMETER_MOMENT},
	{0},
};
