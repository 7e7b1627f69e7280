/*
 * vacuuming.c
 *	  Gives back the room of what has been packed, merged or erased.
 *
 * VACUUM never shrinks an index, nor a table with a row near its end.  So a
 * table that is nearly empty is rewritten.  Like VACUUM's truncation, that
 * takes an exclusive lock for a moment, and only if the lock is free.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "catalog/index.h"
#include "commands/vacuum.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "storage/bufmgr.h"
#include "storage/freespace.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/portal.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "store/obstacles.h"
#include "store/packing.h"
#include "store/vacuuming.h"

/* In pages: so little is quickly written, and so much quickly read. */
#define LITTLE_DATA 128
#define LARGEST_TABLE 8192

/* A table with its indexes takes up to this many times the room of its rows. */
#define USUAL_OVERHEAD 6

/* VACUUM would try for five seconds to get the lock that truncating needs. */
static bool
is_in_use(StoreRelation which)
{
	LOCKTAG tag;
	int users;

	SET_LOCKTAG_RELATION(tag, MyDatabaseId, catalog_oid(which));
	GetLockConflicts(&tag, AccessExclusiveLock, &users);
	return users > 0;
}

/* There the lock would stall replay, or cancel a query. */
static bool
has_standby(void)
{
	bool found;

	PushActiveSnapshot(GetTransactionSnapshot());
	SPI_connect();
	found = SPI_execute("SELECT FROM pg_catalog.pg_stat_activity WHERE "
						"backend_type = 'walsender' AND datid IS NULL",
						true, 1) == SPI_OK_SELECT &&
			SPI_processed > 0;
	SPI_finish();
	PopActiveSnapshot();
	return found;
}

static DefElem *
option(char *name, bool value)
{
	return makeDefElem(name, (Node *) makeInteger(value), -1);
}

static void
run_vacuum(StoreRelation which, bool is_full, bool may_lock)
{
	VacuumStmt *statement;

	/* The command needs it, and spans several transactions. */
	if (PortalContext == NULL)
		PortalContext = AllocSetContextCreate(
			TopMemoryContext, "ontocache vacuum", ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(PortalContext);
	statement = makeNode(VacuumStmt);
	statement->is_vacuumcmd = true;
	statement->options =
		list_make2(option("skip_locked", true), option("full", is_full));
	if (!may_lock)
		statement->options =
			lappend(statement->options, option("truncate", false));
	statement->rels = list_make1(makeVacuumRelation(
		makeRangeVar("onto", pstrdup(catalog_name(which)), -1), InvalidOid,
		NIL));
	ExecVacuum(make_parsestate(NULL), statement, true);
}

static int64
count_index_pages(Relation table)
{
	int64 pages = 0;
	ListCell *cell;

	foreach (cell, RelationGetIndexList(table))
	{
		Relation index = index_open(lfirst_oid(cell), AccessShareLock);

		pages += RelationGetNumberOfBlocks(index);
		index_close(index, AccessShareLock);
	}
	return pages;
}

static bool
is_mostly_room(Relation table)
{
	int64 pages = RelationGetNumberOfBlocks(table);
	int64 used = pages * BLCKSZ;

	if (pages > LARGEST_TABLE || !RelationAllowsTruncation(table))
		return false;
	for (BlockNumber page = 0; page < pages; page++)
		used -= (int64) GetRecordedFreeSpace(table, page);
	used /= BLCKSZ;
	return used <= LITTLE_DATA + pages / 64 &&
		   pages + count_index_pages(table) >
			   LITTLE_DATA + USUAL_OVERHEAD * used;
}

static void
rebuild_indexes(StoreRelation which)
{
	if (!ConditionalLockRelationOid(catalog_oid(which), AccessExclusiveLock))
		return;
	PushActiveSnapshot(GetTransactionSnapshot());
	ReindexRelation(catalog_oid(which), REINDEX_REL_CHECK_CONSTRAINTS,
					&(ReindexParams){0});
	PopActiveSnapshot();
}

void
vacuum_store_table(StoreRelation which, bool may_empty_cache)
{
	/* The owner's own indexes may be dear, or run the owner's code. */
	bool may_lock = !has_standby() && packing_hindrance() == NULL;
	Relation table;
	bool should_shrink;

	run_vacuum(which, false, may_lock && !is_in_use(which));
	table = store_table_open(which, AccessShareLock);
	should_shrink = may_lock && is_mostly_room(table);
	table_close(table, AccessShareLock);
	if (!should_shrink)
		return;
	if (which != STORE_QUADS || may_empty_cache)
		run_vacuum(which, true, true);
	else
		rebuild_indexes(which);
}
