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

/* An end of a triple pattern that has a constant predicate. */
typedef struct Origin
{
	const Term *predicate;
	bool is_subject;
	const Slot *graph; /* of the GRAPH around it, or NULL */
} Origin;

/*
 * A List of the Origins of a variable's values; NIL if they are not known.  For
 * a restrictable variable there is no value that comes from elsewhere.
 */
extern List *variable_origins(const Algebra *node, Variable variable);

/* Takes a List of ColumnRestriction, on such variables.  Shares the tree. */
extern const SparqlQuery *query_restrict(const SparqlQuery *query,
										 List *restrictions);

#endif /* ONTO_COLUMN_RESTRICTION_H */
