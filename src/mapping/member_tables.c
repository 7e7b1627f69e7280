/*
 * member_tables.c
 *	  Brings tables into a mapping and takes them out.
 *
 * Every member gets triggers of its own, rather than those that the server
 * clones for partitions.  That serves inheritance too, and lets a role that may
 * not attach the trigger function create a partition.
 */
#include "postgres.h"

#include "access/xact.h"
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
#include "mapping/audit.h"
#include "mapping/row_mapper.h"
#include "store/pending.h"
#include "store/mapped_quads.h"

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

/* A table that has lost one of its triggers has left its mappings. */
List *
member_mappings(Oid table)
{
	if (!mapping_trigger_exists(table, MAPPING_ROWS) ||
		!mapping_trigger_exists(table, MAPPING_STATEMENTS))
		return NIL;
	return mappings_of_table(mapped_ancestor(table));
}

/* A direct scan knows no row security. */
void
member_scan(Oid relid, Snapshot snapshot,
			void (*visit)(TupleTableSlot *row, void *argument), void *argument)
{
	MemoryContext row_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache mapped row", ALLOCSET_DEFAULT_SIZES);
	Relation table = table_open(relid, NoLock);
	TableScanDesc scan = table_beginscan(table, snapshot, 0, NULL);
	TupleTableSlot *row = table_slot_create(table, NULL);

	while (table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		MemoryContext caller = MemoryContextSwitchTo(row_context);

		CHECK_FOR_INTERRUPTS();
		visit(row, argument);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(row_context);
	}
	ExecDropSingleTupleTableSlot(row);
	table_endscan(scan);
	table_close(table, NoLock);
	MemoryContextDelete(row_context);
}

/* Each row is to give what "new" derives, in place of what "old" does. */
typedef struct Replacement
{
	Oid table;
	RowMapper *old;
	RowMapper *new;
} Replacement;

static void
replace_row(TupleTableSlot *row, void *argument)
{
	const Replacement *replacement = argument;
	List *old = row_mapper_quads(replacement->old, row);

	row_quads_replace(replacement->table, old,
					  row_mapper_quads(replacement->new, row));
}

/*
 * Writers are locked out, and the latest snapshot has all that they committed,
 * whatever our isolation level.
 */
static void
replace_mappings(Oid table, const List *old, const List *new)
{
	Replacement replacement = {table, row_mapper_create(table, old),
							   row_mapper_create(table, new)};

	PushActiveSnapshot(GetLatestSnapshot());
	member_scan(table, GetActiveSnapshot(), replace_row, &replacement);
	PopActiveSnapshot();
}

/*
 * To look is far cheaper than to take all back and give it again.  But it is a
 * read of the store, which must not force a write or risk a conflict.
 */
static bool
is_known_to_agree(Oid table)
{
	bool agrees;

	if (pending_exists() || IsolationIsSerializable())
		return false;
	PushActiveSnapshot(GetLatestSnapshot());
	agrees = audit_member(table, NULL, NULL);
	PopActiveSnapshot();
	return agrees;
}

/* Even after a TRUNCATE there may be rows: an earlier trigger can add some. */
void
member_recount(Oid table)
{
	List *mappings = member_mappings(table);

	if (get_rel_relkind(table) != RELKIND_RELATION ||
		(mappings != NIL && is_known_to_agree(table)))
		return;
	pending_withdraw(table);
	if (mappings != NIL)
		replace_mappings(table, NIL, mappings);
}

/* A statement that is under way would have some of its rows counted twice. */
static void
lock_idle_table(Oid relid)
{
	Relation table = table_open(relid, ShareRowExclusiveLock);

	CheckTableNotInUse(table, "change the mapping of");
	table_close(table, NoLock);
}

void
members_recount(Oid table, bool is_restoring)
{
	ListCell *cell;

	foreach (cell, table_and_descendants(table, ShareRowExclusiveLock))
	{
		lock_idle_table(lfirst_oid(cell));
		if (!is_restoring || member_mappings(lfirst_oid(cell)) != NIL)
			member_recount(lfirst_oid(cell));
	}
}

static void
join(Oid table)
{
	require_mappable_table(table);
	lock_idle_table(table);
	mapping_trigger_create(table, MAPPING_STATEMENTS);
	if (get_rel_relkind(table) == RELKIND_RELATION)
		mapping_trigger_create(table, MAPPING_ROWS);
	member_recount(table);
}

static void
leave(Oid table)
{
	lock_idle_table(table);
	mapping_trigger_drop(table, MAPPING_ROWS);
	mapping_trigger_drop(table, MAPPING_STATEMENTS);
	member_recount(table);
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

/* The properties that the other shares come first, or else are left out. */
static Mapping *
arrange(const Mapping *mapping, const Mapping *other)
{
	Mapping *arranged = palloc(sizeof(Mapping));
	List *own = list_difference_ptr(mapping->properties, other->properties);

	*arranged = *mapping;
	arranged->properties = own;
	if (mapping->subject != other->subject || mapping->graph != other->graph ||
		mapping->condition != other->condition)
		arranged->properties =
			list_concat(list_difference_ptr(mapping->properties, own), own);
	else if (mapping->class == other->class)
		arranged->class = NULL;
	return arranged;
}

void
members_alter(const Mapping *old, const Mapping *new)
{
	List *before = list_make1(arrange(old, new));
	List *after = list_make1(arrange(new, old));
	ListCell *cell;

	mapping_define(new);
	foreach (cell, table_and_descendants(new->table, NoLock))
	{
		lock_idle_table(lfirst_oid(cell));
		if (member_mappings(lfirst_oid(cell)) != NIL)
			replace_mappings(lfirst_oid(cell), before, after);
	}
}
