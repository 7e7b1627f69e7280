/*
 * origin_query.h
 *	  Asks the patterns that a column comes from which terms it can have.
 */
#ifndef ONTO_ORIGIN_QUERY_H
#define ONTO_ORIGIN_QUERY_H

#include "sparql/algebra/column_restriction.h"
#include "sparql/answer/answer_steps.h"
#include "view/key.h"

/* A SELECT of one column. */
typedef struct OriginQuery
{
	Slice text;
	List *bindings;
} OriginQuery;

/* Estimates, for the stored triples. */
typedef struct OriginSize
{
	double rows;
	double terms;
} OriginSize;

/* A List of Origin for that column of the answer; NIL if they are not known. */
extern List *origins_of_column(Answer *answer, int variable);

extern OriginSize origins_measure(GraphReader *reader, List *origins);
extern OriginQuery origins_query(List *origins, bool distinct);

/* Whether it is sound to ask, and costs less than an answer of that many rows.
 */
extern bool origin_can_restrict(Answer *answer, int variable, double rows);

/*
 * The terms that may satisfy those of a List of Key that are on the column of
 * "key"; NULL if they are not to be had, or are too many to narrow the query.
 */
extern ColumnRestriction *origin_restriction(Answer *answer, int variable,
											 const Key *key, List *keys,
											 double rows);

#endif /* ONTO_ORIGIN_QUERY_H */
