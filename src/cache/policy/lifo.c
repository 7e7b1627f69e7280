/*
 * lifo.c
 *	  Evicts the entry stored last.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

static void
place_first(Entry *entry)
{
	queue_place(entry, QUEUE_EVICTABLE, -(double) shared.control->clock);
}

const Policy policy_lifo = {.admit = place_first};
