/*
 * object.h
 *	  Application objects, which depend on all that is read while they are made.
 */
#ifndef ONTO_OBJECT_H
#define ONTO_OBJECT_H

#include "cache/cache.h"

/* Gives a copy of the cached value; or else returns false, and records. */
extern bool object_start(Slice key, Slice *value);

/* Returns whether the value, if there is one, was stored. */
extern bool object_stop(Slice key, const Slice *value);

extern bool objects_are_open(void);

/*
 * For readers.  The first returns 0 if no object is open.  A reader that is
 * noted and never reports its reads keeps those objects from being stored.
 */
extern uint64 objects_note_reader(void);
extern void objects_note_reads(uint64 serial, const CacheView *view,
							   const Dependencies *reads);

#endif /* ONTO_OBJECT_H */
