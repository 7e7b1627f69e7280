/*
 * moment.h
 *	  The values of dateTime, date, time, gYear and gYearMonth.
 *
 * The calendar is XSD 1.1's: Gregorian throughout, with a year 0.  Years have
 * up to eleven digits.  Nothing here depends on a setting.
 */
#ifndef ONTO_MOMENT_H
#define ONTO_MOMENT_H

#include "rdf/seconds.h"

#define MOMENT_MAX_ZONE (14 * MINS_PER_HOUR)

typedef struct Moment
{
	Seconds local; /* its start on its own clock, from 2000-01-01 */
	bool has_zone;
	int zone; /* minutes east of UTC; 0 if it has none */
} Moment;

typedef struct CalendarTime
{
	int64 year;
	int month;
	int day;
	int hour;
	int minute;
	int second;
} CalendarTime;

typedef enum MomentPart
{
	MOMENT_YEAR = 1 << 0,
	MOMENT_MONTH = 1 << 1,
	MOMENT_DAY = 1 << 2,
	MOMENT_TIME = 1 << 3
} MomentPart;

/* A set of MomentPart; empty if the type is not one of ours. */
extern int moment_parts(Datatype datatype);

extern bool moment_parse(Slice lexical, Datatype datatype, Moment *result);
extern Slice moment_canonical(const Moment *moment, Datatype datatype);
extern void moment_append_zone(StringInfo buffer, const Moment *moment);
extern CalendarTime moment_calendar(const Moment *moment);

/* Drops the parts that the type does not have. */
extern Moment moment_truncate(const Moment *moment, Datatype datatype);

/* Its place on the time line, taking a missing zone for UTC. */
extern Seconds moment_instant(const Moment *moment);

/* Unknown if only one has a zone, and the other's zone would decide. */
extern PartialOrder moment_compare(const Moment *a, const Moment *b);

/* Adds the months, then the seconds.  False if the year leaves the range. */
extern bool moment_add(Moment *moment, int64 months, Seconds seconds);

#endif /* ONTO_MOMENT_H */
