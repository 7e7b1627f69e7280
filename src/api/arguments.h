/*
 * arguments.h
 *	  The text arguments of SQL functions.
 */
#ifndef ONTO_ARGUMENTS_H
#define ONTO_ARGUMENTS_H

#include "fmgr.h"

#include "rdf/term.h"

#define GETARG_SLICE(n) slice_from_varlena(PG_GETARG_TEXT_PP(n))

/* These two return NULL for a NULL argument. */
extern const char *string_argument(FunctionCallInfo fcinfo, int index);

/* An absolute IRI, with or without angle brackets.  "name" is for errors. */
extern const Term *iri_argument(FunctionCallInfo fcinfo, int index,
								const char *name);

#endif /* ONTO_ARGUMENTS_H */
