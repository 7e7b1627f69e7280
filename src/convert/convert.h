/*
 * convert.h
 *	  Between terms and SQL values.
 */
#ifndef ONTO_CONVERT_H
#define ONTO_CONVERT_H

#include "utils/jsonb.h"

#include "rdf/term.h"

/* Text as SQL can hold it: U+0000 becomes the six characters \u0000. */
extern text *convert_to_text(Slice string);

/* What onto.value() returns: an IRI, "_:label", or a lexical form. */
extern text *convert_plain_text(const Term *term);

/* A JSON number or boolean if the term is one, or else its plain text. */
extern void convert_to_json(const Term *term, JsonbValue *result);

/* Turns terms into values of one SQL type, for the named variable or NULL. */
typedef struct Converter Converter;

extern Converter *converter_create(Oid type, int32 typmod,
								   const char *variable);

/* NULL is unbound.  A term that does not fit is an error naming both. */
extern Datum converter_apply(Converter *converter, const Term *term,
							 bool *isnull);

/* Whether converter_try() succeeds on the usual terms of that base type. */
extern bool converter_can_try(Oid type, int32 typmod);

/*
 * As converter_apply() to the base type, but it raises no error, and depends on
 * no setting other than TimeZone.  False where that cannot be promised.
 */
extern bool converter_try(Converter *converter, const Term *term,
						  Datum *result);

/* What onto.literal() returns.  The term may point into the datum. */
extern Term convert_from_datum(Datum datum, Oid type);

/* False for the values, such as an infinite date, that the above refuses. */
extern bool convert_has_literal(Datum datum, Oid base_type);

/* Raises an error unless the tag is well-formed.  An empty one is no tag. */
extern Term convert_lang_literal(Slice lexical, Slice tag);

/* Raises an error for rdf:langString, and for a relative IRI. */
extern Term convert_typed_literal(Slice lexical, Slice datatype_iri);

/* Raises an error if the IRI is relative or, with "strict", ill-formed. */
extern Term convert_iri(Slice iri, bool strict);

/* A JSON string, number or boolean as a literal. */
extern Term convert_json_scalar(const JsonbValue *value);

#endif /* ONTO_CONVERT_H */
