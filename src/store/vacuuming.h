/*
 * vacuuming.h
 *	  Gives back the room of what has been packed, merged or erased.
 */
#ifndef ONTO_VACUUMING_H
#define ONTO_VACUUMING_H

#include "store/catalog.h"

/*
 * For a background worker, in a transaction that has only locked the tables: it
 * commits, and leaves another open.  Rewriting onto.quads would empty the
 * cache.
 */
extern void vacuum_store_table(StoreRelation which, bool may_empty_cache);

#endif /* ONTO_VACUUMING_H */
