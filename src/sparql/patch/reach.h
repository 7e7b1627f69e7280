/*
 * reach.h
 *	  The keys of the solutions that some changed quads may have added or
 *	  removed.  See README.
 */
#ifndef ONTO_REACH_H
#define ONTO_REACH_H

#include "graph/patch.h"
#include "sparql/patch/spine.h"
#include "sparql/patch/row_numbering.h"

typedef struct Reach Reach;

/* The tree below the query's own LIMIT and OFFSET. */
static inline const Algebra *
query_without_slice(const SparqlQuery *query)
{
	return query->algebra->kind == ALGEBRA_SLICE ? query->algebra->input
												 : query->algebra;
}

/* NULL if the changes cannot be followed through the query. */
extern Reach *reach_create(GraphReader *reader, const SparqlQuery *query,
						   const Patch *patch);

/*
 * For the query's tree or a node on its spine, and a List of its keys.  NULL if
 * they cannot be found, or cost too much.
 */
extern Keys *reach_keys(Reach *reach, const Algebra *node, List *variables);

/* Whether that search has come upon an ORDER BY. */
extern bool reach_has_met_order(const Reach *reach);

/*
 * The solutions of a tree over the query's variables and dataset: a List with
 * a TermRow for each.  False if they cost too much.
 */
extern bool reach_solutions(Reach *reach, const Algebra *node, List *variables,
							List **rows);

#endif /* ONTO_REACH_H */
