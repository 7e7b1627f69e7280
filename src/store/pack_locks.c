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

/* The tables come first: a packer must never wait while it holds rows. */
bool
pack_lock_for_packing(bool wait)
{
	for (int i = 0; i < lengthof(packed_tables); i++)
		LockRelationOid(catalog_oid(packed_tables[i]), RowExclusiveLock);
	return acquire(tag_of(PACKING_LOCK), ExclusiveLock, wait);
}

void
pack_lock_for_clearing(void)
{
	acquire(tag_of(PACKING_LOCK), ShareLock, true);
}

/* A weak lock is refused while a strong one is held or waited for. */
static bool
is_contended(LOCKTAG tag)
{
	if (!acquire(tag, RowShareLock, false))
		return true;
	LockRelease(&tag, RowShareLock, false);
	return false;
}

bool
pack_lock_is_wanted(void)
{
	LOCKTAG packing = tag_of(PACKING_LOCK);
	LOCKTAG quads;
	LOCKTAG terms;
	LOCKTAG database; /* DROP DATABASE locks it, and then waits for us to go */

	SET_LOCKTAG_RELATION(quads, MyDatabaseId, catalog_oid(STORE_QUADS));
	SET_LOCKTAG_RELATION(terms, MyDatabaseId, catalog_oid(STORE_TERMS));
	SET_LOCKTAG_OBJECT(database, InvalidOid, DatabaseRelationId, MyDatabaseId,
					   0);
	return is_contended(database) || is_contended(quads) ||
		   is_contended(terms) ||
		   (LockIsHeld(&packing, ExclusiveLock) &&
			LockHasWaiters(&packing, ExclusiveLock, false));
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
