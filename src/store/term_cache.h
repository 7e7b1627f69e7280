/*
 * term_cache.h
 *	  This backend's memory of the terms that it uses most.
 */
#ifndef ONTO_TERM_CACHE_H
#define ONTO_TERM_CACHE_H

#include "store/quad.h"

extern void term_cache_init(void);

/* While this stays the same, an id means the term that was read for it. */
extern uint64 term_cache_epoch(void);

/* What follows is for snapshots that see this erasure: see pack_list.h. */
extern void term_cache_follow(int64 erasure);

/* The packed bytes are valid until the next call of any function here. */
extern bool term_cache_get(TermId id, Slice *packed);

/* Ids that give one quotient by this are neighbours, and are kept together. */
#define TERM_NEIGHBOURS 64

/* Returns how many of the id and its neighbours have been missed lately. */
extern int term_cache_note_miss(TermId id);

/* NO_TERM if it is not known to be committed. */
extern TermId term_cache_find(const Term *term, Digest digest);

/* For every term that is read by its id.  "own": this transaction added it. */
extern void term_cache_put(TermId id, Slice packed, bool own);

/* Only a committed term keeps its id, and so can be found by its digest. */
extern void term_cache_put_committed(TermId id, Slice packed, Digest digest);

/* A hint that these will be asked for. */
extern void term_cache_expect(IdSeries ids);

#endif /* ONTO_TERM_CACHE_H */
