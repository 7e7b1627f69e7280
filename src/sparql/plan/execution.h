/*
 * execution.h
 *	  Plans a query and runs it, a row at a time.
 */
#ifndef ONTO_EXECUTION_H
#define ONTO_EXECUTION_H

#include "graph/reader.h"
#include "sparql/algebra/algebra.h"

typedef struct Execution Execution;

/* Lives under the current memory context.  "timed" is for explaining. */
extern Execution *execution_begin(GraphReader *reader, const SparqlQuery *query,
								  bool timed);

/*
 * The next row, valid until the next call; NULL at the end.  For SELECT it has
 * the query's columns, NO_TERM where unbound.  For CONSTRUCT and DESCRIBE it is
 * a triple, each given once.  An ASK that holds has one row, of no columns.
 */
extern const TermId *execution_next(Execution *execution);

/* Makes the rows end early, once they have taken that much work. */
extern void execution_limit_work(Execution *execution, int64 work);
extern bool execution_has_given_up(const Execution *execution);

/* How many rows the planner expects. */
extern double execution_estimate(const Execution *execution);

/* The plan, as a List of C strings; with rows and times, if it was timed. */
extern List *execution_explain(Execution *execution);

extern void execution_end(Execution *execution);

#endif /* ONTO_EXECUTION_H */
