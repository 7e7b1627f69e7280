/*
 * column_restriction.h
 *	  Narrows a SELECT query to the rows that have given terms in a column.
 */
#ifndef ONTO_COLUMN_RESTRICTION_H
#define ONTO_COLUMN_RESTRICTION_H

#include "sparql/algebra/algebra.h"

typedef struct ColumnRestriction
{
	int column;
	List *terms; /* distinct Terms */
} ColumnRestriction;

/*
 * The variables that every solution takes from a pattern, with no slice or
 * aggregate in between.  Their values are stored terms, or else IRIs.
 */
extern Bitmapset *restrictable_variables(const Algebra *node);

/* Takes a List of ColumnRestriction, on such variables.  Shares the tree. */
extern const SparqlQuery *query_restrict(const SparqlQuery *query,
										 List *restrictions);

#endif /* ONTO_COLUMN_RESTRICTION_H */
