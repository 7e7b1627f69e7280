/*
 * arguments.h
 *	  The text arguments of SQL functions.
 */
#ifndef ONTO_ARGUMENTS_H
#define ONTO_ARGUMENTS_H

#include "fmgr.h"

#include "rdf/term.h"

#define GETARG_SLICE(n) slice_from_varlena(PG_GETARG_TEXT_PP(n))

/* The IRI of prefix:name, if the prefix is known; otherwise the text itself. */
extern Slice expand_known_prefix(Slice name);

/* These two return NULL for a NULL argument. */
extern const char *string_argument(FunctionCallInfo fcinfo, int index);

/* An absolute IRI, <IRI> or prefix:name.  "name" is for errors. */
extern const Term *iri_argument(FunctionCallInfo fcinfo, int index,
								const char *name);

/* The same for one that is already a string, such as an array's element. */
extern const Term *iri_from_argument(const char *given, const char *name);

#endif /* ONTO_ARGUMENTS_H */
