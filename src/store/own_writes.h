/*
 * own_writes.h
 *	  The changes of the current transaction.
 */
#ifndef ONTO_OWN_WRITES_H
#define ONTO_OWN_WRITES_H

#include "store/change.h"

extern void own_writes_init(void);

/* To be called before any query can see the change. */
extern void own_writes_add(const Change *change);
extern void own_writes_add_topic(Topic topic);

/* For a quad that is known to have come or gone, and is noted only here. */
extern void own_writes_add_quad(Change quad, Effect effect);

/* The positions of a change that are kept, as things stand. */
extern QuadMask own_writes_grain(void);

extern bool own_writes_exist(void);
extern bool own_writes_touch(const Pattern *pattern);
extern const Change *own_writes_list(int *count);

#endif /* ONTO_OWN_WRITES_H */
