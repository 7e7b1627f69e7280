/*
 * cost.c
 *	  Evicts the entry that saves the least time for each byte that it holds.
 *
 * Priorities are counted from the last victim's, which only rises, so an entry
 * that was once valuable and is no longer used is overtaken in the end.
 */
#include "postgres.h"

#include "cache/policy/policy.h"

static void
place_by_saving(Entry *entry)
{
	double saving =
		(double) entry->uses * entry->cost / (double) entry->charged;

	queue_place(entry, QUEUE_EVICTABLE,
				shared.control->victim_priority + saving);
}

const Policy policy_cost = {.admit = place_by_saving, .touch = place_by_saving};
