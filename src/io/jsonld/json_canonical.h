/*
 * json_canonical.h
 *	  The canonical form of JSON (RFC 8785), which rdf:JSON literals have.
 */
#ifndef ONTO_JSON_CANONICAL_H
#define ONTO_JSON_CANONICAL_H

#include "io/jsonld/json_value.h"
#include "rdf/number.h"

/* False if it has a number beyond the range of doubles, which is then as is. */
extern bool json_canonical(const JsonValue *value, Slice *text);

/* The nearest double, which may be an infinity. */
extern Number json_number(const JsonValue *number);

#endif /* ONTO_JSON_CANONICAL_H */
