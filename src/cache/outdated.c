/*
 * outdated.c
 *	  The quads in which a reader's store may differ from that of a value.
 *
 * A transaction that only one of two snapshots sees has been applied, since
 * both have caught up, and in a batch after the earlier of their ticks.  So the
 * recent changes after that tick, with the reader's own, include all that
 * separates a value from a reader, whichever of the two is the older.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "cache/outdated.h"
#include "cache/pattern_index.h"
#include "store/own_writes.h"

/* Each is tried on each change, under a lock. */
#define MAX_CHANGED_PATTERNS 256

typedef struct Record
{
	Change change;
	bool is_seen; /* surely, by the reader */
} Record;

typedef struct Listing
{
	List *patterns; /* those of the value that a change may match */
	StringInfoData records;
	bool is_complete;
} Listing;

static void
add_if_relevant(Listing *listing, const Change *change, bool is_seen)
{
	ListCell *cell;

	foreach (cell, listing->patterns)
	{
		if (change_matches(change, lfirst(cell)))
		{
			Record record = {*change, is_seen};

			listing->is_complete &=
				change->topic == TOPIC_QUAD && change->known == QUAD_ALL;
			appendBinaryStringInfo(&listing->records, (char *) &record,
								   sizeof(record));
			return;
		}
	}
}

/* The caller holds FrontierLock. */
static void
list_committed(Listing *listing, const CacheView *view, Value *value)
{
	const Space *space = view->space;
	Tick since = Min(pg_atomic_read_u64(&value->verified_at), view->tick);
	uint64 kept = Min(space->recent_count, RECENT_CHANGES);

	for (int i = 0; i < value->pattern_count; i++)
	{
		PatternNode *node = shared_address(value->patterns[i]);

		if (pattern_changed_at(node) > since)
			listing->patterns = lappend(listing->patterns, &node->pattern);
	}
	listing->is_complete =
		space->id == view->space_id &&
		(listing->patterns == NIL || since >= space->recent_since) &&
		list_length(listing->patterns) <= MAX_CHANGED_PATTERNS;
	for (uint64 age = 1; age <= kept && listing->is_complete; age++)
	{
		const RecentChange *recent =
			&space->recent[(space->recent_count - age) % RECENT_CHANGES];

		if (recent->tick <= since)
			break;
		add_if_relevant(listing, &recent->change, recent->tick <= view->tick);
	}
}

/*
 * A write acts on the latest state, which may have changes that are neither
 * seen nor applied yet.  So its effect tells nothing of the value's past.
 */
static void
list_own(Listing *listing, const Value *value)
{
	int count;
	const Change *changes = own_writes_list(&count);

	for (int i = 0; i < value->pattern_count; i++)
	{
		PatternNode *node = shared_address(value->patterns[i]);

		if (own_writes_touch(&node->pattern))
			listing->patterns = lappend(listing->patterns, &node->pattern);
	}
	for (int i = 0; i < count; i++)
	{
		Change change = changes[i];

		change.effect = EFFECT_UNKNOWN;
		add_if_relevant(listing, &change, false);
	}
}

static int
compare_records(const void *a, const void *b)
{
	const Change *left = &((const Record *) a)->change;
	const Change *right = &((const Record *) b)->change;

	return memcmp(left->id, right->id, sizeof(left->id));
}

/*
 * Additions and removals of one quad take turns, so their balance tells how it
 * began.  Returns false if they cancel out for this reader.
 */
static bool
sum_up(const Record *records, int count, ChangedQuad *quad)
{
	int balance = 0;
	bool is_certain = true;
	bool is_seen = true;

	quad->change = records[0].change;
	for (int i = 0; i < count; i++)
	{
		const Change *change = &records[i].change;

		if (change->hash[QUAD_PREDICATE] != 0)
			quad->change = *change;
		balance += change->effect == EFFECT_ADDED ? 1 : -1;
		is_certain &= change->effect != EFFECT_UNKNOWN;
		is_seen &= records[i].is_seen;
	}
	quad->past = !is_certain || balance == 0 ? PAST_UNKNOWN
				 : balance > 0				 ? PAST_ABSENT
											 : PAST_PRESENT;
	return !is_certain || !is_seen || balance != 0;
}

/* A value that is ahead of the reader has seen some of the changes. */
static ChangedQuads
merge_records(Record *records, int count, bool is_ahead)
{
	ChangedQuads quads = {0, palloc(count * sizeof(ChangedQuad)), is_ahead};

	qsort(records, count, sizeof(Record), compare_records);
	for (int start = 0, end = 0; start < count; start = end)
	{
		ChangedQuad *quad = &quads.items[quads.count];

		while (end < count &&
			   compare_records(&records[start], &records[end]) == 0)
			end++;
		quads.count += sum_up(records + start, end - start, quad);
		if (is_ahead)
			quad->past = PAST_UNKNOWN;
	}
	return quads;
}

bool
cache_list_changes(const CacheView *view, const CachePin *pin,
				   ChangedQuads *quads)
{
	Listing listing = {NIL};

	if (pin->value->incarnation != view->incarnation)
		return false;
	initStringInfo(&listing.records);
	LWLockAcquire(FrontierLock, LW_SHARED);
	list_committed(&listing, view, pin->value);
	LWLockRelease(FrontierLock);
	if (listing.is_complete && own_writes_exist())
		list_own(&listing, pin->value);
	if (listing.is_complete)
		*quads = merge_records((Record *) listing.records.data,
							   listing.records.len / (int) sizeof(Record),
							   pin->value->tick > view->tick);
	list_free(listing.patterns);
	pfree(listing.records.data);
	return listing.is_complete;
}
