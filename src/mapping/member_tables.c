/*
 * member_tables.c
 *	  Brings tables into a mapping and takes them out.
 *
 * Every member gets triggers of its own, rather than those that the server
 * clones for partitions.  That serves inheritance too, and lets a role that may
 * not attach the trigger function create a partition.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/catalog.h"
#include "commands/tablecmds.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/member_tables.h"
#include "mapping/pending.h"
#include "mapping/row_mapper.h"

static const char *
obstacle_to_mapping(Oid table)
{
	char kind = get_rel_relkind(table);

	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
		return "It is not an ordinary or a partitioned table.";
	if (get_rel_persistence(table) != RELPERSISTENCE_PERMANENT)
		return "A temporary or unlogged table can lose its rows without firing "
			   "a trigger.";
	if (IsCatalogRelationOid(table) ||
		get_rel_namespace(table) == get_rel_namespace(catalog_oid(STORE_QUADS)))
		return "The system catalogs and the schema onto are written without "
			   "firing triggers.";
	return NULL;
}

void
require_mappable_table(Oid table)
{
	const char *obstacle = obstacle_to_mapping(table);

	if (obstacle != NULL)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"%s\" cannot be part of a mapping",
							   get_rel_name(table)),
						errdetail_internal("%s", obstacle)));
}

/*
 * Writers are locked out, and the latest snapshot has all that they committed,
 * whatever our isolation level.  A direct scan knows no row security.
 */
static void
add_present_rows(Relation table)
{
	MemoryContext row_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache mapped row", ALLOCSET_DEFAULT_SIZES);
	Snapshot snapshot = RegisterSnapshot(GetLatestSnapshot());
	TableScanDesc scan = table_beginscan(table, snapshot, 0, NULL);
	TupleTableSlot *row = table_slot_create(table, NULL);

	while (table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		MemoryContext caller = MemoryContextSwitchTo(row_context);

		CHECK_FOR_INTERRUPTS();
		row_mapper_change(row_mapper_for(table), NULL, row);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(row_context);
	}
	ExecDropSingleTupleTableSlot(row);
	table_endscan(scan);
	UnregisterSnapshot(snapshot);
	MemoryContextDelete(row_context);
	pending_write();
}

/* Even after a TRUNCATE there may be rows: an earlier trigger can add some. */
void
member_recount(Relation table)
{
	if (!mapping_trigger_exists(RelationGetRelid(table), MAPPING_ROWS))
		return;
	pending_withdraw(RelationGetRelid(table));
	if (row_mapper_for(table) != NULL)
		add_present_rows(table);
}

/* A statement that is under way would have some of its rows counted twice. */
static Relation
open_idle_table(Oid relid, LOCKMODE lock)
{
	Relation table = table_open(relid, lock);

	CheckTableNotInUse(table, "change the mapping of");
	return table;
}

static void
join(Oid relid)
{
	Relation table;

	require_mappable_table(relid);
	table = open_idle_table(relid, ShareRowExclusiveLock);
	mapping_trigger_create(relid, MAPPING_STATEMENTS, NULL);
	if (table->rd_rel->relkind == RELKIND_RELATION)
		mapping_trigger_create(relid, MAPPING_ROWS, NULL);
	member_recount(table);
	table_close(table, NoLock);
}

static void
leave(Oid relid)
{
	table_close(open_idle_table(relid, AccessExclusiveLock), NoLock);
	mapping_trigger_drop(relid, MAPPING_ROWS);
	mapping_trigger_drop(relid, MAPPING_STATEMENTS);
	pending_withdraw(relid);
}

void
members_refresh(Oid table)
{
	List *tables = table_and_descendants(table, NoLock);
	ListCell *cell;

	foreach (cell, tables)
	{
		Oid member = lfirst_oid(cell);

		CHECK_FOR_INTERRUPTS();
		if (OidIsValid(mapped_ancestor(member)))
			join(member);
		else if (mapping_trigger_exists(member, MAPPING_ROWS) ||
				 mapping_trigger_exists(member, MAPPING_STATEMENTS))
			leave(member);
	}
}
