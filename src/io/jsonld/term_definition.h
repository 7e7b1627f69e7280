/*
 * term_definition.h
 *	  Makes the terms of a context from their definitions.
 */
#ifndef ONTO_TERM_DEFINITION_H
#define ONTO_TERM_DEFINITION_H

#include "io/jsonld/active_context.h"

/* Where a local context comes from, and what it may do. */
typedef struct LdOrigin
{
	Slice base_url;
	List *urls; /* of strings: the stored contexts that have led to it */
	bool overrides_protected;
	bool propagates;
	bool is_trial; /* a scoped context is only being checked */
} LdOrigin;

typedef struct LdDefiner
{
	LdContext *context;
	const LdOrigin *origin;
	bool protects; /* the terms that do not say */
	bool has_failed;
} LdDefiner;

/* Completes the binding, even if it fails, which the definer then shows. */
extern void ld_define_term(LdDefiner *definer, LdBinding *binding);

/* As ld_reject(), and says which context has the fault. */
extern bool ld_reject_context(LdReader *reader, const LdOrigin *origin,
							  const JsonValue *value, const char *message);

/* Whether it is "ltr" or "rtl". */
extern bool ld_is_direction(const JsonValue *value);

#endif /* ONTO_TERM_DEFINITION_H */
