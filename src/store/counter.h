/*
 * counter.h
 *	  Takes numbers from the store's sequences, unseen by the application.
 */
#ifndef ONTO_COUNTER_H
#define ONTO_COUNTER_H

#include "store/catalog.h"

/* Returns the first of so many consecutive numbers, all from "min" to "max". */
extern int64 counter_take(StoreRelation sequence, int count, int64 min,
						  int64 max);

/* No number up to that one will be taken. */
extern void counter_pass(StoreRelation sequence, int64 number);

#endif /* ONTO_COUNTER_H */
