/*
 * magic.h
 *	  The IRIs to which other stores give a meaning of their own.
 */
#ifndef ONTO_SPARQL_MAGIC_H
#define ONTO_SPARQL_MAGIC_H

#include "nodes/pg_list.h"

#include "store/quad.h"

typedef struct MagicNamespace
{
	const char *store;
	Slice start;
	QuadPosition position; /* where in a pattern its IRIs are special */
	const char *advice;
} MagicNamespace;

typedef struct MagicUse
{
	const MagicNamespace *space;
	const Term *iri;
} MagicUse;

/*
 * Adds to a List of MagicUse if the term, which may be NULL, is the first of
 * such a namespace.
 */
extern List *magic_add_use(List *uses, const Term *term, QuadPosition position);

#endif /* ONTO_SPARQL_MAGIC_H */
