/*
 * space.c
 *	  One database's part of the cache.
 *
 * Nothing tells us of DROP EXTENSION or DROP DATABASE.  A space that they have
 * orphaned is emptied and reused when the next one is needed.
 *
 * A new database can have the OIDs of a dropped one, and from a template those
 * of its tables too.  So a backend that finds a space for the first time asks
 * for proof that it is its own: a backend that still uses it, or the same
 * version of the row in pg_database.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/twophase.h"
#include "miscadmin.h"
#include "storage/ipc.h"
#include "utils/syscache.h"

#include "cache/entry.h"
#include "cache/eviction.h"
#include "cache/space.h"
#include "cache/tally.h"
#include "store/catalog.h"

/* A standby's snapshots list subtransactions too. */
#define SPARE_FRONTIER_ROOM 256

typedef struct SpaceRequest
{
	Oid installation;
	const Frontier *start;
	TransactionId database_xmin;
	List *dropped_databases;
	Space *space;
	uint32 id;
} SpaceRequest;

static Space *joined = NULL;

static Space *
next_space(const Space *space)
{
	return shared_address(space == NULL ? shared.control->spaces : space->next);
}

static Space *
space_of_database(Oid database)
{
	Space *space = next_space(NULL);

	while (space != NULL && space->database != database)
		space = next_space(space);
	return space;
}

/* The catalogs cannot be read under an LWLock. */
static List *
list_dropped_databases(void)
{
	List *databases = NIL;
	ListCell *cell;

	LWLockAcquire(FrontierLock, LW_SHARED);
	for (Space *space = next_space(NULL); space; space = next_space(space))
		databases = lappend_oid(databases, space->database);
	LWLockRelease(FrontierLock);

	foreach (cell, databases)
	{
		if (SearchSysCacheExists1(DATABASEOID,
								  ObjectIdGetDatum(lfirst_oid(cell))))
			databases = foreach_delete_current(databases, cell);
	}
	return databases;
}

static TransactionId
database_xmin(void)
{
	HeapTuple row =
		SearchSysCache1(DATABASEOID, ObjectIdGetDatum(MyDatabaseId));
	TransactionId xmin;

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for database %u", MyDatabaseId);
	xmin = HeapTupleHeaderGetRawXmin(row->t_data);
	ReleaseSysCache(row);
	return xmin;
}

static void
leave_space(int code, Datum argument)
{
	pg_atomic_fetch_sub_u32(&joined->backends, 1);
}

static int
frontier_capacity(void)
{
	return MaxBackends + max_prepared_xacts + SPARE_FRONTIER_ROOM;
}

static Space *
create_space(void)
{
	Size size = offsetof(Space, frontiers) +
				FRONTIER_RING_SIZE * frontier_size(frontier_capacity());
	dsa_pointer pointer = shared_allocate(size);
	Space *space = shared_address(pointer);

	memset(space, 0, offsetof(Space, frontiers));
	space->self = pointer;
	space->frontier_capacity = frontier_capacity();
	pg_atomic_init_u32(&space->backends, 0);
	pg_atomic_init_u32(&space->resets, 0);
	pg_atomic_init_u64(&space->tick, 0);
	dsa_pointer_atomic_init(&space->access_log, InvalidDsaPointer);
	for (int kind = 0; kind < ENTRY_KIND_COUNT; kind++)
	{
		pg_atomic_init_u64(&space->counters[kind].hits, 0);
		pg_atomic_init_u64(&space->counters[kind].misses, 0);
		pg_atomic_init_u64(&space->counters[kind].invalidations, 0);
		pg_atomic_init_u64(&space->counters[kind].patches, 0);
		pg_atomic_init_u64(&space->counters[kind].speculations_used, 0);
	}
	tally_init(space);
	space->next = shared.control->spaces;
	shared.control->spaces = pointer;
	return space;
}

void
space_clear(Space *space)
{
	List *entries = eviction_list_entries(space);
	ListCell *cell;

	foreach (cell, entries)
		entry_remove(lfirst(cell));
	list_free(entries);
	values_free_unpinned();

	for (int kind = 0; kind < ENTRY_KIND_COUNT; kind++)
	{
		pg_atomic_write_u64(&space->counters[kind].hits, 0);
		pg_atomic_write_u64(&space->counters[kind].misses, 0);
		pg_atomic_write_u64(&space->counters[kind].invalidations, 0);
		pg_atomic_write_u64(&space->counters[kind].patches, 0);
		pg_atomic_write_u64(&space->counters[kind].speculations_used, 0);
		space->counters[kind].speculations = 0;
		space->counters[kind].evictions = 0;
	}
	tally_clear(space);
	pg_atomic_fetch_add_u32(&space->resets, 1);
}

static void
start_space(Space *space, const SpaceRequest *request)
{
	space_clear(space);
	space->database = MyDatabaseId;
	space->installation = request->installation;
	space->id = ++shared.control->last_space_id;
	space->recent_since = FIRST_TICK;
	space->recent_count = 0;
	pg_atomic_write_u64(&space->tick, FIRST_TICK);
	memcpy(space_frontier(space, FIRST_TICK), request->start,
		   frontier_size(request->start->running_count));
}

static bool
belongs_here(Space *space, const SpaceRequest *request)
{
	return space->database == MyDatabaseId &&
		   space->installation == request->installation &&
		   (pg_atomic_read_u32(&space->backends) > 0 ||
			space->database_xmin == request->database_xmin);
}

static void
join_space(Space *space, const SpaceRequest *request)
{
	space->database_xmin = request->database_xmin;
	if (joined != NULL)
		return;
	before_shmem_exit(leave_space, (Datum) 0);
	pg_atomic_fetch_add_u32(&space->backends, 1);
	joined = space;
}

static void
claim_space(void *argument)
{
	SpaceRequest *request = argument;
	Space *space;

	LWLockAcquire(FrontierLock, LW_EXCLUSIVE);
	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	space = space_of_database(MyDatabaseId);
	for (Space *other = next_space(NULL); other; other = next_space(other))
	{
		if (!list_member_oid(request->dropped_databases, other->database) ||
			pg_atomic_read_u32(&other->backends) > 0)
			continue;
		space_clear(other);
		space = space != NULL ? space : other;
	}
	if (space == NULL)
		space = create_space();
	if (!belongs_here(space, request))
		start_space(space, request);
	join_space(space, request);
	request->space = space;
	request->id = space->id;
	LWLockRelease(CacheLock);
	LWLockRelease(FrontierLock);
}

Space *
space_find(const Frontier *start, uint32 *id)
{
	SpaceRequest request = {catalog_oid(STORE_LOG), start};
	bool is_current;

	LWLockAcquire(FrontierLock, LW_SHARED);
	is_current = joined != NULL && joined->installation == request.installation;
	*id = is_current ? joined->id : 0;
	LWLockRelease(FrontierLock);
	if (is_current)
		return joined;
	if (start->running_count > frontier_capacity())
		return NULL;

	request.database_xmin = database_xmin();
	request.dropped_databases = list_dropped_databases();
	if (!shared_try(claim_space, &request))
		return NULL;
	*id = request.id;
	return request.space;
}
