/*
 * update.h
 *	  SPARQL Update.
 */
#ifndef ONTO_UPDATE_H
#define ONTO_UPDATE_H

#include "sparql/algebra/algebra.h"

/* Returns the quads added plus the quads removed. */
extern int64 sparql_update(Slice request, List *bindings);

/* The same for a remote client, for whom LOAD fails whatever the role is. */
extern int64 sparql_update_under(const Protocol *protocol, Slice request);

#endif /* ONTO_UPDATE_H */
