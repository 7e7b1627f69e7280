/*
 * random.c
 *	  Evicts any entry with equal chance.
 *
 * Each entry gets an exponential lifetime.  That distribution has no memory,
 * so the entry with the earliest end is equally likely to be any of them.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"

#include "cache/policy/policy.h"

static void
place_at_random(Entry *entry)
{
	double lifetime = -log(1 - pg_prng_double(&pg_global_prng_state));

	queue_place(entry, QUEUE_EVICTABLE,
				shared.control->victim_priority + lifetime);
}

const Policy policy_random = {.admit = place_at_random};
