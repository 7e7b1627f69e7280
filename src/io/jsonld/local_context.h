/*
 * local_context.h
 *	  Applies the value of an @context to the active context.
 */
#ifndef ONTO_LOCAL_CONTEXT_H
#define ONTO_LOCAL_CONTEXT_H

#include "io/jsonld/term_definition.h"

/*
 * The result is in the current memory context, and borrows from the arguments.
 * It is NULL if the local context has been rejected.
 */
extern const LdContext *ld_process_context(const LdContext *active,
										   const JsonValue *local,
										   LdOrigin origin);

#endif /* ONTO_LOCAL_CONTEXT_H */
