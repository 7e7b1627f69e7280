/*
 * lfu.c
 *	  Evicts the entry used least often; among equals, least recently.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

static void
place_by_uses(Entry *entry)
{
	queue_place(entry, QUEUE_EVICTABLE, (double) entry->uses);
}

const Policy policy_lfu = {.admit = place_by_uses, .touch = place_by_uses};
