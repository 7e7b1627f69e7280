/*
 * mru.c
 *	  Evicts the entry used most recently.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

static void
place_first(Entry *entry)
{
	queue_place(entry, QUEUE_EVICTABLE, -(double) shared.control->clock);
}

const Policy policy_mru = {.admit = place_first, .touch = place_first};
