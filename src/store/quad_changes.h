/*
 * quad_changes.h
 *	  Describes changes to quads of which only the ids are at hand.
 */
#ifndef ONTO_QUAD_CHANGES_H
#define ONTO_QUAD_CHANGES_H

#include "store/change.h"
#include "store/dictionary.h"

/*
 * The positions that are not "known" are left out.  The dictionary is for the
 * hashes of an addition; it is NULL for a removal.
 */
extern Change quad_change(const Quad *quad, QuadMask known,
						  Dictionary *dictionary);

/*
 * Adds one of many quads to the own writes, best in ORDER_POSG.  "last" starts
 * zeroed, and spares the work for a change that would come out the same.
 */
extern void quad_change_note(const Quad *quad, Dictionary *dictionary,
							 Change *last);

#endif /* ONTO_QUAD_CHANGES_H */
