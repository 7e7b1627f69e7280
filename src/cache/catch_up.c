/*
 * catch_up.c
 *	  Brings the cache up to a reader's snapshot, and finds the reader's tick.
 *
 * Readers apply the change log, not writers: others see a commit before any
 * callback of the writer runs, and none runs on a standby.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "cache/pattern_index.h"
#include "cache/space.h"
#include "cache/tally.h"
#include "store/catalog.h"
#include "store/change_log.h"
#include "store/pack/pack_list.h"

/* The snapshot that this backend last caught up with. */
static struct
{
	MemoryContext scratch;
	Frontier *frontier; /* NULL if there is none */
	Oid installation;
	CacheView view;
} last;

static void
apply_record(Space *space, const LogRecord *record, const Frontier *applied,
			 Tick tick)
{
	/* Rows were pruned before anyone applied them: anything may have changed.
	 */
	for (int i = 0; i < record->pruned_count; i++)
	{
		if (frontier_contains(applied, record->pruned[i]))
			continue;
		for (int topic = 0; topic < TOPIC_COUNT; topic++)
			pattern_index_apply(space, &(Change){.topic = topic}, 1, tick);
		return;
	}
	pattern_index_apply(space, record->changes, record->change_count, tick);
}

/* Both locks are held.  Returns false if the new frontier does not fit. */
static bool
apply_batch(Space *space, List *records, const Frontier *seen, TermId type)
{
	Tick tick = space_tick(space) + 1;
	const Frontier *applied = space_frontier(space, tick - 1);
	Frontier *advanced = frontier_union(applied, seen);
	bool has_news = false;
	ListCell *cell;

	if (advanced->running_count > space->frontier_capacity)
		return false;
	foreach (cell, records)
	{
		const LogRecord *record = lfirst(cell);

		/* Another reader may have come first; and ours is yet to commit. */
		if (frontier_contains(applied, record->xid) ||
			!frontier_contains(seen, record->xid))
			continue;
		apply_record(space, record, applied, tick);
		tally_add_updates(space, record, type);
		has_news = true;
	}
	if (has_news)
	{
		memcpy(space_frontier(space, tick), advanced,
			   frontier_size(advanced->running_count));
		pg_write_barrier();
		pg_atomic_write_u64(&space->tick, tick);
	}
	return true;
}

/* The log rows that the snapshot sees, and that may not have been applied. */
static List *
read_news(const CacheView *view, Snapshot snapshot, const Frontier *seen)
{
	Frontier *known;
	int finished = 0;

	LWLockAcquire(FrontierLock, LW_SHARED);
	known = space_frontier(view->space, space_tick(view->space));

	/* The shared frontier stands still while there are no rows; ours does not.
	 */
	known = frontier_union(known, last.frontier != NULL &&
										  last.view.space_id == view->space_id
									  ? last.frontier
									  : known);
	LWLockRelease(FrontierLock);
	if (frontier_covers(known, seen))
		return NIL;

	for (int i = 0; i < known->running_count; i++)
	{
		if (frontier_contains(seen, known->running[i]))
			known->running[finished++] = known->running[i];
	}
	return change_log_read(snapshot, known->end, known->running, finished);
}

/* The newest tick all of whose transactions are seen; 0 if the ring has none.
 */
static Tick
find_tick(Space *space, const Frontier *seen)
{
	Tick newest = space_tick(space);

	for (Tick tick = newest;
		 tick >= FIRST_TICK && newest - tick < FRONTIER_RING_SIZE; tick--)
	{
		if (frontier_covers(seen, space_frontier(space, tick)))
			return tick;
	}
	return 0;
}

static bool
catch_up(CacheView *view, Snapshot snapshot, const Frontier *seen)
{
	List *records;
	TermId type;
	bool usable;

	view->space = space_find(seen, &view->space_id);
	if (view->space == NULL)
		return false;
	records = read_news(view, snapshot, seen);
	type = records != NIL ? tally_type_predicate() : NO_TERM;

	LWLockAcquire(FrontierLock, records != NIL ? LW_EXCLUSIVE : LW_SHARED);
	usable = view->space->id == view->space_id;
	if (usable && records != NIL)
	{
		LWLockAcquire(CacheLock, LW_EXCLUSIVE);
		usable = apply_batch(view->space, records, seen, type);
		LWLockRelease(CacheLock);
	}
	view->tick = usable ? find_tick(view->space, seen) : 0;
	LWLockRelease(FrontierLock);
	return view->tick != 0;
}

static bool
is_unchanged(const Frontier *seen)
{
	return last.frontier != NULL &&
		   last.installation == catalog_oid(STORE_LOG) &&
		   last.view.space->id == last.view.space_id &&
		   last.frontier->running_count == seen->running_count &&
		   memcmp(last.frontier, seen, frontier_size(seen->running_count)) == 0;
}

static void
remember(const CacheView *view, const Frontier *seen)
{
	Oid installation = catalog_oid(STORE_LOG);
	Size size = frontier_size(seen->running_count);
	Frontier *copy = MemoryContextAlloc(TopMemoryContext, size);

	memcpy(copy, seen, size);
	if (last.frontier != NULL)
		pfree(last.frontier);
	last.frontier = copy;
	last.installation = installation;
	last.view = *view;
}

/* No pattern tells of these.  TRUNCATE even ignores snapshots. */
static uint64
incarnation_of(Relation quads, Snapshot snapshot)
{
	return RelationFileNumber(quads) ^ (uint64) packs_erasure(snapshot);
}

bool
cache_view_open(CacheView *view, Snapshot snapshot, Relation quads,
				uint64 audience)
{
	MemoryContext caller;
	Frontier *seen;
	bool usable = true;

	/*
	 * SERIALIZABLE must read the tables to find its conflicts, and a parallel
	 * worker does not know its transaction's writes.
	 */
	if (IsolationIsSerializable() || IsParallelWorker() ||
		snapshot->snapshot_type != SNAPSHOT_MVCC || !shared_attach())
		return false;

	if (last.scratch == NULL)
		last.scratch = AllocSetContextCreate(
			TopMemoryContext, "ontocache catch-up", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(last.scratch);
	seen = frontier_of_snapshot(snapshot);
	if (is_unchanged(seen))
		*view = last.view;
	else if ((usable = catch_up(view, snapshot, seen)))
		remember(view, seen);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(last.scratch);
	view->incarnation = incarnation_of(quads, snapshot);
	view->audience = audience;
	return usable;
}

bool
cache_view_observe(CacheView *view, Snapshot snapshot, Relation quads,
				   uint64 audience)
{
	if (!shared_attach())
		return false;
	view->space = space_find(frontier_of_snapshot(snapshot), &view->space_id);
	if (view->space == NULL)
		return false;
	view->tick = space_tick(view->space);
	view->incarnation = incarnation_of(quads, snapshot);
	view->audience = audience;
	return true;
}
