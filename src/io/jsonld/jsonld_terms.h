/*
 * jsonld_terms.h
 *	  The RDF terms for the names and values of JSON-LD.
 *
 * Each may give LD_NO_TERM, and has then noted the loss or the fault.
 */
#ifndef ONTO_JSONLD_TERMS_H
#define ONTO_JSONLD_TERMS_H

#include "io/jsonld/jsonld_item.h"

/* An IRI or a blank node, for a name at that offset in the document. */
extern ReadTerm ld_resource(const LdContext *context, Slice name,
							LdRelativeTo relative_to, int64 offset);

extern ReadTerm ld_predicate(const LdEntry *property);

/* For a reference, a scalar, JSON or a value object. */
extern ReadTerm ld_item_term(const LdItem *item);

/* For a string under a key of a language map. */
extern ReadTerm ld_mapped_string(const LdEntry *property, const JsonValue *key,
								 const JsonValue *string);

#endif /* ONTO_JSONLD_TERMS_H */
