/*
 * inspect.c
 *	  Copies of the cache's state, for its views.
 *
 * Entries find out that they are stale only when they are looked at, so these
 * functions look at them all before they count.
 */
#include "postgres.h"

#include "cache/entry.h"
#include "cache/eviction.h"
#include "cache/inspect.h"
#include "cache/space.h"

/* Takes CacheLock, and returns the space's entries. */
static List *
lock_and_list(const CacheView *view)
{
	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	eviction_enforce();
	return eviction_list_entries(view->space);
}

static int
compare_by_tid(const ListCell *a, const ListCell *b)
{
	int64 left = ((const PatternReport *) lfirst(a))->tid;
	int64 right = ((const PatternReport *) lfirst(b))->tid;

	return (left > right) - (left < right);
}

/* A value lists a pattern twice if it both read it and inherited it. */
static List *
report_patterns(const Value *value)
{
	List *reports = NIL;
	int64 previous = 0;
	ListCell *cell;

	for (int i = 0; i < value->pattern_count; i++)
	{
		const PatternNode *node = shared_address(value->patterns[i]);
		PatternReport *report;

		if (node->pattern.topic != TOPIC_QUAD)
			continue;
		report = palloc(sizeof(PatternReport));
		report->tid = node->tid;
		report->pattern = node->pattern;
		report->label = slice_copy(slice_make(node->label, node->label_length));
		reports = lappend(reports, report);
	}
	list_sort(reports, compare_by_tid);
	foreach (cell, reports)
	{
		int64 tid = ((PatternReport *) lfirst(cell))->tid;

		if (tid == previous)
			reports = foreach_delete_current(reports, cell);
		previous = tid;
	}
	return reports;
}

static EntryReport *
report_entry(const CacheView *view, Entry *entry, bool with_patterns)
{
	const Value *value = shared_address(entry->value);
	EntryReport *report = palloc(sizeof(EntryReport));

	report->valid = entry_validity(view, entry) == VALUE_VALID;
	report->qid = entry->qid;
	report->kind = entry->kind;
	report->role = entry->role;
	report->key = slice_copy(entry_key(entry));
	report->rows = value->rows;
	report->bytes = (int64) entry->charged;
	report->hit_count = (int64) pg_atomic_read_u64(&entry->hit_count);
	report->inv_count = (int64) pg_atomic_read_u64(&entry->inv_count);
	report->cost = entry->cost;

	/* The ids of another incarnation may have no terms. */
	with_patterns &= value->incarnation == view->incarnation;
	report->patterns = with_patterns ? report_patterns(value) : NIL;
	return report;
}

static int
compare_by_qid(const ListCell *a, const ListCell *b)
{
	int64 left = ((const EntryReport *) lfirst(a))->qid;
	int64 right = ((const EntryReport *) lfirst(b))->qid;

	return (left > right) - (left < right);
}

List *
cache_report_entries(const CacheView *view, bool with_patterns)
{
	List *entries = lock_and_list(view);
	List *reports = NIL;
	ListCell *cell;

	foreach (cell, entries)
	{
		Entry *entry = lfirst(cell);

		if (entry->kind != ENTRY_NOTE &&
			(view->audience == 0 || view->audience == entry->audience))
			reports =
				lappend(reports, report_entry(view, entry, with_patterns));
	}
	LWLockRelease(CacheLock);
	list_sort(reports, compare_by_qid);
	return reports;
}

static int64
retired_bytes(void)
{
	int64 bytes = 0;

	for (const Value *value = shared_address(shared.control->retired);
		 value != NULL; value = shared_address(value->next_retired))
		bytes += (int64) value->charged;
	return bytes;
}

void
cache_report(const CacheView *view, CacheReport *report)
{
	List *entries = lock_and_list(view);
	ListCell *cell;

	memset(report, 0, sizeof(CacheReport));
	foreach (cell, entries)
	{
		Entry *entry = lfirst(cell);

		entry_validity(view, entry);
		report->kinds[entry->kind].entries++;
		report->kinds[entry->kind].speculations_waiting +=
			pg_atomic_read_u32(&entry->is_speculative);
		report->kinds[entry->kind].bytes += (int64) entry->charged;
	}
	for (int kind = 0; kind < ENTRY_KIND_COUNT; kind++)
	{
		KindCounters *counters = &view->space->counters[kind];
		KindReport *totals = &report->kinds[kind];

		totals->hits = (int64) pg_atomic_read_u64(&counters->hits);
		totals->misses = (int64) pg_atomic_read_u64(&counters->misses);
		totals->invalidations =
			(int64) pg_atomic_read_u64(&counters->invalidations);
		totals->patches = (int64) pg_atomic_read_u64(&counters->patches);
		totals->evictions = counters->evictions;
		totals->speculations = counters->speculations;
		totals->speculations_used =
			(int64) pg_atomic_read_u64(&counters->speculations_used);
	}
	report->index_bytes = (int64) shared.control->index_bytes;
	report->bytes_used = (int64) shared_bytes_used();
	report->retired_bytes = retired_bytes();
	LWLockRelease(CacheLock);
}

void
cache_reset(const CacheView *view)
{
	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	space_clear(view->space);
	LWLockRelease(CacheLock);
}
