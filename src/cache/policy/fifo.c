/*
 * fifo.c
 *	  Evicts the entry stored first.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

static void
place_last(Entry *entry)
{
	queue_place(entry, QUEUE_EVICTABLE, (double) shared.control->clock);
}

const Policy policy_fifo = {.admit = place_last};
