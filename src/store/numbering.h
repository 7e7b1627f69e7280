/*
 * numbering.h
 *	  Gives new terms their ids.
 */
#ifndef ONTO_NUMBERING_H
#define ONTO_NUMBERING_H

#include "store/pack/pack_list.h"

/* Returns the first of so many consecutive ids, above those of the packs. */
extern TermId numbering_take(TermKind kind, int count, const PackList *packs);

/*
 * Moves on past the ids of rows that came without their sequence, as from a
 * publisher.  An id that is taken afterwards may still be in use.
 */
extern void numbering_skip_stored(TermKind kind);

/* False for the last ids of a range, which stay in rows for that reason. */
extern bool numbering_skips(TermId id);

#endif /* ONTO_NUMBERING_H */
