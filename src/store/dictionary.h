/*
 * dictionary.h
 *	  Between terms and their ids.
 *
 * It has the terms that its snapshot sees, erased ones too, and those that have
 * come since: an id that is too new merely occurs in no visible quad.
 */
#ifndef ONTO_DICTIONARY_H
#define ONTO_DICTIONARY_H

#include "nodes/pg_list.h"

#include "store/quad.h"

typedef struct Dictionary Dictionary;

/* For the active snapshot, in the current context.  Lock onto.quads first. */
extern Dictionary *dictionary_open(void);
extern void dictionary_close(Dictionary *dictionary);

/* NO_TERM if absent.  "own": the id would not survive a rollback. */
extern TermId dictionary_find(Dictionary *dictionary, const Term *term,
							  Digest digest, bool *own);

/* A copy in the current memory context.  An absent id is an error, or false. */
extern Term dictionary_term(Dictionary *dictionary, TermId id);
extern bool dictionary_try_term(Dictionary *dictionary, TermId id, Term *term);
extern Slice dictionary_packed(Dictionary *dictionary, TermId id);

/* A List of the Terms with that text, at least those that the snapshot sees. */
extern List *dictionary_find_text(Dictionary *dictionary, Slice text);

/* A term that is about to be used in a quad. */
typedef struct WantedTerm
{
	Term term;
	Digest digest;
	TermId id;	/* set by dictionary_add() */
	bool own;	/* added by this transaction */
	bool fresh; /* added so lately that no stored quad has it */
} WantedTerm;

/*
 * Gives each of the distinct terms its id, adding those that are absent.  The
 * second adds them as a pack.  Both are for a writer that has passed the gate.
 */
extern void dictionary_add(Dictionary *dictionary, WantedTerm *terms,
						   int count);
extern void dictionary_add_packed(Dictionary *dictionary, WantedTerm *terms,
								  int count);

/*
 * For a write of several batches.  Sorting each cannot keep those from
 * deadlocking, so new terms are stored in the order of their ids instead, which
 * suits readers better.
 */
extern void dictionary_keep_order(Dictionary *dictionary);

/*
 * Above READ COMMITTED, lets a write use the terms that others have added since
 * the snapshot, which would be a conflict.  The transaction then finds them
 * all.
 */
extern void dictionary_allow_borrowing(Dictionary *dictionary);

#endif /* ONTO_DICTIONARY_H */
