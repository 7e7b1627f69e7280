/*
 * visibility.h
 *	  Tells, without fetching it, that a snapshot sees a row.
 */
#ifndef ONTO_VISIBILITY_H
#define ONTO_VISIBILITY_H

#include "storage/itemptr.h"
#include "utils/rel.h"
#include "utils/snapshot.h"

typedef struct Visibility Visibility;

extern Visibility *visibility_open(Relation table, Snapshot snapshot);
extern void visibility_close(Visibility *visibility);

/* For a row that an index scan has just returned.  False means "fetch it". */
extern bool visibility_is_certain(Visibility *visibility, ItemPointer row);

#endif /* ONTO_VISIBILITY_H */
