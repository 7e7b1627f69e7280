/*
 * deferred_quads.h
 *	  Gathers the rows of a large INSERT or COPY into onto.triples.
 */
#ifndef ONTO_DEFERRED_QUADS_H
#define ONTO_DEFERRED_QUADS_H

#include "fmgr.h"
#include "utils/snapshot.h"

#include "rdf/term.h"

extern void deferred_quads_init(void);

/*
 * Adds a quad, now or at the end of the statement, and returns whether it is
 * new.  "trigger" lasts as long as the statement.  It "may_defer" only if the
 * next function will be called at its end.
 */
extern bool deferred_quads_add(FmgrInfo *trigger, const Term *const *terms,
							   bool may_defer);
extern void deferred_quads_finish(void);

/*
 * For all who read or write quads.  If the snapshot should see the deferred
 * ones, they are written now, and it is moved on to see them.
 */
extern void deferred_quads_meet(Snapshot snapshot, bool is_writer);

#endif /* ONTO_DEFERRED_QUADS_H */
