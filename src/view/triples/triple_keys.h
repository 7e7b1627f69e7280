/*
 * triple_keys.h
 *	  The conditions on onto.triples that a scan can look up.
 */
#ifndef ONTO_TRIPLE_KEYS_H
#define ONTO_TRIPLE_KEYS_H

#include "nodes/pathnodes.h"

#include "store/quad.h"

/*
 * For each position, NIL or the expressions of which one must be its term.  An
 * expression is a term or an array of terms.  NULL itself, in place of an
 * expression, stands for the default graph.
 */
typedef struct TripleKeys
{
	List *alternatives[QUAD_WIDTH];
	Expr *conditions[QUAD_WIDTH]; /* which say just that */
} TripleKeys;

/* From RestrictInfos, of which it takes at most one for each position. */
extern TripleKeys triple_keys_of(RelOptInfo *relation, List *clauses);

/* Whether the expression is the column at that position. */
extern bool is_triple_column(RelOptInfo *relation, Node *expression,
							 int *position);

#endif /* ONTO_TRIPLE_KEYS_H */
