/*
 * moment.c
 *	  The values of dateTime, date, time, gYear and gYearMonth.
 */
#include "postgres.h"

#include "utils/datetime.h"

#include "rdf/moment.h"

#define MAX_YEAR_DIGITS 11

/*
 * The calendar repeats after 400 years, so the server's date functions, which
 * have a narrower range, are only ever given the cycle that starts in 2000.
 */
#define EPOCH_YEAR 2000
#define YEARS_PER_CYCLE 400
#define DAYS_PER_CYCLE 146097

static const CalendarTime epoch = {.year = EPOCH_YEAR, .month = 1, .day = 1};

int
moment_parts(Datatype datatype)
{
	switch (datatype)
	{
		case DATATYPE_DATE_TIME:
		case DATATYPE_DATE_TIME_STAMP:
			return MOMENT_YEAR | MOMENT_MONTH | MOMENT_DAY | MOMENT_TIME;
		case DATATYPE_DATE:
			return MOMENT_YEAR | MOMENT_MONTH | MOMENT_DAY;
		case DATATYPE_G_YEAR_MONTH:
			return MOMENT_YEAR | MOMENT_MONTH;
		case DATATYPE_G_YEAR:
			return MOMENT_YEAR;
		case DATATYPE_TIME:
			return MOMENT_TIME;
		default:
			return 0;
	}
}

static int
days_in_month(const CalendarTime *time)
{
	return day_tab[isleap(time->year)][time->month - 1];
}

static int64
calendar_seconds(const CalendarTime *time)
{
	int64 cycles = floor_divide(time->year - EPOCH_YEAR, YEARS_PER_CYCLE);
	int year = (int) (time->year - cycles * YEARS_PER_CYCLE);
	int64 days = cycles * DAYS_PER_CYCLE +
				 date2j(year, time->month, time->day) - POSTGRES_EPOCH_JDATE;
	int64 hours = days * HOURS_PER_DAY + time->hour;

	return (hours * MINS_PER_HOUR + time->minute) * SECS_PER_MINUTE +
		   time->second;
}

CalendarTime
moment_calendar(const Moment *moment)
{
	int64 days = floor_divide(moment->local.whole, SECS_PER_DAY);
	int clock = (int) floor_modulo(moment->local.whole, SECS_PER_DAY);
	CalendarTime time;
	int year;

	j2date(POSTGRES_EPOCH_JDATE + (int) floor_modulo(days, DAYS_PER_CYCLE),
		   &year, &time.month, &time.day);
	time.year = year + floor_divide(days, DAYS_PER_CYCLE) * YEARS_PER_CYCLE;
	time.hour = clock / SECS_PER_HOUR;
	time.minute = clock / SECS_PER_MINUTE % MINS_PER_HOUR;
	time.second = clock % SECS_PER_MINUTE;
	return time;
}

static bool
read_two_digits(Slice *rest, int least, int greatest, int *result)
{
	Slice digits = lexical_digits(rest);

	if (digits.length != 2)
		return false;
	*result = (int) lexical_value(0, digits);
	return *result >= least && *result <= greatest;
}

static bool
read_date(Slice *rest, int parts, CalendarTime *time)
{
	bool negative = lexical_skip(rest, '-');
	Slice year = lexical_digits(rest);

	if (year.length < 4 || year.length > MAX_YEAR_DIGITS ||
		(year.length > 4 && year.data[0] == '0'))
		return false;
	time->year = (negative ? -1 : 1) * lexical_value(0, year);
	if ((parts & MOMENT_MONTH) &&
		!(lexical_skip(rest, '-') &&
		  read_two_digits(rest, 1, MONTHS_PER_YEAR, &time->month)))
		return false;
	return !(parts & MOMENT_DAY) ||
		   (lexical_skip(rest, '-') &&
			read_two_digits(rest, 1, days_in_month(time), &time->day));
}

static bool
read_clock(Slice *rest, int parts, CalendarTime *time, int64 *fraction)
{
	if (((parts & MOMENT_DAY) && !lexical_skip(rest, 'T')) ||
		!read_two_digits(rest, 0, HOURS_PER_DAY, &time->hour) ||
		!lexical_skip(rest, ':') ||
		!read_two_digits(rest, 0, MINS_PER_HOUR - 1, &time->minute) ||
		!lexical_skip(rest, ':') ||
		!read_two_digits(rest, 0, SECS_PER_MINUTE - 1, &time->second) ||
		!fraction_read(rest, fraction))
		return false;
	if (time->hour < HOURS_PER_DAY)
		return true;

	/* 24:00:00 starts the next day, where there are days. */
	if (!(parts & MOMENT_DAY))
		time->hour = 0;
	return time->minute == 0 && time->second == 0 && *fraction == 0;
}

static bool
read_zone(Slice *rest, Moment *moment)
{
	int sign;
	int hours;
	int minutes;

	moment->has_zone = rest->length > 0;
	if (!moment->has_zone || lexical_skip(rest, 'Z'))
		return true;
	if (!lexical_is_one_of(lexical_peek(rest), "+-"))
		return false;
	sign = lexical_sign(rest) ? -1 : 1;
	if (!read_two_digits(rest, 0, HOURS_PER_DAY, &hours) ||
		!lexical_skip(rest, ':') ||
		!read_two_digits(rest, 0, MINS_PER_HOUR - 1, &minutes))
		return false;
	moment->zone = sign * (hours * MINS_PER_HOUR + minutes);
	return abs(moment->zone) <= MOMENT_MAX_ZONE;
}

bool
moment_parse(Slice lexical, Datatype datatype, Moment *result)
{
	int parts = moment_parts(datatype);
	CalendarTime time = epoch;

	*result = (Moment){0};
	if (((parts & MOMENT_YEAR) && !read_date(&lexical, parts, &time)) ||
		((parts & MOMENT_TIME) &&
		 !read_clock(&lexical, parts, &time, &result->local.fraction)) ||
		!read_zone(&lexical, result))
		return false;
	result->local.whole = calendar_seconds(&time);
	return lexical.length == 0 &&
		   (result->has_zone || datatype != DATATYPE_DATE_TIME_STAMP);
}

void
moment_append_zone(StringInfo buffer, const Moment *moment)
{
	if (moment->zone != 0)
		appendStringInfo(buffer, "%c%02d:%02d", moment->zone < 0 ? '-' : '+',
						 abs(moment->zone) / MINS_PER_HOUR,
						 abs(moment->zone) % MINS_PER_HOUR);
	else if (moment->has_zone)
		appendStringInfoChar(buffer, 'Z');
}

Slice
moment_canonical(const Moment *moment, Datatype datatype)
{
	int parts = moment_parts(datatype);
	CalendarTime time = moment_calendar(moment);
	StringInfoData buffer;

	initStringInfo(&buffer);
	if (parts & MOMENT_YEAR)
		appendStringInfo(&buffer, "%s%04lld", time.year < 0 ? "-" : "",
						 llabs(time.year));
	if (parts & MOMENT_MONTH)
		appendStringInfo(&buffer, "-%02d", time.month);
	if (parts & MOMENT_DAY)
		appendStringInfo(&buffer, "-%02d", time.day);
	if (parts & MOMENT_TIME)
	{
		appendStringInfo(&buffer, "%s%02d:%02d:%02d",
						 (parts & MOMENT_DAY) ? "T" : "", time.hour,
						 time.minute, time.second);
		fraction_append(&buffer, moment->local.fraction);
	}
	moment_append_zone(&buffer, moment);
	return slice_from_buffer(&buffer);
}

Moment
moment_truncate(const Moment *moment, Datatype datatype)
{
	int parts = moment_parts(datatype);
	CalendarTime time = moment_calendar(moment);
	Moment result = *moment;

	if (!(parts & MOMENT_YEAR))
		time.year = epoch.year;
	if (!(parts & MOMENT_MONTH))
		time.month = epoch.month;
	if (!(parts & MOMENT_DAY))
		time.day = epoch.day;
	if (!(parts & MOMENT_TIME))
	{
		time.hour = time.minute = time.second = 0;
		result.local.fraction = 0;
	}
	result.local.whole = calendar_seconds(&time);
	return result;
}

static Seconds
instant_in_zone(const Moment *moment, int zone_if_missing)
{
	int64 zone = moment->has_zone ? moment->zone : zone_if_missing;

	return (Seconds){moment->local.whole - zone * SECS_PER_MINUTE,
					 moment->local.fraction};
}

Seconds
moment_instant(const Moment *moment)
{
	return instant_in_zone(moment, 0);
}

PartialOrder
moment_compare(const Moment *a, const Moment *b)
{
	PartialOrder in_east = seconds_compare(instant_in_zone(a, MOMENT_MAX_ZONE),
										   instant_in_zone(b, MOMENT_MAX_ZONE));
	PartialOrder in_west =
		seconds_compare(instant_in_zone(a, -MOMENT_MAX_ZONE),
						instant_in_zone(b, -MOMENT_MAX_ZONE));

	return in_east == in_west ? in_east : ORDER_UNKNOWN;
}

bool
moment_add(Moment *moment, int64 months, Seconds seconds)
{
	CalendarTime time = moment_calendar(moment);

	months += time.month - 1;
	time.year += floor_divide(months, MONTHS_PER_YEAR);
	time.month = (int) floor_modulo(months, MONTHS_PER_YEAR) + 1;
	time.day = Min(time.day, days_in_month(&time));
	moment->local.whole = calendar_seconds(&time);
	moment->local = seconds_add(moment->local, seconds);
	return llabs(moment_calendar(moment).year) < powers_of_ten[MAX_YEAR_DIGITS];
}
