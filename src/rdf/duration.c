/*
 * duration.c
 *	  The values of duration, dayTimeDuration and yearMonthDuration.
 */
#include "postgres.h"

#include "rdf/duration.h"
#include "rdf/moment.h"

/* Small enough that no sum of a moment and a duration overflows. */
#define MAX_YEARS INT64CONST(10000000000)
#define MAX_MONTHS (MAX_YEARS * MONTHS_PER_YEAR)
#define MAX_SECONDS (MAX_YEARS * SECS_PER_YEAR)

/* XSD orders durations by where they lead from each of these months. */
static const char *const reference_months[] = {"1696-09", "1697-02", "1903-03",
											   "1903-07"};

bool
duration_is_negative(const Duration *duration)
{
	return duration->months < 0 || duration->seconds.whole < 0;
}

Duration
duration_negate(const Duration *duration)
{
	return (Duration){-duration->months, seconds_negate(duration->seconds)};
}

static Duration
magnitude_of(const Duration *duration)
{
	return duration_is_negative(duration) ? duration_negate(duration)
										  : *duration;
}

bool
duration_is_valid(const Duration *duration)
{
	Duration magnitude = magnitude_of(duration);

	return !duration_is_negative(&magnitude) && magnitude.months < MAX_MONTHS &&
		   magnitude.seconds.whole < MAX_SECONDS;
}

/*
 * Adds a field such as "3D" to the total, if it comes next.  One that is too
 * large is left unread, and so fails the whole form.
 */
static void
read_field(Slice *rest, char letter, int64 unit, int64 *total, int64 *fraction)
{
	Slice ahead = *rest;
	Slice digits = lexical_digits(&ahead);
	Slice significant = lexical_trim_start(digits, "0");
	int64 part = 0;

	if (digits.length == 0 || significant.length > NUMBER_MAX_SCALE ||
		lexical_value(0, significant) > MAX_SECONDS / unit ||
		(fraction != NULL && !fraction_read(&ahead, &part)) ||
		!lexical_skip(&ahead, letter))
		return;
	*total += lexical_value(0, significant) * unit;
	if (fraction != NULL)
		*fraction = part;
	*rest = ahead;
}

static bool
read_days_and_time(Slice *rest, Seconds *seconds)
{
	read_field(rest, 'D', SECS_PER_DAY, &seconds->whole, NULL);
	if (!lexical_skip(rest, 'T'))
		return true;
	if (rest->length == 0)
		return false;
	read_field(rest, 'H', SECS_PER_HOUR, &seconds->whole, NULL);
	read_field(rest, 'M', SECS_PER_MINUTE, &seconds->whole, NULL);
	read_field(rest, 'S', 1, &seconds->whole, &seconds->fraction);
	return true;
}

bool
duration_parse(Slice lexical, Datatype datatype, Duration *result)
{
	bool negative = lexical_skip(&lexical, '-');

	*result = (Duration){0};
	if (!lexical_skip(&lexical, 'P') || lexical.length == 0)
		return false;
	if (datatype != DATATYPE_DAY_TIME_DURATION)
	{
		read_field(&lexical, 'Y', MONTHS_PER_YEAR, &result->months, NULL);
		read_field(&lexical, 'M', 1, &result->months, NULL);
	}
	if (datatype != DATATYPE_YEAR_MONTH_DURATION &&
		!read_days_and_time(&lexical, &result->seconds))
		return false;
	if (negative)
		*result = duration_negate(result);
	return lexical.length == 0 && duration_is_valid(result);
}

static void
append_field(StringInfo buffer, int64 count, char letter)
{
	if (count != 0)
		appendStringInfo(buffer, INT64_FORMAT "%c", count, letter);
}

static void
append_time(StringInfo buffer, int64 clock, int64 fraction)
{
	appendStringInfoChar(buffer, 'T');
	append_field(buffer, clock / SECS_PER_HOUR, 'H');
	append_field(buffer, clock / SECS_PER_MINUTE % MINS_PER_HOUR, 'M');
	if (clock % SECS_PER_MINUTE == 0 && fraction == 0)
		return;
	appendStringInfo(buffer, "%d", (int) (clock % SECS_PER_MINUTE));
	fraction_append(buffer, fraction);
	appendStringInfoChar(buffer, 'S');
}

Slice
duration_with_days(const Duration *duration, int64 days)
{
	Duration magnitude = magnitude_of(duration);
	int64 clock = magnitude.seconds.whole - days * SECS_PER_DAY;
	StringInfoData buffer;

	initStringInfo(&buffer);
	appendStringInfoString(&buffer,
						   duration_is_negative(duration) ? "-P" : "P");
	append_field(&buffer, magnitude.months / MONTHS_PER_YEAR, 'Y');
	append_field(&buffer, magnitude.months % MONTHS_PER_YEAR, 'M');
	append_field(&buffer, days, 'D');
	if (clock != 0 || magnitude.seconds.fraction != 0)
		append_time(&buffer, clock, magnitude.seconds.fraction);
	return buffer.len > 1 ? slice_from_buffer(&buffer) : SLICE("PT0S");
}

Slice
duration_canonical(const Duration *duration, Datatype datatype)
{
	if (datatype == DATATYPE_YEAR_MONTH_DURATION && duration->months == 0)
		return SLICE("P0M");
	return duration_with_days(duration, magnitude_of(duration).seconds.whole /
											SECS_PER_DAY);
}

static Seconds
end_from(const char *month, const Duration *duration)
{
	Moment moment;

	moment_parse(slice_from_cstring(month), DATATYPE_G_YEAR_MONTH, &moment);
	moment_add(&moment, duration->months, duration->seconds);
	return moment.local;
}

Seconds
duration_measure(const Duration *duration)
{
	return end_from(reference_months[0], duration);
}

PartialOrder
duration_compare(const Duration *a, const Duration *b)
{
	PartialOrder order;

	if (a->months == b->months)
		return seconds_compare(a->seconds, b->seconds);
	order = seconds_compare(duration_measure(a), duration_measure(b));
	for (size_t i = 1; i < lengthof(reference_months); i++)
	{
		if (order != seconds_compare(end_from(reference_months[i], a),
									 end_from(reference_months[i], b)))
			return ORDER_DIFFERENT;
	}
	return order == ORDER_EQUAL ? ORDER_DIFFERENT : order;
}
