/*
 * duration.h
 *	  The values of duration, dayTimeDuration and yearMonthDuration.
 */
#ifndef ONTO_DURATION_H
#define ONTO_DURATION_H

#include "rdf/seconds.h"

typedef struct Duration
{
	int64 months;
	Seconds seconds;
} Duration;

/* Whether its parts agree in sign, and each is under ten billion years. */
extern bool duration_is_valid(const Duration *duration);

extern bool duration_parse(Slice lexical, Datatype datatype, Duration *result);
extern Slice duration_canonical(const Duration *duration, Datatype datatype);

/* With so many of its whole days written as days, and the others as hours. */
extern Slice duration_with_days(const Duration *duration, int64 days);

extern bool duration_is_negative(const Duration *duration);
extern Duration duration_negate(const Duration *duration);

/* Different, if the order depends on the month in which they start. */
extern PartialOrder duration_compare(const Duration *a, const Duration *b);

/* A measure that agrees with every order that duration_compare() finds. */
extern Seconds duration_measure(const Duration *duration);

#endif /* ONTO_DURATION_H */
