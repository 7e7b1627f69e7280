/*
 * own_writes.c
 *	  The changes of the current transaction.
 *
 * They keep the transaction away from the cache entries that they touch, and
 * go into the change log as one row just before it commits or is prepared.
 *
 * The set has a fixed size.  When it fills, it forgets one position of every
 * change, which merges many of them and only ever matches more patterns.
 */
#include "postgres.h"

#include "access/xact.h"

#include "store/change_log.h"
#include "store/own_writes.h"

#define MAX_CHANGES 1024
#define BUCKET_COUNT (4 * MAX_CHANGES)
#define FILTER_SIZE 8192

/* The positions kept, from the finest grain to the coarsest. */
static const QuadMask grains[] = {
	QUAD_ALL,
	QUAD_ALL & ~QUAD_BIT(QUAD_SUBJECT),
	QUAD_BIT(QUAD_PREDICATE) | QUAD_BIT(QUAD_GRAPH),
	QUAD_BIT(QUAD_PREDICATE),
	0,
};

static struct
{
	int count;
	int grain;
	bool logged; /* the transaction is committing, and its row is written */
	Change changes[MAX_CHANGES];
	SubTransactionId made_in[MAX_CHANGES];
	int16 buckets[BUCKET_COUNT]; /* 1 + index of a change; linear probing */

	/* Spares most patterns the search.  Rollbacks leave it too wide. */
	QuadMask unknown;			  /* the positions that some change lacks */
	QuadMask filter[FILTER_SIZE]; /* by value: the positions that hold it */
} own;

static int16 *
find_bucket(const Change *change)
{
	uint64 i = digest_short(change, sizeof(Change), 0) % BUCKET_COUNT;

	while (own.buckets[i] != 0 && memcmp(&own.changes[own.buckets[i] - 1],
										 change, sizeof(Change)) != 0)
		i = (i + 1) % BUCKET_COUNT;
	return &own.buckets[i];
}

static void
remember(Change change, SubTransactionId made_in)
{
	int16 *bucket;

	change.known &= grains[own.grain];
	if (change.known != QUAD_ALL)
		change.effect = EFFECT_UNKNOWN;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (!(change.known & QUAD_BIT(i)))
			change.id[i] = change.hash[i] = 0;
	}

	bucket = find_bucket(&change);

	/* Effects are counted, so a repeat of one must spoil the count. */
	if (*bucket != 0 && change.effect != EFFECT_UNKNOWN)
	{
		change.effect = EFFECT_UNKNOWN;
		bucket = find_bucket(&change);
	}

	/* A duplicate adds nothing: the first is never rolled back without it. */
	if (*bucket != 0)
		return;
	own.changes[own.count] = change;
	own.made_in[own.count] = made_in;
	*bucket = (int16) ++own.count;

	own.unknown |= QUAD_ALL & ~change.known;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		own.filter[change.id[i] % FILTER_SIZE] |= QUAD_BIT(i);
		own.filter[change.hash[i] % FILTER_SIZE] |= QUAD_BIT(i);
	}
}

static void
coarsen(void)
{
	int count = own.count;

	own.grain++;
	own.count = 0;
	memset(own.buckets, 0, sizeof(own.buckets));
	for (int i = 0; i < count; i++)
		remember(own.changes[i], own.made_in[i]);
}

static void
forget_all(void)
{
	own.count = 0;
	own.grain = 0;
	own.unknown = 0;
	memset(own.buckets, 0, sizeof(own.buckets));
	memset(own.filter, 0, sizeof(own.filter));
}

void
own_writes_add(const Change *change)
{
	while (own.count == MAX_CHANGES)
		coarsen();
	remember(*change, GetCurrentSubTransactionId());

	/* Another module's commit callback may write after ours has run. */
	if (own.logged)
		change_log_append(change, 1);
}

void
own_writes_add_quad(Change quad, Effect effect)
{
	quad.effect = effect;
	if (effect == EFFECT_REMOVED)
		memset(quad.hash, 0, sizeof(quad.hash));
	own_writes_add(&quad);
}

/* Anything of that topic may have changed. */
void
own_writes_add_topic(Topic topic)
{
	own_writes_add(&(Change){.topic = topic});
}

QuadMask
own_writes_grain(void)
{
	return grains[own.grain];
}

bool
own_writes_exist(void)
{
	return own.count > 0;
}

bool
own_writes_touch(const Pattern *pattern)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (pattern->bound & QUAD_BIT(i) & ~own.unknown &
			~own.filter[pattern->value[i] % FILTER_SIZE])
			return false;
	}
	for (int i = 0; i < own.count; i++)
	{
		if (change_matches(&own.changes[i], pattern))
			return true;
	}
	return false;
}

const Change *
own_writes_list(int *count)
{
	*count = own.count;
	return own.changes;
}

static void
at_transaction_event(XactEvent event, void *argument)
{
	switch (event)
	{
		case XACT_EVENT_PRE_COMMIT:
		case XACT_EVENT_PRE_PREPARE:
			if (own.count > 0)
				change_log_append(own.changes, own.count);
			own.logged = true;
			break;
		case XACT_EVENT_PARALLEL_PRE_COMMIT:
			break;
		default:
			if (own.count > 0)
				forget_all();
			own.logged = false;
			break;
	}
}

/* The changes of a subtransaction and its children are the newest ones. */
static void
at_subtransaction_event(SubXactEvent event, SubTransactionId subtransaction,
						SubTransactionId parent, void *argument)
{
	if (event != SUBXACT_EVENT_ABORT_SUB || own.count == 0)
		return;
	while (own.count > 0 && own.made_in[own.count - 1] >= subtransaction)
	{
		*find_bucket(&own.changes[own.count - 1]) = 0;
		own.count--;
	}
	if (own.count == 0)
		forget_all();
}

void
own_writes_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	RegisterSubXactCallback(at_subtransaction_event, NULL);
}
