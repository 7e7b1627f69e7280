/*
 * dictionary_state.h
 *	  The inside of a dictionary, for the files that add terms.
 */
#ifndef ONTO_DICTIONARY_STATE_H
#define ONTO_DICTIONARY_STATE_H

#include "store/dictionary.h"
#include "store/pack/term_lookup.h"
#include "store/term_rows.h"

struct Dictionary
{
	MemoryContext context;
	Snapshot snapshot;
	TermRows rows;
	TermLookup *seen;	   /* the packs of the snapshot */
	TermLookup *latest;	   /* as last refreshed; NULL until then */
	uint64 latest_changes; /* how often that has found other packs */
	TermLookup *stray;	   /* of any snapshot; NULL until needed */
	bool keeps_order;
	bool may_borrow;
};

/* Reads which packs there are now, and with "rivals" which are being loaded. */
extern const PackList *dictionary_refresh(Dictionary *dictionary, bool rivals);

/* Whether terms have been erased between the snapshot and the last refresh. */
extern bool dictionary_missed_erasure(const Dictionary *dictionary);

/* Returns whether a quad may have a term that is newer than the snapshot. */
extern bool dictionary_borrow(const Dictionary *dictionary);

/* Returns the pack that has it, or NULL.  Sets "id" in either case. */
extern const Pack *dictionary_find_packed(TermLookup *packs, const Term *term,
										  TermId *id);

/* Lets the term cache know of a committed term. */
extern void dictionary_remember(Dictionary *dictionary, TermId id,
								Digest digest);

#endif /* ONTO_DICTIONARY_STATE_H */
