/*
 * numbering.h
 *	  Gives new terms their ids.
 */
#ifndef ONTO_NUMBERING_H
#define ONTO_NUMBERING_H

#include "store/quad.h"

/* Returns the first of so many consecutive ids. */
extern TermId numbering_take(TermKind kind, int count);

/*
 * Moves on past the ids of rows that came without their sequence, as from a
 * publisher.  An id that is taken afterwards may still be in use.
 */
extern void numbering_skip_stored(TermKind kind);

#endif /* ONTO_NUMBERING_H */
