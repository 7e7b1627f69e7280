/*
 * convert.h
 *	  Between terms and SQL values.
 */
#ifndef ONTO_CONVERT_H
#define ONTO_CONVERT_H

#include "nodes/pg_list.h"
#include "utils/jsonb.h"

#include "rdf/term.h"

/* Text as SQL can hold it: U+0000 becomes the six characters \u0000. */
extern text *convert_to_text(Slice string);

/* What onto.value() returns: an IRI, "_:label", or a lexical form. */
extern text *convert_plain_text(const Term *term);

/* A JSON number or boolean if the term is one, or else its plain text. */
extern void convert_to_json(const Term *term, JsonbValue *result);

/* Turns terms into values of one SQL type, for the variable of that name. */
typedef struct Converter Converter;

extern Converter *converter_create(Oid type, int32 typmod,
								   const char *variable);

/* NULL is unbound.  A term that does not fit is an error naming both. */
extern Datum converter_apply(Converter *converter, const Term *term,
							 bool *isnull);

/* A "bindings" argument as a List of Binding (sparql/parse/parse.h). */
extern List *convert_bindings(Jsonb *bindings);

#endif /* ONTO_CONVERT_H */
