/*
 * events.c
 *	  Event triggers, through which mappings follow changes to the schema.
 *
 * They also fire during a restore, where a mapping's triggers arrive one at a
 * time, so they must not take an incomplete mapping for a damaged one.  They
 * act on changes to a hierarchy, and a restore makes those before any trigger.
 * It follows each trigger with ENABLE ALWAYS.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "commands/event_trigger.h"
#include "executor/spi.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_type.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "mapping/column_changes.h"
#include "mapping/column_values.h"
#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/member_tables.h"
#include "mapping/restore.h"
#include "store/pending.h"

PG_FUNCTION_INFO_V1(onto_follow_ddl);
PG_FUNCTION_INFO_V1(onto_follow_drops);

#define CREATED_TABLES                                                         \
	"SELECT objid FROM pg_catalog.pg_event_trigger_ddl_commands() "            \
	"WHERE command_tag OPERATOR(pg_catalog.~) '^CREATE (FOREIGN )?TABLE$'"

#define USERS_OF_FUNCTION                                                      \
	"SELECT DISTINCT tgrelid FROM pg_catalog.pg_event_trigger_ddl_commands() " \
	"c "                                                                       \
	"JOIN pg_catalog.pg_depend d ON (refclassid, refobjid) "                   \
	"OPERATOR(pg_catalog.=) (c.classid, c.objid) "                             \
	"JOIN pg_catalog.pg_trigger t ON (t.tableoid, t.oid) "                     \
	"OPERATOR(pg_catalog.=) (d.classid, d.objid) "                             \
	"WHERE tgfoid OPERATOR(pg_catalog.<>) c.objid AND tgname "                 \
	"OPERATOR(pg_catalog.~) '^onto_mapping(:|$)'"

#define DROPPED_TABLES                                                         \
	"SELECT objid FROM pg_catalog.pg_event_trigger_dropped_objects() "         \
	"WHERE object_type OPERATOR(pg_catalog.=) 'table'"

#define DROPPED_TRIGGERS                                                       \
	"SELECT address_names[1], address_names[2], address_names[3], original "   \
	"FROM pg_catalog.pg_event_trigger_dropped_objects() "                      \
	"WHERE object_type OPERATOR(pg_catalog.=) 'trigger'"

/* A command that ran CONCURRENTLY has left no snapshot. */
static const EventTriggerData *
begin_event(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR,
				(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				 errmsg("function must be called as an event trigger")));
	PushActiveSnapshot(GetTransactionSnapshot());
	SPI_connect();
	return (EventTriggerData *) fcinfo->context;
}

static void
end_event(void)
{
	SPI_finish();
	PopActiveSnapshot();
}

static SPITupleTable *
select_rows(const char *query)
{
	if (SPI_execute(query, true, 0) != SPI_OK_SELECT)
		elog(ERROR, "could not run \"%s\"", query);
	return SPI_tuptable;
}

static Datum
cell_value(const SPITupleTable *rows, uint64 row, int column)
{
	bool isnull;

	return SPI_getbinval(rows->vals[row], rows->tupdesc, column, &isnull);
}

static char *
cell_text(const SPITupleTable *rows, uint64 row, int column)
{
	return SPI_getvalue(rows->vals[row], rows->tupdesc, column);
}

static void
for_each_table(const char *query, void (*action)(Oid table))
{
	SPITupleTable *rows = select_rows(query);

	for (uint64 i = 0; i < rows->numvals; i++)
		action(DatumGetObjectId(cell_value(rows, i, 1)));
}

/* The command holds a lock on it, unless it was skipped by IF EXISTS. */
static Oid
named_table(const RangeVar *name)
{
	return RangeVarGetRelid(name, NoLock, true);
}

/* Rows written meanwhile would be miscounted for good. */
static void
keep_triggers_enabled(Oid table)
{
	List *tables = table_and_descendants(table, NoLock);
	bool enabled = false;
	ListCell *cell;

	foreach (cell, tables)
	{
		enabled |= mapping_trigger_enable(lfirst_oid(cell), MAPPING_ROWS);
		enabled |= mapping_trigger_enable(lfirst_oid(cell), MAPPING_STATEMENTS);
	}
	if (enabled)
		ereport(NOTICE,
				(errmsg("the mapping's triggers on table \"%s\" stay enabled",
						get_rel_name(table)),
				 errhint("onto.unmap_table() removes them.")));
}

static void
follow_alteration(Oid table, const AlterTableCmd *command)
{
	switch (command->subtype)
	{
		case AT_AttachPartition:
		case AT_DetachPartition:
		case AT_DetachPartitionFinalize:
			members_refresh(
				named_table(castNode(PartitionCmd, command->def)->name));
			break;
		case AT_AddInherit:
		case AT_DropInherit:
			members_refresh(table);
			break;
		case AT_SetUnLogged:
			if (OidIsValid(mapped_ancestor(table)))
				require_mappable_table(table);
			break;
		case AT_EnableAlwaysTrig:
			if (mapping_trigger_named(command->name) != MAPPING_NO_TRIGGER)
				restore_follow_trigger(table);
			break;
		case AT_EnableTrig:
		case AT_EnableReplicaTrig:
		case AT_EnableTrigAll:
		case AT_EnableTrigUser:
		case AT_DisableTrig:
		case AT_DisableTrigAll:
		case AT_DisableTrigUser:
			keep_triggers_enabled(table);
			break;
		default:
			if (AlterRecomputesColumn(command->subtype))
				members_refresh(table);
			break;
	}
}

static bool
maps_type(const Mapping *mapping, Oid type)
{
	Oid table = mapping->table;
	bool found = false;
	ListCell *cell;

	foreach (cell, mapping_columns(mapping))
		found |= innermost_type(get_atttype(
					 table, get_attnum(table, lfirst(cell)))) == type;
	foreach (cell, mapping_expressions(mapping))
		found |= innermost_type(
					 exprType(((Expression *) lfirst(cell))->tree)) == type;
	return found;
}

static void
follow_values(Oid table)
{
	table_and_descendants(table, ShareRowExclusiveLock);
	members_refresh(table);
}

static void
follow_function(Oid table)
{
	ListCell *mapping;
	ListCell *cell;

	table_and_descendants(table, ShareRowExclusiveLock);
	foreach (mapping, mappings_of_table(table))
	{
		foreach (cell, mapping_expressions(lfirst(mapping)))
			expression_require_steady(lfirst(cell));
	}
	members_refresh(table);
}

static void
follow_type(Oid type)
{
	ListCell *table;

	foreach (table, mapped_tables())
	{
		bool is_affected = false;
		ListCell *cell;

		foreach (cell, mappings_of_table(lfirst_oid(table)))
			is_affected |= maps_type(lfirst(cell), type);
		if (is_affected)
			follow_values(lfirst_oid(table));
	}
}

static void
follow_alter_table(const AlterTableStmt *statement)
{
	Oid table = named_table(statement->relation);
	ListCell *cell;

	column_changes_end(statement);
	if (!OidIsValid(table))
		return;
	foreach (cell, statement->cmds)
		follow_alteration(table, lfirst_node(AlterTableCmd, cell));
	if (statement->objtype == OBJECT_TYPE)
		follow_type(get_rel_type_id(table));
}

static void
protect_trigger(const RangeVar *relation, const char *name)
{
	MappingTrigger kind = mapping_trigger_named(name);

	if (kind == MAPPING_DEFINITION
			? mapping_named(named_table(relation), mapping_name_in(name)) !=
				  NULL
			: kind != MAPPING_NO_TRIGGER &&
				  mapping_trigger_exists(named_table(relation), kind))
		ereport(
			ERROR,
			(errcode(ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST),
			 errmsg("cannot change trigger \"%s\", which is part of a mapping",
					name),
			 errhint("onto.unmap_table() removes it.")));
}

static void
before_command(Node *command)
{
	if (IsA(command, CreateTrigStmt))
		protect_trigger(((CreateTrigStmt *) command)->relation,
						((CreateTrigStmt *) command)->trigname);
	else if (IsA(command, RenameStmt) &&
			 ((RenameStmt *) command)->renameType == OBJECT_TRIGGER)
		protect_trigger(((RenameStmt *) command)->relation,
						((RenameStmt *) command)->subname);
	else if (IsA(command, AlterTableStmt))
		column_changes_begin((AlterTableStmt *) command);
}

static void
follow_creation(Oid table)
{
	restore_note_created_table(table);
	members_refresh(table);
}

static void
after_command(Node *command)
{
	if (IsA(command, AlterTableStmt))
		follow_alter_table((AlterTableStmt *) command);
	else if (IsA(command, AlterEnumStmt) &&
			 ((AlterEnumStmt *) command)->oldVal != NULL)
		follow_type(typenameTypeId(
			NULL,
			makeTypeNameFromNameList(((AlterEnumStmt *) command)->typeName)));
	else if (IsA(command, CreateStmt) || IsA(command, CreateForeignTableStmt) ||
			 IsA(command, CreateSchemaStmt))
		for_each_table(CREATED_TABLES, follow_creation);
	else if (IsA(command, AlterFunctionStmt) ||
			 (IsA(command, CreateFunctionStmt) &&
			  ((CreateFunctionStmt *) command)->replace))
		for_each_table(USERS_OF_FUNCTION, follow_function);
}

Datum
onto_follow_ddl(PG_FUNCTION_ARGS)
{
	const EventTriggerData *event = begin_event(fcinfo);

	if (strcmp(event->event, "ddl_command_start") == 0)
		before_command(event->parsetree);
	else
		after_command(event->parsetree);
	end_event();
	PG_RETURN_VOID();
}

static void
warn_of_loss(Oid table, const char *mapping)
{
	ereport(WARNING,
			(mapping != NULL
				 ? errmsg("mapping \"%s\" of table \"%s\" has ended", mapping,
						  get_rel_name(table))
				 : errmsg("the rows of table \"%s\" are no longer mapped",
						  get_rel_name(table)),
			 errdetail("A trigger of the mapping was dropped.")));
}

/*
 * The other triggers stay, doing nothing, because a restore with --clean is
 * about to drop each by name.
 */
static void
follow_drop_trigger(Oid table, const char *trigger)
{
	bool is_definition = mapping_trigger_named(trigger) == MAPPING_DEFINITION;

	restore_note_dropped_trigger();
	if (is_definition)
		members_recount(table, false);
	else
		member_recount(table);
	if (is_definition || OidIsValid(mapped_ancestor(table)))
		warn_of_loss(table, mapping_name_in(trigger));
}

/* A row of DROPPED_TRIGGERS. */
typedef struct DroppedTrigger
{
	const char *schema;
	const char *table;
	const char *name;
	bool was_named;
} DroppedTrigger;

/* It has gone with what it used, or with its table, now InvalidOid. */
static void
follow_lost_definition(const DroppedTrigger *trigger, Oid table)
{
	const char *name = mapping_name_in(trigger->name);
	Mapping *mapping =
		column_changes_take_dropped(trigger->schema, trigger->table, name);

	if (!OidIsValid(table) && mapping != NULL)
		restore_note_dropped_table(trigger->schema, trigger->table, mapping);
	else if (OidIsValid(table) &&
			 (mapping == NULL || !column_changes_salvage(mapping, table)))
		warn_of_loss(table, name);
}

Datum
onto_follow_drops(PG_FUNCTION_ARGS)
{
	bool member_is_gone = false;
	List *changed = NIL;
	SPITupleTable *rows;
	ListCell *cell;

	begin_event(fcinfo);
	rows = select_rows(DROPPED_TRIGGERS);
	for (uint64 i = 0; i < rows->numvals; i++)
	{
		DroppedTrigger trigger = {cell_text(rows, i, 1), cell_text(rows, i, 2),
								  cell_text(rows, i, 3),
								  DatumGetBool(cell_value(rows, i, 4))};
		MappingTrigger kind = mapping_trigger_named(trigger.name);
		Oid table = get_relname_relid(trigger.table,
									  get_namespace_oid(trigger.schema, true));

		if (kind == MAPPING_NO_TRIGGER)
			continue;
		if (trigger.was_named)
			follow_drop_trigger(table, trigger.name);
		else if (kind == MAPPING_DEFINITION)
			follow_lost_definition(&trigger, table);
		if (!OidIsValid(table))
			member_is_gone = true;
		else if (!trigger.was_named)
			changed = list_append_unique_oid(changed, table);
	}
	foreach (cell, changed)
		follow_values(lfirst_oid(cell));
	if (member_is_gone)
		for_each_table(DROPPED_TABLES, pending_withdraw);
	end_event();
	PG_RETURN_VOID();
}
