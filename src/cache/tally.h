/*
 * tally.h
 *	  How often keys are asked for and terms are written to, whether or not
 *	  anything is cached for them.
 */
#ifndef ONTO_TALLY_H
#define ONTO_TALLY_H

#include "cache/cache.h"
#include "store/change_log.h"

extern void tally_add_query(const CacheView *view, Slice key);
extern uint32 tally_queries(const CacheView *view, Slice key);

/* The transactions that changed a class's or a property's assertions. */
extern uint32 tally_updates(const CacheView *view, TermId term);

/* For this folder.  The first reads the dictionary, so hold no LWLock. */
extern TermId tally_type_predicate(void);
extern void tally_add_updates(struct Space *space, const LogRecord *record,
							  TermId type);
extern void tally_init(struct Space *space);
extern void tally_clear(struct Space *space);

#endif /* ONTO_TALLY_H */
