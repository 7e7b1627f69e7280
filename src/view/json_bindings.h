/*
 * json_bindings.h
 *	  Reads the "bindings" argument: a JSON object from variables to values.
 */
#ifndef ONTO_JSON_BINDINGS_H
#define ONTO_JSON_BINDINGS_H

#include "nodes/pg_list.h"
#include "utils/jsonb.h"

/* A List of Binding (sparql/parse/parse.h).  The argument may be NULL. */
extern List *json_bindings_read(Jsonb *bindings);

#endif /* ONTO_JSON_BINDINGS_H */
