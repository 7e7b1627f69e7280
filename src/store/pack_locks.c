/*
 * pack_locks.c
 *	  The locks between packing, erasing and writers.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_database.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/guc.h"
#include "utils/inval.h"

#include "base/attempt.h"
#include "base/compat.h"
#include "store/catalog.h"
#include "store/pack_locks.h"

/* New writers queue up behind an eraser for no longer than this. */
#define GATE_TIMEOUT "50ms"

#define PACKING_LOCK 1
#define QUEUE_LOCK 2

/* In the order in which writers take them. */
static const StoreRelation packed_tables[] = {
	STORE_QUADS, STORE_TERMS, STORE_TERM_BLOCKS, STORE_QUAD_BLOCKS,
	STORE_DELETIONS};

static LOCKTAG
tag_of(int lock)
{
	LOCKTAG tag;

	SET_LOCKTAG_OBJECT(tag, MyDatabaseId, RelationRelationId,
					   catalog_oid(STORE_QUAD_BLOCKS), lock);
	return tag;
}

static bool
acquire(LOCKTAG tag, LOCKMODE mode, bool wait)
{
	return LockAcquire(&tag, mode, false, !wait) != LOCKACQUIRE_NOT_AVAIL;
}

bool
pack_lock_tables(bool wait)
{
	for (int i = 0; i < lengthof(packed_tables); i++)
	{
		Oid table = catalog_oid(packed_tables[i]);

		if (wait)
			LockRelationOid(table, RowExclusiveLock);
		else if (!ConditionalLockRelationOid(table, RowExclusiveLock))
			return false;
	}
	return true;
}

/* The tables come first: a packer must never wait while it holds rows. */
bool
pack_lock_for_packing(bool wait)
{
	return pack_lock_tables(wait) &&
		   acquire(tag_of(PACKING_LOCK), ExclusiveLock, wait);
}

void
pack_lock_for_clearing(TermId graph)
{
	LOCKTAG of_graph;

	SET_LOCKTAG_PAGE(of_graph, MyDatabaseId, catalog_oid(STORE_STORAGE), graph);
	acquire(of_graph, ExclusiveLock, true);
	acquire(tag_of(PACKING_LOCK), ShareLock, true);
}

bool
pack_lock_has_waiters(void)
{
	LOCKTAG tag = tag_of(PACKING_LOCK);

	return LockIsHeld(&tag, ExclusiveLock) &&
		   LockHasWaiters(&tag, ExclusiveLock, false);
}

/* A weak lock that we lack is refused while a strong one is held or awaited. */
static bool
is_contended(LOCKTAG tag, LOCKMODE weak)
{
	if (!acquire(tag, weak, false))
		return true;
	LockRelease(&tag, weak, false);
	return false;
}

/* To drop or copy a database, one locks it and then waits for us to go. */
bool
pack_lock_is_wanted(void)
{
	LOCKTAG tag;

	for (int i = 0; i < lengthof(packed_tables); i++)
	{
		SET_LOCKTAG_RELATION(tag, MyDatabaseId, catalog_oid(packed_tables[i]));
		if (is_contended(tag, RowShareLock))
			return true;
	}
	SET_LOCKTAG_OBJECT(tag, InvalidOid, DatabaseRelationId, MyDatabaseId, 0);
	return is_contended(tag, RowExclusiveLock) || pack_lock_has_waiters();
}

bool
pack_lock_join_queue(void)
{
	return acquire(tag_of(QUEUE_LOCK), ExclusiveLock, false);
}

/* A relation, since weak locks on those are cheap, which nobody else locks. */
void
gate_enter(void)
{
	if (catalog_has_packs())
		LockRelationOid(catalog_oid(STORE_STORAGE), RowShareLock);
}

void
gate_leave(void)
{
	if (catalog_has_packs())
		UnlockRelationOid(catalog_oid(STORE_STORAGE), RowShareLock);
}

static void
shut(void *is_shut)
{
	int settings = NewGUCNestLevel();

	set_config_option("lock_timeout", GATE_TIMEOUT, PGC_USERSET, PGC_S_SESSION,
					  GUC_ACTION_SAVE, true, 0, false);
	LockRelationOid(catalog_oid(STORE_STORAGE), ExclusiveLock);
	AtEOXact_GUC(false, settings);
	*(bool *) is_shut = true;
}

static bool
is_timeout(int sqlstate)
{
	return sqlstate == ERRCODE_LOCK_NOT_AVAILABLE;
}

bool
gate_try_shut(void)
{
	bool is_shut = false;

	attempt(shut, &is_shut, is_timeout);
	return is_shut;
}
