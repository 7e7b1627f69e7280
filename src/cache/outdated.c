/*
 * outdated.c
 *	  Finds a value that writes have overtaken, and says which writes.
 *
 * A transaction that only one of two snapshots sees has been applied, since
 * both have caught up, and in a batch after the earlier of their ticks.  So the
 * recent changes after that tick include all that separates a value from a
 * reader, whichever of the two is the older.
 */
#include "postgres.h"

#include "cache/entry.h"

static bool
matches_value(const Change *change, const Value *value)
{
	for (int i = 0; i < value->pattern_count; i++)
	{
		const PatternNode *node = shared_address(value->patterns[i]);

		if (change_matches(change, &node->pattern))
			return true;
	}
	return false;
}

/* Returns false if the recent changes do not reach back far enough. */
static bool
list_changes(const CacheView *view, const Value *value, ChangeVisitor visit,
			 void *argument)
{
	const Space *space = view->space;
	Tick since = Min(value->tick, view->tick);
	uint64 kept = Min(space->recent_count, RECENT_CHANGES);

	if (space->id != view->space_id || since < space->recent_since)
		return false;
	for (uint64 age = 1; age <= kept; age++)
	{
		const RecentChange *recent =
			&space->recent[(space->recent_count - age) % RECENT_CHANGES];

		if (recent->tick <= since)
			break;
		if (matches_value(&recent->change, value))
			visit(&recent->change, argument);
	}
	return true;
}

CachePin *
cache_lookup_outdated(const CacheView *view, const CacheKey *key,
					  ChangeVisitor visit, void *argument)
{
	CachePin *pin = entry_pin_any_value(view, key);
	bool is_usable = pin != NULL && !value_is_barred(view, pin->value);

	if (is_usable)
	{
		LWLockAcquire(FrontierLock, LW_SHARED);
		is_usable = list_changes(view, pin->value, visit, argument);
		LWLockRelease(FrontierLock);
	}
	if (pin != NULL && !is_usable)
		pin_release(pin);
	return is_usable ? pin : NULL;
}
