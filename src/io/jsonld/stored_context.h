/*
 * stored_context.h
 *	  The table onto.contexts, which stands in for the web.
 */
#ifndef ONTO_STORED_CONTEXT_H
#define ONTO_STORED_CONTEXT_H

#include "io/jsonld/jsonld_reader.h"

/* The whole document, which lasts as the reader does.  None is an error. */
extern const JsonValue *stored_context(LdReader *reader, Slice url);

#endif /* ONTO_STORED_CONTEXT_H */
