/*
 * term_type.h
 *	  The SQL type onto.term.
 */
#ifndef ONTO_TERM_TYPE_H
#define ONTO_TERM_TYPE_H

#include "fmgr.h"

/* The type has no fixed OID, so it is recognised by these functions. */
extern PGDLLEXPORT Datum onto_term_in(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum onto_term_out(PG_FUNCTION_ARGS);

#endif /* ONTO_TERM_TYPE_H */
