/*
 * context_cache.h
 *	  Makes each active context once, however many nodes ask for it.
 *
 * The functions that apply a context return NULL if it has been rejected.
 */
#ifndef ONTO_CONTEXT_CACHE_H
#define ONTO_CONTEXT_CACHE_H

#include "io/jsonld/active_context.h"

/* How a term with a scoped context is used. */
typedef enum LdScope
{
	SCOPE_PROPERTY,
	SCOPE_TYPE,
	SCOPE_MAP_KEY
} LdScope;

/* The contexts made from now on last until the cache is trimmed or closed. */
extern void ld_cache_open(LdReader *reader);
extern void ld_cache_trim(LdReader *reader);
extern void ld_cache_close(LdReader *reader);

/* The value of an @context in the document. */
extern const LdContext *ld_apply_context(const LdContext *active,
										 const JsonValue *local);

/* The term may be NULL, or have no scoped context. */
extern const LdContext *ld_apply_scope(const LdContext *active,
									   const LdTerm *term, LdScope scope);

#endif /* ONTO_CONTEXT_CACHE_H */
