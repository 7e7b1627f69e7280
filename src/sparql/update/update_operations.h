/*
 * update_operations.h
 *	  The kinds of operation in SPARQL Update.
 *
 * Each reads under the active snapshot, leaves its garbage in the current
 * memory context, and returns the quads added plus the quads removed.
 */
#ifndef ONTO_UPDATE_OPERATIONS_H
#define ONTO_UPDATE_OPERATIONS_H

#include "sparql/algebra/algebra.h"
#include "sparql/update/leftovers.h"

/* INSERT and DELETE in all their forms.  "leftovers" may be NULL. */
extern int64 update_modify(const UpdateOperation *operation,
						   Leftovers *leftovers);

extern int64 update_load(const UpdateOperation *operation);

/* CLEAR, DROP, CREATE, ADD, MOVE and COPY. */
extern int64 update_graphs(const UpdateOperation *operation);

#endif /* ONTO_UPDATE_OPERATIONS_H */
