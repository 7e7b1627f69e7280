/*
 * canonical.h
 *	  Cache keys that equivalent queries share.
 *
 * Equal keys imply equal answers.  The converse holds within a bounded effort.
 */
#ifndef ONTO_CANONICAL_H
#define ONTO_CANONICAL_H

#include "sparql/algebra/algebra.h"

typedef struct CanonicalForm
{
	Slice key; /* readable UTF-8 */
	int width;
	const Variable *columns; /* the answer's variables, in the key's order */
} CanonicalForm;

/* For a SELECT, the columns are a permutation of the query's; else none. */
extern CanonicalForm canonical_query(const SparqlQuery *query);

/* For a List of TriplePattern; the columns are all their variables. */
extern CanonicalForm canonical_patterns(List *patterns);

#endif /* ONTO_CANONICAL_H */
