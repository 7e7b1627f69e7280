/*
 * document_args.h
 *	  The optional arguments of the functions that load and export documents.
 */
#ifndef ONTO_DOCUMENT_ARGS_H
#define ONTO_DOCUMENT_ARGS_H

#include "rdf/term.h"

/* Each returns NULL for a NULL argument. */
extern const char *string_argument(FunctionCallInfo fcinfo, int index);

/* An absolute IRI, with or without angle brackets.  "name" is for errors. */
extern const Term *iri_argument(FunctionCallInfo fcinfo, int index,
								const char *name);

#endif /* ONTO_DOCUMENT_ARGS_H */
