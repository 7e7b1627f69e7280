/*
 * xsd.h
 *	  The values that literals stand for.
 *
 * These functions may allocate in the current memory context, and a value may
 * point into the term that it came from.
 */
#ifndef ONTO_XSD_H
#define ONTO_XSD_H

#include "rdf/duration.h"
#include "rdf/moment.h"
#include "rdf/number.h"

typedef enum XsdKind
{
	XSD_NONE, /* not a literal, tagged, ill-typed, or of an unknown type */
	XSD_STRING,
	XSD_BOOLEAN,
	XSD_NUMBER,
	XSD_MOMENT,
	XSD_DURATION
} XsdKind;

typedef struct XsdValue
{
	XsdKind kind;
	Datatype datatype;
	union
	{
		Slice string;
		bool boolean;
		Number number;
		Moment moment;
		Duration duration;
	};
} XsdValue;

/* The kind of the type's well-formed literals. */
extern XsdKind xsd_kind(Datatype datatype);

/* False if the kind comes out as XSD_NONE. */
extern bool xsd_parse(const Term *term, XsdValue *result);

extern XsdValue xsd_from_number(Number number);

/* The canonical literal of a value whose kind is not XSD_NONE. */
extern Term xsd_term(const XsdValue *value);

/* Unknown if either is of XSD_NONE.  Strings go by code point. */
extern PartialOrder xsd_compare(const XsdValue *a, const XsdValue *b);

/* XPath's cast, to a type whose kind is not XSD_NONE.  False if it fails. */
extern bool xsd_cast(const XsdValue *value, Datatype target, XsdValue *result);

/* XPath's operators on numbers, moments and durations.  False if it fails. */
extern bool xsd_apply(Arithmetic operation, const XsdValue *a,
					  const XsdValue *b, XsdValue *result);

#endif /* ONTO_XSD_H */
