/*
 * mapping_triggers.c
 *	  The triggers that make up a mapping, in the system catalogs.
 *
 * A definition is kept in the arguments of a trigger, and its columns in that
 * trigger's UPDATE OF list.  So the server itself follows a column's renaming,
 * refuses to drop or retype it, and dumps the mapping with the schema.
 */
#include "postgres.h"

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

#define ROW_EVENTS                                                             \
	(TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE)

static const struct
{
	char *name;
	int16 events;
} kinds[] = {
	[MAPPING_DEFINITION] = {"onto_mapping", TRIGGER_TYPE_UPDATE},
	[MAPPING_ROWS] = {"onto_mapping_rows", ROW_EVENTS},
	[MAPPING_STATEMENTS] = {"onto_mapping_statements",
							ROW_EVENTS | TRIGGER_TYPE_TRUNCATE},
};

MappingTrigger
mapping_trigger_named(const char *name)
{
	MappingTrigger kind = MAPPING_DEFINITION;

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

/* A trigger of ours, as far as it is needed. */
typedef struct FoundTrigger
{
	Oid oid;
	Oid table;
	bool fires_always;
	List *columns;
	List *arguments;
} FoundTrigger;

static FoundTrigger *
read_trigger(Relation catalog, HeapTuple row)
{
	Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(row);
	FoundTrigger *found = palloc0(sizeof(FoundTrigger));
	bool isnull;
	Datum arguments = fastgetattr(row, Anum_pg_trigger_tgargs,
								  RelationGetDescr(catalog), &isnull);
	const char *next = VARDATA_ANY(DatumGetByteaPP(arguments));

	found->oid = form->oid;
	found->table = form->tgrelid;
	found->fires_always = form->tgenabled == TRIGGER_FIRES_ALWAYS;
	for (int i = 0; i < form->tgattr.dim1; i++)
		found->columns =
			lappend(found->columns,
					get_attname(form->tgrelid, form->tgattr.values[i], false));
	for (int i = 0; i < form->tgnargs; i++, next += strlen(next) + 1)
		found->arguments = lappend(found->arguments, pstrdup(next));
	return found;
}

/*
 * Of one table, or of all.  It takes no lock on the table, so a writer to a
 * partition can read the definition without locking its parent.
 */
static List *
find_triggers(Oid table, MappingTrigger kind)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	Oid function = trigger_function();
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(table));
	scan = systable_beginscan(catalog, TriggerRelidNameIndexId, true, NULL,
							  OidIsValid(table) ? 1 : 0, &key);
	while ((row = systable_getnext(scan)) != NULL)
	{
		Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(row);

		if (form->tgfoid == function &&
			namestrcmp(&form->tgname, kinds[kind].name) == 0)
			found = lappend(found, read_trigger(catalog, row));
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static FoundTrigger *
find_trigger(Oid table, MappingTrigger kind)
{
	List *found = OidIsValid(table) ? find_triggers(table, kind) : NIL;

	return found != NIL ? linitial(found) : NULL;
}

bool
mapping_trigger_exists(Oid table, MappingTrigger kind)
{
	return find_trigger(table, kind) != NULL;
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
trigger_statement(MappingTrigger kind, const Mapping *mapping)
{
	CreateTrigStmt *statement = makeNode(CreateTrigStmt);

	statement->trigname = kinds[kind].name;
	statement->row = kind == MAPPING_ROWS;
	statement->timing = TRIGGER_TYPE_AFTER;
	statement->events = kinds[kind].events;
	if (mapping != NULL)
	{
		statement->args = string_nodes(mapping_to_strings(mapping));
		statement->columns = string_nodes(mapping->columns);
	}
	return statement;
}

/* Only a superuser may attach the function, since it checks no privilege. */
static void
create_as_superuser(Oid table, CreateTrigStmt *statement)
{
	Oid user;
	int security;

	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID,
						   security | SECURITY_LOCAL_USERID_CHANGE);
	CreateTriggerFiringOn(statement, NULL, table, InvalidOid, InvalidOid,
						  InvalidOid, trigger_function(), InvalidOid, NULL,
						  false, false, TRIGGER_FIRES_ALWAYS);
	SetUserIdAndSecContext(user, security);
	CommandCounterIncrement();
}

void
mapping_trigger_create(Oid table, MappingTrigger kind, const Mapping *mapping)
{
	CreateTrigStmt *statement = trigger_statement(kind, mapping);

	statement->replace = mapping_trigger_exists(table, kind);
	create_as_superuser(table, statement);
}

void
mapping_trigger_drop(Oid table, MappingTrigger kind)
{
	FoundTrigger *found = find_trigger(table, kind);
	ObjectAddress trigger;

	if (found == NULL)
		return;
	ObjectAddressSet(trigger, TriggerRelationId, found->oid);
	performDeletion(&trigger, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
	CommandCounterIncrement();
}

bool
mapping_trigger_enable(Oid table, MappingTrigger kind)
{
	FoundTrigger *found = find_trigger(table, kind);

	if (found == NULL || found->fires_always)
		return false;
	mapping_trigger_create(table, kind, NULL);
	return true;
}

Mapping *
mapping_of_table(Oid table)
{
	FoundTrigger *found = find_trigger(table, MAPPING_DEFINITION);

	return found != NULL
			   ? mapping_from_strings(found->arguments, found->columns)
			   : NULL;
}

List *
mapped_tables(void)
{
	List *found = find_triggers(InvalidOid, MAPPING_DEFINITION);
	List *tables = NIL;
	ListCell *cell;

	foreach (cell, found)
		tables = lappend_oid(tables, ((FoundTrigger *) lfirst(cell))->table);
	return tables;
}
