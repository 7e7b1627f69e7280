/*
 * obstacles.c
 *	  Changes to the store's tables that direct access cannot honor.
 *
 * The executor would follow any change that the owner makes to a table.  We
 * follow indexes and constraints, and look for the rest here.  ddl_guard.c
 * refuses the commands that add an obstacle; but an event trigger can be
 * disabled, and version 0.1.0 had none, so each opening of a table checks too.
 *
 * Only the catalogs are read, so that other tables' DDL never waits for ours.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xlog.h"
#include "catalog/pg_am.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_rewrite.h"
#include "catalog/pg_trigger.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "rewrite/rewriteSupport.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "store/obstacles.h"

#define MAX_COLUMNS 6

/* In place of a built-in type: onto.term. */
#define TERM_TYPE InvalidOid

#define ROW_EVENTS                                                             \
	(TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE)
#define ALL_EVENTS (ROW_EVENTS | TRIGGER_TYPE_TRUNCATE)

typedef struct Column
{
	const char *name;
	Oid type;
	bool is_nullable;
} Column;

/* A relation as it is installed. */
typedef struct Blueprint
{
	StoreRelation relation;
	int bypassed_events; /* the writer causes these without the executor */
	Column columns[MAX_COLUMNS + 1];
} Blueprint;

#define QUAD_COLUMNS                                                           \
	{                                                                          \
		{"s", INT4OID}, {"p", INT4OID}, {"o", INT4OID},                        \
		{                                                                      \
			"g", INT4OID                                                       \
		}                                                                      \
	}
#define BLOCK_COLUMNS                                                          \
	{                                                                          \
		{"part", INT2OID}, {"pack", INT8OID}, {"number", INT4OID},             \
		{                                                                      \
			"data", BYTEAOID                                                   \
		}                                                                      \
	}

static const Blueprint blueprints[] = {
	{STORE_TRIPLES, ROW_EVENTS},
	{STORE_QUADS, ROW_EVENTS, QUAD_COLUMNS},
	{STORE_TERMS, TRIGGER_TYPE_INSERT, {{"id", INT4OID}, {"term", TERM_TYPE}}},
	{STORE_GRAPHS, ROW_EVENTS, {{"id", INT4OID}}},
	{STORE_PREFIXES, 0, {{"prefix", TEXTOID}, {"iri", TEXTOID}}},
	{STORE_SUPPORTS,
	 ROW_EVENTS,
	 {{"s", INT4OID},
	  {"p", INT4OID},
	  {"o", INT4OID},
	  {"g", INT4OID},
	  {"source", REGCLASSOID},
	  {"rows", INT8OID}}},
	{STORE_LOG,
	 ROW_EVENTS,
	 {{"xid", XID8OID},
	  {"serial", INT8OID},
	  {"changes", BYTEAOID},
	  {"pruned", BYTEAOID}}},
	{STORE_QUAD_BLOCKS, ROW_EVENTS, BLOCK_COLUMNS},
	{STORE_TERM_BLOCKS, ROW_EVENTS, BLOCK_COLUMNS},
	{STORE_DELETIONS, ROW_EVENTS, QUAD_COLUMNS},
	{STORE_COUNT_BLOCKS,
	 ROW_EVENTS,
	 {{"bucket", INT4OID},
	  {"source", REGCLASSOID},
	  {"id", INT8OID},
	  {"data", BYTEAOID}}},
	{STORE_GRANTS,
	 0,
	 {{"role", REGROLEOID}, {"graph", TEXTOID, true}, {"privilege", TEXTOID}}},
	{STORE_TEXT_DEFINITIONS,
	 ROW_EVENTS,
	 {{"id", INT4OID},
	  {"predicate", TEXTOID},
	  {"config", TEXTOID},
	  {"is_copied", BOOLOID}}},
	{STORE_TEXT_WORDS,
	 ROW_EVENTS,
	 {{"text_index", INT4OID},
	  {"language", INT2OID},
	  {"literal", INT4OID},
	  {"nonce", INT4OID},
	  {"words", TSVECTOROID}}},
};

static const ObstacleKind moved_relation = {
	HINDERS_READING, "The extension finds its relations by name.",
	"Give it its name and schema back."};
static const ObstacleKind other_storage = {
	HINDERS_READING, "The store reads heap pages.",
	"Use ALTER TABLE ... SET ACCESS METHOD heap."};
static const ObstacleKind unlogged_table = {
	HINDERS_READING, "A standby does not get the rows of an unlogged table.",
	"Use ALTER TABLE ... SET LOGGED on the primary."};
static const ObstacleKind child_table = {
	HINDERS_READING, "SQL would see the child's rows, and SPARQL would not.",
	"Use ALTER TABLE ... NO INHERIT."};
static const ObstacleKind partition = {
	HINDERS_WRITING, "The store's writer does not check a partition's bounds.",
	"Use ALTER TABLE ... DETACH PARTITION."};
static const ObstacleKind changed_column = {
	HINDERS_READING, "The store reads its columns as they were installed.",
	"Give the column its type and its NOT NULL constraint back."};
static const ObstacleKind renamed_column = {
	HINDERS_NEITHER, "A dump of the table could not be restored.",
	"Give the column its name back."};
static const ObstacleKind undumpable_column = {
	HINDERS_NEITHER, "A dump of the table could not be restored.",
	"Move its values to a table of your own, and drop it."};
static const ObstacleKind unfilled_column = {
	HINDERS_WRITING, "The store's writer would not fill it.",
	"Move its values to a table of your own, and drop it."};
static const ObstacleKind lost_witness = {
	HINDERS_READING, "They tell the cache what SQL has changed.",
	"Create them as the extension's script does, and restart the server."};
static const ObstacleKind lost_guard = {
	HINDERS_NEITHER, "They carry out or check what SQL writes there.",
	"Create them as the extension's script does."};
static const ObstacleKind added_trigger = {
	HINDERS_NEITHER,
	"Loads, SPARQL updates and mapped tables write the store without firing "
	"triggers or rules.",
	"Drop it. Logical decoding sees every change to the store."};

/* A function of ours that a relation's triggers must call. */
typedef struct Duty
{
	StoreRelation relation;
	const char *function;
	int events;
	const ObstacleKind *neglect;
} Duty;

static const Duty duties[] = {
	{STORE_TRIPLES, "write_triple", ROW_EVENTS, &lost_guard},
	{STORE_QUADS, "note_change", ALL_EVENTS, &lost_witness},
	{STORE_TERMS, "guard_terms", ALL_EVENTS, &lost_witness},
	{STORE_GRAPHS, "note_change", ALL_EVENTS, &lost_witness},
	{STORE_GRAPHS, "guard_graphs", ALL_EVENTS & ~TRIGGER_TYPE_INSERT,
	 &lost_guard},
	{STORE_PREFIXES, "note_change", ALL_EVENTS, &lost_witness},
	{STORE_SUPPORTS, "guard_mapped_quads", ALL_EVENTS & ~TRIGGER_TYPE_INSERT,
	 &lost_guard},
	{STORE_SUPPORTS, "check_restored_count", TRIGGER_TYPE_INSERT, &lost_guard},
	{STORE_SUPPORTS, "mind_packs", TRIGGER_TYPE_TRUNCATE, &lost_guard},
	{STORE_COUNT_BLOCKS, "guard_mapped_quads",
	 ALL_EVENTS & ~TRIGGER_TYPE_INSERT, &lost_guard},
	{STORE_COUNT_BLOCKS, "check_restored_count", TRIGGER_TYPE_INSERT,
	 &lost_guard},
	{STORE_LOG, "skip_row", ALL_EVENTS, &lost_witness},
	{STORE_QUAD_BLOCKS, "guard_packs", ALL_EVENTS, &lost_witness},
	{STORE_TERM_BLOCKS, "guard_packs", ALL_EVENTS, &lost_witness},
	{STORE_DELETIONS, "guard_packs", ALL_EVENTS, &lost_witness},
	{STORE_TEXT_DEFINITIONS, "guard_text", ALL_EVENTS, &lost_witness},
	{STORE_TEXT_WORDS, "guard_text", ALL_EVENTS, &lost_witness},
	{STORE_QUADS, "mind_packs", TRIGGER_TYPE_TRUNCATE, &lost_guard},
	{STORE_TERMS, "mind_packs", TRIGGER_TYPE_TRUNCATE, &lost_guard},
	{STORE_TRIPLES, "finish_triples", 0, &lost_guard},
	{STORE_GRANTS, "follow_grants", TRIGGER_TYPE_TRUNCATE, &lost_guard},
};

static struct
{
	MemoryContext context;
	uint64 generation; /* of the catalog; 0 if it must be done again */
	List *obstacles;
	bool has_warned;
} inspection;

static void
add(const ObstacleKind *kind, char *description)
{
	Obstacle *obstacle = palloc(sizeof(Obstacle));

	obstacle->kind = kind;
	obstacle->description = description;
	inspection.obstacles = lappend(inspection.obstacles, obstacle);
}

static bool
column_is_intact(Form_pg_attribute actual, const Column *wanted, Oid schema)
{
	Oid type = wanted->type;

	if (type == TERM_TYPE)
		type =
			GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid,
							CStringGetDatum("term"), ObjectIdGetDatum(schema));
	return actual->atttypid == type &&
		   (actual->attnotnull || wanted->is_nullable);
}

static void
inspect_columns(const Blueprint *blueprint, Form_pg_class table)
{
	const char *name = NameStr(table->relname);
	const Column *wanted = blueprint->columns;

	for (AttrNumber number = 1; number <= table->relnatts; number++)
	{
		HeapTuple row = SearchSysCacheCopyAttNum(table->oid, number);
		Form_pg_attribute actual = row != NULL ? (void *) GETSTRUCT(row) : NULL;

		if (wanted->name == NULL)
		{
			if (actual != NULL)
				add(blueprint->bypassed_events != 0 ? &unfilled_column
													: &undumpable_column,
					psprintf("column \"%s\" on \"onto.%s\"",
							 NameStr(actual->attname), name));
			continue;
		}
		if (actual == NULL ||
			!column_is_intact(actual, wanted, table->relnamespace))
			add(&changed_column,
				psprintf("changing column \"%s\" of \"onto.%s\"", wanted->name,
						 name));
		else if (strcmp(NameStr(actual->attname), wanted->name) != 0)
			add(&renamed_column,
				psprintf("renaming column \"%s\" of \"onto.%s\"", wanted->name,
						 name));
		wanted++;
	}
}

static bool
is_heap(Oid access_method)
{
	HeapTuple row = SearchSysCacheCopy1(AMOID, ObjectIdGetDatum(access_method));

	return row != NULL &&
		   ((Form_pg_am) GETSTRUCT(row))->amhandler == F_HEAP_TABLEAM_HANDLER;
}

static void
inspect_storage(Form_pg_class table)
{
	const char *name = NameStr(table->relname);

	if (!is_heap(table->relam))
		add(&other_storage,
			psprintf("another access method for \"onto.%s\"", name));
	if (table->relpersistence != RELPERSISTENCE_PERMANENT &&
		RecoveryInProgress())
		add(&unlogged_table,
			psprintf("an unlogged \"onto.%s\" during recovery", name));
	if (find_inheritance_children(table->oid, NoLock) != NIL)
		add(&child_table,
			psprintf("tables that inherit from \"onto.%s\"", name));
	if (table->relispartition)
		add(&partition, psprintf("\"onto.%s\" as a partition", name));
}

/* Copies of the rows of a catalog that belong to a relation. */
static List *
catalog_rows(Oid catalog, Oid index, AttrNumber column, Oid relid)
{
	Relation table = table_open(catalog, AccessShareLock);
	List *rows = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relid));
	scan = systable_beginscan(table, index, true, NULL, 1, &key);
	while ((row = systable_getnext(scan)) != NULL)
		rows = lappend(rows, heap_copytuple(row));
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	return rows;
}

/* The events of which the trigger misses no row. */
static int
events_watched(HeapTuple row)
{
	Form_pg_trigger trigger = (Form_pg_trigger) GETSTRUCT(row);

	/* A view's trigger cannot be made to fire always: see replica_role.c. */
	char firing = TRIGGER_FOR_INSTEAD(trigger->tgtype) ? TRIGGER_FIRES_ON_ORIGIN
													   : TRIGGER_FIRES_ALWAYS;

	if (trigger->tgenabled != firing || trigger->tgattr.dim1 > 0 ||
		!heap_attisnull(row, Anum_pg_trigger_tgqual, NULL))
		return 0;
	if (TRIGGER_FOR_ROW(trigger->tgtype) && !TRIGGER_FOR_AFTER(trigger->tgtype))
		return trigger->tgtype & ROW_EVENTS;
	return trigger->tgtype & TRIGGER_TYPE_TRUNCATE;
}

/* Returns the duty's function, unless the installed version lacks it. */
static Oid
inspect_duty(const Duty *duty, Form_pg_class table, List *triggers)
{
	Oid function = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid,
								   CStringGetDatum(duty->function),
								   PointerGetDatum(buildoidvector(NULL, 0)),
								   ObjectIdGetDatum(table->relnamespace));
	int unwatched = duty->events;
	ListCell *cell;

	foreach (cell, triggers)
	{
		HeapTuple row = lfirst(cell);

		if (((Form_pg_trigger) GETSTRUCT(row))->tgfoid == function)
			unwatched &= ~events_watched(row);
	}
	if (OidIsValid(function) && unwatched != 0)
		add(duty->neglect,
			psprintf("\"onto.%s\" without the triggers that call onto.%s()",
					 NameStr(table->relname), duty->function));
	return function;
}

/* The server enforces foreign keys and deferrable constraints by triggers. */
static char *
describe_trigger(Form_pg_trigger trigger, const char *table)
{
	char *constraint = get_constraint_name(trigger->tgconstraint);

	return constraint != NULL
			   ? psprintf("constraint \"%s\" with a trigger on \"onto.%s\"",
						  constraint, table)
			   : psprintf("trigger \"%s\" on \"onto.%s\"",
						  NameStr(trigger->tgname), table);
}

static void
inspect_triggers(const Blueprint *blueprint, Form_pg_class table)
{
	List *triggers = catalog_rows(TriggerRelationId, TriggerRelidNameIndexId,
								  Anum_pg_trigger_tgrelid, table->oid);
	List *own_functions = NIL;
	ListCell *cell;

	for (const Duty *duty = duties; duty < duties + lengthof(duties); duty++)
	{
		if (duty->relation == blueprint->relation)
			own_functions =
				lappend_oid(own_functions, inspect_duty(duty, table, triggers));
	}
	foreach (cell, triggers)
	{
		Form_pg_trigger trigger =
			(Form_pg_trigger) GETSTRUCT((HeapTuple) lfirst(cell));

		if ((trigger->tgtype & blueprint->bypassed_events) &&
			!list_member_oid(own_functions, trigger->tgfoid))
			add(&added_trigger,
				describe_trigger(trigger, NameStr(table->relname)));
	}
}

static void
inspect_rules(const Blueprint *blueprint, Form_pg_class table)
{
	ListCell *cell;

	if (!table->relhasrules || blueprint->bypassed_events == 0)
		return;
	foreach (cell, catalog_rows(RewriteRelationId, RewriteRelRulenameIndexId,
								Anum_pg_rewrite_ev_class, table->oid))
	{
		Form_pg_rewrite rule =
			(Form_pg_rewrite) GETSTRUCT((HeapTuple) lfirst(cell));

		if (strcmp(NameStr(rule->rulename), ViewSelectRuleName) != 0)
			add(&added_trigger,
				psprintf("rule \"%s\" on \"onto.%s\"", NameStr(rule->rulename),
						 NameStr(table->relname)));
	}
}

static void
inspect_relation(const Blueprint *blueprint)
{
	Oid relid = catalog_oid(blueprint->relation);
	HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(relid));
	Form_pg_class table;

	if (row == NULL)
		elog(ERROR, "cache lookup failed for relation %u", relid);
	table = (Form_pg_class) GETSTRUCT(row);
	if (table->relkind != RELKIND_VIEW)
	{
		inspect_storage(table);
		inspect_columns(blueprint, table);
	}
	inspect_triggers(blueprint, table);
	inspect_rules(blueprint, table);
}

static void
inspect(void)
{
	const char *missing = catalog_missing();

	if (missing != NULL)
	{
		add(&moved_relation,
			psprintf("renaming or moving \"onto.%s\"", missing));
		return;
	}
	for (int i = 0; i < (int) lengthof(blueprints); i++)
	{
		if (OidIsValid(catalog_oid(blueprints[i].relation)))
			inspect_relation(&blueprints[i]);
	}
}

static const Obstacle *
first_obstacle(Hindrance up_to)
{
	ListCell *cell;

	foreach (cell, inspection.obstacles)
	{
		const Obstacle *obstacle = lfirst(cell);

		if (obstacle->kind->hindrance <= up_to)
			return obstacle;
	}
	return NULL;
}

List *
obstacles_find(void)
{
	uint64 generation = catalog_generation();
	MemoryContext caller;

	if (inspection.generation == generation)
		return inspection.obstacles;
	if (inspection.context == NULL)
		inspection.context = AllocSetContextCreate(
			TopMemoryContext, "ontocache obstacles", ALLOCSET_SMALL_SIZES);
	MemoryContextReset(inspection.context);
	inspection.obstacles = NIL;
	inspection.has_warned = false;
	caller = MemoryContextSwitchTo(inspection.context);
	inspect();
	MemoryContextSwitchTo(caller);

	/* No invalidation tells of a dropped child, or of a promotion. */
	if (first_obstacle(HINDERS_READING) == NULL)
		inspection.generation = generation;
	return inspection.obstacles;
}

static void
report(int level, const Obstacle *obstacle)
{
	if (obstacle != NULL)
		ereport(level,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("ontocache does not support %s", obstacle->description),
				 errdetail("%s", obstacle->kind->reason),
				 errhint("%s", obstacle->kind->remedy)));
}

void
obstacles_refuse(bool writing)
{
	if (obstacles_find() == NIL)
		return;
	report(ERROR, first_obstacle(writing ? HINDERS_WRITING : HINDERS_READING));
	if (writing && !inspection.has_warned)
	{
		report(WARNING, first_obstacle(HINDERS_NEITHER));
		inspection.has_warned = true;
	}
}

Relation
store_table_open(StoreRelation which, LOCKMODE lock)
{
	Oid relid;

	/* The extension may be made anew while we wait. */
	do
	{
		relid = catalog_oid(which);
		LockRelationOid(relid, lock);
	} while (relid != catalog_oid(which));
	obstacles_refuse(lock > AccessShareLock);
	return table_open(relid, NoLock);
}
