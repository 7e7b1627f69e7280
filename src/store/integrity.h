/*
 * integrity.h
 *	  What CHECK constraints and foreign keys would ask of rows that SQL writes.
 */
#ifndef ONTO_INTEGRITY_H
#define ONTO_INTEGRITY_H

#include "executor/tuptable.h"

#include "store/catalog.h"
#include "store/quad.h"

/* For a row of onto.terms, which is checked against the packs "if_unique". */
extern void integrity_check_term(TupleTableSlot *row, bool if_unique);

/* For the first id of a pack that is being restored. */
extern void integrity_require_unused(TermId id);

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

/* Whoever the user is, unless the table has no pages. */
extern void integrity_truncate(StoreRelation which);

/* For a dictionary that has been emptied, and whose terms were not used. */
extern void integrity_remove_old_ids(void);

#endif /* ONTO_INTEGRITY_H */
