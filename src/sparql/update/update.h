/*
 * update.h
 *	  SPARQL Update.
 */
#ifndef ONTO_UPDATE_H
#define ONTO_UPDATE_H

#include "nodes/pg_list.h"

#include "base/slice.h"

/* Returns the quads added plus the quads removed. */
extern int64 sparql_update(Slice request, List *bindings);

#endif /* ONTO_UPDATE_H */
