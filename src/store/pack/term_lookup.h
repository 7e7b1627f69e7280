/*
 * term_lookup.h
 *	  Finds terms in packs, by their ids or by their text.
 */
#ifndef ONTO_TERM_LOOKUP_H
#define ONTO_TERM_LOOKUP_H

#include "store/pack/pack_list.h"

/* The last block of text that was decompressed.  Starts zeroed. */
typedef struct TextInHand
{
	BlockAddress address;
	Slice block;
} TextInHand;

/* A palloc'd copy of a term of the place.  False if its block is missing. */
extern bool place_read(const int32 *place, TermId id, TextInHand *text,
					   Slice *packed);
extern void text_release(TextInHand *text);

typedef struct TermLookup TermLookup;

/* Takes the list over.  It holds only memory, of the current context. */
extern TermLookup *term_lookup_open(PackList *packs);
extern void term_lookup_close(TermLookup *lookup);
extern const PackList *term_lookup_packs(const TermLookup *lookup);

/* These return the pack that has the term, or NULL.  "packed" is palloc'd. */
extern const Pack *term_lookup_id(TermLookup *lookup, TermId id, Slice *packed);
extern const Pack *term_lookup_term(TermLookup *lookup, const Term *term,
									TermId *id, Slice *packed);

/* Adds the Terms with that text to the List. */
extern List *term_lookup_text(TermLookup *lookup, Slice text, List *found);

#endif /* ONTO_TERM_LOOKUP_H */
