/*
 * value_cache.h
 *	  This backend's memory of the values of stored literals.
 */
#ifndef ONTO_VALUE_CACHE_H
#define ONTO_VALUE_CACHE_H

#include "graph/reader.h"
#include "rdf/xsd.h"

/* What xsd_parse() makes of the id's term.  May allocate. */
extern void graph_value(GraphReader *reader, TermId id, XsdValue *value);

/* Whether it points to nothing, and so outlives its term. */
static inline bool
value_is_self_contained(const XsdValue *value)
{
	if (value->kind == XSD_NUMBER)
		return value->number.big == NULL;
	return value->kind != XSD_STRING;
}

/* A hint that the values of these, or their terms, will be asked for. */
extern void graph_values_expect(IdSeries ids);
extern void graph_terms_expect(IdSeries ids);

#endif /* ONTO_VALUE_CACHE_H */
