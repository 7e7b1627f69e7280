/*
 * totals.h
 *	  Corrects a group's aggregates by those of the solutions that have changed.
 */
#ifndef ONTO_TOTALS_H
#define ONTO_TOTALS_H

#include "sparql/patch/spine.h"
#include "sparql/patch/row_numbering.h"

typedef struct Totals
{
	const Algebra *group;
	List *aggregates; /* for each column; NULL for a key of the group */
	List *key_places; /* the columns that are such keys */
} Totals;

/*
 * For a tree whose rows have a List of Variables.  False unless those are the
 * keys of a grouping and some of COUNT, SUM, MIN and MAX, and no group is lost.
 */
extern bool totals_find(const Algebra *node, List *columns, Totals *totals);

/* The tree for some keys of the grouping's input.  It has no empty group. */
extern const Algebra *totals_restrict(const Algebra *node, Keys *keys);

/*
 * A group's row, once a part of it that gave "lost" gives "gained".  One of the
 * two may be NULL.  Returns NULL if only the whole group can tell.
 */
extern TermRow totals_correct(const Totals *totals, TermRow whole, TermRow lost,
							  TermRow gained);

#endif /* ONTO_TOTALS_H */
