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

#endif /* ONTO_VALUE_CACHE_H */
