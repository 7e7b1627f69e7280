/*
 * integrity.h
 *	  What CHECK constraints and foreign keys would ask of rows that SQL writes.
 */
#ifndef ONTO_INTEGRITY_H
#define ONTO_INTEGRITY_H

#include "executor/tuptable.h"

#include "store/quad.h"

/* For a row of onto.terms. */
extern void integrity_check_term(TupleTableSlot *row);

/*
 * For a row of onto.quads or onto.graphs, whose columns are the positions from
 * "first" on.  The second requires its terms, and lists a quad's graph.
 */
extern void integrity_check_kinds(TupleTableSlot *row, QuadPosition first);
extern void integrity_keep_references(TupleTableSlot *row, QuadPosition first);

/*
 * For a locked row of onto.graphs that is about to go, unless its successor is
 * the same; or, with no row, for all of them.
 */
extern void integrity_require_empty(TupleTableSlot *row,
									TupleTableSlot *successor);

extern bool integrity_quads_exist(void);
extern bool integrity_terms_are_used(void);

/* For a dictionary that has been emptied, and whose terms were not used. */
extern void integrity_remove_old_ids(void);

#endif /* ONTO_INTEGRITY_H */
