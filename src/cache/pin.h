/*
 * pin.h
 *	  Keeps a cached value in memory while it is read without a lock.
 */
#ifndef ONTO_PIN_H
#define ONTO_PIN_H

#include "lib/ilist.h"

/*
 * Belongs to the memory context in which it was made: if that goes, or the
 * backend exits, the pin is released.
 */
typedef struct CachePin
{
	struct Value *value;
	const char *data;
	Size size;
	int64 rows;
	int64 work; /* see CacheContent */
	dlist_node node;
} CachePin;

extern void pins_init(void);

/* A pin of no value yet, so that setting it under a lock cannot fail. */
extern CachePin *pin_create(void);
extern void pin_set(CachePin *pin, struct Value *value);

extern CachePin *pin_copy(const CachePin *pin);

/* Of the value that the pinned one is a difference from; or NULL. */
extern CachePin *pin_base(const CachePin *pin);
extern void pin_release(CachePin *pin);

extern int pin_pattern_count(const CachePin *pin);

#endif /* ONTO_PIN_H */
