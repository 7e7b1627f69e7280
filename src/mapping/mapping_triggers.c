/*
 * mapping_triggers.c
 *	  The triggers that make up a mapping, in the system catalogs.
 *
 * A definition is kept in the arguments of a trigger, and its columns in that
 * trigger's UPDATE OF list.  So the server itself follows a column's renaming,
 * refuses to drop it, and dumps the mapping with the schema.
 */
#include "postgres.h"

#include "utils/inval.h"
#include "storage/lmgr.h"
#include "commands/comment.h"
#include "catalog/objectaccess.h"
#include "catalog/indexing.h"
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "mapping/mapping_triggers.h"
#include "mapping/trigger_arguments.h"

/* And then the mapping's name, if it has one. */
#define NAMED_DEFINITION "onto_mapping:"

static const struct
{
	char *name;
	int16 events;
} kinds[] = {
	[MAPPING_DEFINITION] = {"onto_mapping", TRIGGER_TYPE_UPDATE},
	[MAPPING_ROWS] = {"onto_mapping_rows", TRIGGER_TYPE_INSERT |
											   TRIGGER_TYPE_UPDATE |
											   TRIGGER_TYPE_DELETE},
	[MAPPING_STATEMENTS] = {"onto_mapping_statements", TRIGGER_TYPE_TRUNCATE},
};

const char *
mapping_name_in(const char *trigger_name)
{
	size_t length = strlen(NAMED_DEFINITION);

	return strncmp(trigger_name, NAMED_DEFINITION, length) == 0
			   ? trigger_name + length
			   : NULL;
}

static char *
definition_name(const Mapping *mapping)
{
	int longest = NAMEDATALEN - (int) sizeof(NAMED_DEFINITION);

	if (mapping->name == NULL)
		return kinds[MAPPING_DEFINITION].name;
	if (mapping->name[0] == '\0' || strlen(mapping->name) > longest)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_NAME),
				 errmsg("invalid name \"%s\" for a mapping", mapping->name),
				 errdetail("It must have from 1 to %d bytes.", longest)));
	return psprintf(NAMED_DEFINITION "%s", mapping->name);
}

MappingTrigger
mapping_trigger_named(const char *name)
{
	MappingTrigger kind = MAPPING_DEFINITION;

	if (mapping_name_in(name) != NULL)
		return MAPPING_DEFINITION;
	while (kind < MAPPING_NO_TRIGGER && strcmp(name, kinds[kind].name) != 0)
		kind++;
	return kind;
}

static Oid
trigger_function(void)
{
	return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid,
						   CStringGetDatum("follow_rows"),
						   PointerGetDatum(buildoidvector(NULL, 0)),
						   ObjectIdGetDatum(get_namespace_oid("onto", true)));
}

static inline Form_pg_trigger
form_of(HeapTuple trigger)
{
	return (Form_pg_trigger) GETSTRUCT(trigger);
}

/*
 * Copies of the rows in pg_trigger with that value, or with InvalidOid of all.
 * It takes no lock on the table, so a writer to a partition can read the
 * definitions without locking its parent.
 */
static List *
search_triggers(AttrNumber column, Oid value, MappingTrigger kind)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	Oid function = trigger_function();
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(value));
	scan = systable_beginscan(catalog,
							  column == Anum_pg_trigger_oid
								  ? TriggerOidIndexId
								  : TriggerRelidNameIndexId,
							  true, NULL, OidIsValid(value) ? 1 : 0, &key);
	while ((row = systable_getnext(scan)) != NULL)
	{
		if (form_of(row)->tgfoid == function &&
			mapping_trigger_named(NameStr(form_of(row)->tgname)) == kind)
			found = lappend(found, heap_copytuple(row));
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static List *
find_triggers(Oid table, MappingTrigger kind)
{
	return OidIsValid(table)
			   ? search_triggers(Anum_pg_trigger_tgrelid, table, kind)
			   : NIL;
}

bool
mapping_trigger_exists(Oid table, MappingTrigger kind)
{
	return find_triggers(table, kind) != NIL;
}

static List *
string_nodes(const List *strings)
{
	List *nodes = NIL;
	ListCell *cell;

	foreach (cell, strings)
		nodes = lappend(nodes, makeString(lfirst(cell)));
	return nodes;
}

static CreateTrigStmt *
trigger_statement(MappingTrigger kind)
{
	CreateTrigStmt *statement = makeNode(CreateTrigStmt);

	statement->trigname = kinds[kind].name;
	statement->row = kind == MAPPING_ROWS;
	statement->timing = TRIGGER_TYPE_AFTER;
	statement->events = kinds[kind].events;
	return statement;
}

/* Only a superuser may attach the function, since it checks no privilege. */
static void
create_as_superuser(Oid table, CreateTrigStmt *statement, Node *clause)
{
	ObjectAddress trigger;
	Oid user;
	int security;

	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID,
						   security | SECURITY_LOCAL_USERID_CHANGE);
	trigger =
		CreateTriggerFiringOn(statement, NULL, table, InvalidOid, InvalidOid,
							  InvalidOid, trigger_function(), InvalidOid,
							  clause, false, false, TRIGGER_FIRES_ALWAYS);
	SetUserIdAndSecContext(user, security);

	/* The server does this only for a clause that it has parsed itself. */
	recordDependencyOnExpr(&trigger, clause, NIL, DEPENDENCY_NORMAL);
	CommandCounterIncrement();
}

void
mapping_trigger_create(Oid table, MappingTrigger kind)
{
	CreateTrigStmt *statement = trigger_statement(kind);

	statement->replace = mapping_trigger_exists(table, kind);
	create_as_superuser(table, statement, NULL);
}

static HeapTuple
find_definition(Oid table, const char *name)
{
	Mapping sought = {.name = name};
	ListCell *cell;

	foreach (cell, find_triggers(table, MAPPING_DEFINITION))
	{
		if (mapping_is_named(&sought, mapping_name_in(NameStr(
										  form_of(lfirst(cell))->tgname))))
			return lfirst(cell);
	}
	return NULL;
}

void
mapping_define(const Mapping *mapping)
{
	CreateTrigStmt *statement = trigger_statement(MAPPING_DEFINITION);

	statement->replace = find_definition(mapping->table, mapping->name) != NULL;
	statement->trigname = definition_name(mapping);
	statement->args = string_nodes(mapping_to_strings(mapping));
	statement->columns = string_nodes(mapping_columns(mapping));
	create_as_superuser(mapping->table, statement,
						expressions_to_clause(mapping_expressions(mapping)));
}

/*
 * DROP TRIGGER would lock out readers too, who never look at a trigger.  This
 * takes the lock with which the server replaces or disables one.
 */
static void
delete_trigger(HeapTuple row)
{
	Form_pg_trigger trigger = form_of(row);
	Relation catalog;

	InvokeObjectDropHookArg(TriggerRelationId, trigger->oid, 0,
							PERFORM_DELETION_INTERNAL);
	catalog = table_open(TriggerRelationId, RowExclusiveLock);
	CatalogTupleDelete(catalog, &row->t_self);
	table_close(catalog, RowExclusiveLock);
	deleteDependencyRecordsFor(TriggerRelationId, trigger->oid, false);
	DeleteComments(trigger->oid, TriggerRelationId, 0);
	CacheInvalidateRelcacheByRelid(trigger->tgrelid);
	CommandCounterIncrement();
}

void
mapping_trigger_drop(Oid table, MappingTrigger kind)
{
	ListCell *cell;

	LockRelationOid(table, ShareRowExclusiveLock);
	foreach (cell, find_triggers(table, kind))
		delete_trigger(lfirst(cell));
}

void
mapping_undefine(const Mapping *mapping)
{
	LockRelationOid(mapping->table, ShareRowExclusiveLock);
	delete_trigger(find_definition(mapping->table, mapping->name));
}

bool
mapping_trigger_enable(Oid table, MappingTrigger kind)
{
	List *found = find_triggers(table, kind);

	if (found == NIL ||
		form_of(linitial(found))->tgenabled == TRIGGER_FIRES_ALWAYS)
		return false;
	mapping_trigger_create(table, kind);
	return true;
}

static Datum
trigger_column(HeapTuple row, AttrNumber column, bool *isnull)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	Datum value = heap_getattr(row, column, RelationGetDescr(catalog), isnull);

	table_close(catalog, AccessShareLock);
	return value;
}

static List *
read_arguments(HeapTuple row)
{
	bool isnull;
	const char *next = VARDATA_ANY(
		DatumGetByteaPP(trigger_column(row, Anum_pg_trigger_tgargs, &isnull)));
	List *arguments = NIL;

	for (int i = 0; i < form_of(row)->tgnargs; i++, next += strlen(next) + 1)
		arguments = lappend(arguments, pstrdup(next));
	return arguments;
}

static List *
read_trees(HeapTuple row)
{
	bool isnull;
	Datum clause = trigger_column(row, Anum_pg_trigger_tgqual, &isnull);

	return isnull ? NIL
				  : expressions_from_clause(
						stringToNode(TextDatumGetCString(clause)),
						form_of(row)->tgrelid);
}

static Mapping *
read_mapping(HeapTuple row)
{
	Form_pg_trigger trigger = form_of(row);
	const char *name = mapping_name_in(NameStr(trigger->tgname));
	List *columns = NIL;
	Mapping *mapping;

	for (int i = 0; i < trigger->tgattr.dim1; i++)
		columns =
			lappend(columns, get_attname(trigger->tgrelid,
										 trigger->tgattr.values[i], false));
	mapping = mapping_from_strings(trigger->tgrelid, read_arguments(row),
								   columns, read_trees(row));
	mapping->name = name != NULL ? pstrdup(name) : NULL;
	return mapping;
}

List *
mappings_of_table(Oid table)
{
	List *mappings = NIL;
	ListCell *cell;

	foreach (cell, find_triggers(table, MAPPING_DEFINITION))
		mappings = lappend(mappings, read_mapping(lfirst(cell)));
	return mappings;
}

Mapping *
mapping_named(Oid table, const char *name)
{
	HeapTuple row = find_definition(table, name);

	return row != NULL ? read_mapping(row) : NULL;
}

Mapping *
mapping_of_trigger(Oid trigger)
{
	List *found =
		search_triggers(Anum_pg_trigger_oid, trigger, MAPPING_DEFINITION);

	return found != NIL ? read_mapping(linitial(found)) : NULL;
}

List *
mapped_tables(void)
{
	List *tables = NIL;
	ListCell *cell;

	foreach (cell, search_triggers(Anum_pg_trigger_tgrelid, InvalidOid,
								   MAPPING_DEFINITION))
		tables = list_append_unique_oid(tables, form_of(lfirst(cell))->tgrelid);
	return tables;
}
