/*
 * triple_rights.h
 *	  Whose rights apply where a statement reads or writes onto.triples.
 *
 * They are the current user's or, behind a view or a rule, its owner's.  The
 * executor has checked that role's privilege, but that may have been a ticket
 * (store/grants.h).
 */
#ifndef ONTO_TRIPLE_RIGHTS_H
#define ONTO_TRIPLE_RIGHTS_H

#include "commands/trigger.h"
#include "nodes/pathnodes.h"

#include "store/graph_set.h"

extern void triple_rights_init(void);

/* What a plan must keep to find a scan's rights each time that it runs. */
extern List *triple_readers(PlannerInfo *root, Index scan);

/* The graphs that the scan may give: NULL for all, and an error for none. */
extern GraphSet *triple_readable(List *readers);

/* False where that would give some graphs only, or raise. */
extern bool triple_reads_all(List *readers);

/* For a row that the trigger is to write.  NULL is the default graph. */
extern void triple_require_writable(const TriggerData *trigger,
									const Term *graph);

#endif /* ONTO_TRIPLE_RIGHTS_H */
