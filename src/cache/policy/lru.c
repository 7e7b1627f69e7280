/*
 * lru.c
 *	  Evicts the entry used least recently.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

static void
place_last(Entry *entry)
{
	queue_place(entry, QUEUE_EVICTABLE, (double) shared.control->clock);
}

const Policy policy_lru = {.admit = place_last, .touch = place_last};
