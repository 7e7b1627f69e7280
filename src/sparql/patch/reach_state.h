/*
 * reach_state.h
 *	  What the parts of a search for keys share.  Private to this folder.
 */
#ifndef ONTO_REACH_STATE_H
#define ONTO_REACH_STATE_H

#include "sparql/patch/reach.h"

typedef struct ChangedTerms
{
	const Term *term[QUAD_WIDTH]; /* the default graph is NULL */
	bool may_be_gone;
} ChangedTerms;

struct Reach
{
	GraphReader *reader;
	const SparqlQuery *query;
	const Patch *patch;
	ChangedTerms *changes; /* one for each of the patch's */
	const Slot *graph;	   /* the active one; NULL for the default graph */
	bool has_failed;
	bool has_met_order;
};

/* matches.c */

/* The solutions that the changed quads give a pattern of the BGP; or NULL. */
extern Keys *changed_solutions(Reach *reach, const Algebra *bgp,
							   const TriplePattern *pattern);

/* Those that it may have had, and lacks now; or NULL. */
extern Keys *lost_solutions(Reach *reach, const TriplePattern *pattern);

/* outline.c */

extern const Algebra *outline_of(Reach *reach, const Algebra *node);

/* Of the join of all but one of a BGP's patterns, or of a JOIN's parts. */
extern List *outline_of_others(Reach *reach, const Algebra *node, int left_out);

/* Applies a FILTER or a BIND, if the outline binds all that it reads. */
extern const Algebra *outline_through(const Algebra *node,
									  const Algebra *outline);

/* Of the variables and the active graph. */
extern List *outline_columns(const Reach *reach, List *variables);
extern const Algebra *outline_distinct(const Algebra *outline, List *columns);

extern const Algebra *outline_join(List *parts);

#endif /* ONTO_REACH_STATE_H */
