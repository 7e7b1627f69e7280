/*
 * pitfalls.h
 *	  What is valid in a query, and yet would lose its rows without a word.
 */
#ifndef ONTO_PITFALLS_H
#define ONTO_PITFALLS_H

#include "sparql/algebra/algebra.h"

/*
 * The notices for a query, or for a List of UpdateOperation.  They are plain
 * bytes that depend on no data, so they can be cached with the text.
 */
extern Slice pitfalls_of_query(const SparqlQuery *query);
extern Slice pitfalls_of_update(List *operations);

extern void pitfalls_report(Slice pitfalls);

#endif /* ONTO_PITFALLS_H */
