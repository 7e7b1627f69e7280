/*
 * column_changes.c
 *	  Carries mappings across the retyping or dropping of what they use.
 *
 * The server refuses to retype a column that a trigger uses, and CASCADE drops
 * the whole trigger.  So a mapping is "set aside" with its SQL as text, and is
 * defined anew once the command has had its way.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_trigger.h"
#include "commands/tablecmds.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "base/attempt.h"
#include "mapping/column_changes.h"
#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/member_tables.h"
#include "mapping/restore.h"

typedef struct SetAside
{
	Mapping *mapping;
	char *schema;
	char *table;
	const AlterTableStmt *command; /* NULL if it was dropped */
} SetAside;

/* In TopTransactionContext.  A command that fails leaves its entries here. */
static List *set_aside = NIL;

static object_access_hook_type next_access_hook = NULL;

/* The mapping is in the current memory context, which lasts long enough. */
static void
put_aside(Mapping *mapping, const AlterTableStmt *command)
{
	SetAside *entry = palloc(sizeof(SetAside));
	MemoryContext caller;
	ListCell *cell;

	foreach (cell, mapping_expressions(mapping))
		expression_suspend(lfirst(cell));
	*entry = (SetAside){mapping,
						get_namespace_name(get_rel_namespace(mapping->table)),
						get_rel_name(mapping->table), command};
	caller = MemoryContextSwitchTo(TopTransactionContext);
	set_aside = lcons(entry, set_aside);
	MemoryContextSwitchTo(caller);
}

/* What depends on an object is dropped before it, so all names can be read. */
static void
at_object_access(ObjectAccessType access, Oid catalog, Oid object, int part,
				 void *argument)
{
	if (next_access_hook != NULL)
		next_access_hook(access, catalog, object, part, argument);
	if (access == OAT_DROP && catalog == TriggerRelationId &&
		!(((ObjectAccessDrop *) argument)->dropflags &
		  PERFORM_DELETION_INTERNAL))
	{
		MemoryContext caller = MemoryContextSwitchTo(
			restore_is_running() ? TopMemoryContext : TopTransactionContext);
		Mapping *mapping = mapping_of_trigger(object);

		if (mapping != NULL)
			put_aside(mapping, NULL);
		MemoryContextSwitchTo(caller);
	}
}

static void
at_transaction_event(XactEvent event, void *argument)
{
	set_aside = NIL;
}

void
column_changes_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	next_access_hook = object_access_hook;
	object_access_hook = at_object_access;
}

static bool
columns_exist(Oid table, const List *names)
{
	ListCell *cell;

	foreach (cell, names)
	{
		if (get_attnum(table, lfirst(cell)) == InvalidAttrNumber)
			return false;
	}
	return true;
}

static void
resume(void *expression)
{
	expression_resume(expression, false);
}

static bool
is_lack(int sqlstate)
{
	return sqlstate == ERRCODE_UNDEFINED_SCHEMA ||
		   (ERRCODE_TO_CATEGORY(sqlstate) ==
				ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION &&
			sqlstate != ERRCODE_INSUFFICIENT_PRIVILEGE);
}

static bool
can_resume(Expression *expression)
{
	if (expression != NULL)
		attempt(resume, expression, is_lack);
	return expression == NULL || expression->tree != NULL;
}

static bool
can_give_triples(Mapping *mapping)
{
	return (mapping->class != NULL || mapping->properties != NIL) &&
		   columns_exist(mapping->table, mapping->subject->names) &&
		   (mapping->graph == NULL ||
			columns_exist(mapping->table, mapping->graph->names)) &&
		   can_resume(mapping->condition) &&
		   (mapping->condition == NULL ||
			exprType(mapping->condition->tree) == BOOLOID);
}

bool
column_changes_salvage(Mapping *mapping, Oid table)
{
	List *properties = mapping->properties;
	ListCell *cell;

	mapping->table = table;
	foreach (cell, mapping_expressions(mapping))
		((Expression *) lfirst(cell))->table = table;
	mapping->properties = NIL;
	foreach (cell, properties)
	{
		Property *property = lfirst(cell);

		if (columns_exist(mapping->table, property_term_columns(property)) &&
			can_resume(property->expression))
			mapping->properties = lappend(mapping->properties, property);
		else
			ereport(NOTICE,
					(errmsg("table \"%s\" no longer gives property <%s>",
							get_rel_name(mapping->table), property->iri)));
	}
	if (!can_give_triples(mapping))
		return false;
	mapping_require_valid(mapping);
	mapping_define(mapping);
	return true;
}

Mapping *
column_changes_take_dropped(const char *schema, const char *table,
							const char *name)
{
	ListCell *cell;

	foreach (cell, set_aside)
	{
		SetAside *entry = lfirst(cell);

		if (entry->command == NULL && strcmp(entry->schema, schema) == 0 &&
			strcmp(entry->table, table) == 0 &&
			mapping_is_named(entry->mapping, name))
		{
			set_aside = list_delete_cell(set_aside, cell);
			return entry->mapping;
		}
	}
	return NULL;
}

static List *
columns_named(const AlterTableStmt *command, AlterTableType action)
{
	List *names = NIL;
	ListCell *cell;

	foreach (cell, command->cmds)
	{
		if (lfirst_node(AlterTableCmd, cell)->subtype == action)
			names = lappend(names, lfirst_node(AlterTableCmd, cell)->name);
	}
	return names;
}

static bool
uses_any(const Mapping *mapping, const List *columns)
{
	ListCell *cell;

	foreach (cell, mapping_columns(mapping))
	{
		if (name_position(columns, lfirst(cell)) >= 0)
			return true;
	}
	return false;
}

/* Removes them from the list. */
static List *
take_mappings(const AlterTableStmt *command)
{
	List *mappings = NIL;
	ListCell *cell;

	foreach (cell, set_aside)
	{
		if (((SetAside *) lfirst(cell))->command != command)
			continue;
		mappings = lappend(mappings, ((SetAside *) lfirst(cell))->mapping);
		set_aside = foreach_delete_current(set_aside, cell);
	}
	return mappings;
}

/* With no trigger in its way, such a column would go even without CASCADE. */
static void
refuse_dropping(const Mapping *mapping, const AlterTableStmt *command)
{
	if (uses_any(mapping, columns_named(command, AT_DropColumn)))
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("cannot both drop and retype columns of a mapping of "
						"table \"%s\"",
						get_rel_name(mapping->table)),
				 errhint("Use one ALTER TABLE for each.")));
}

static void
clear_the_way(Oid table, const AlterTableStmt *command, const List *retyped)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	ListCell *cell;

	foreach (cell, mappings_of_table(table))
	{
		if (!uses_any(lfirst(cell), retyped))
			continue;
		refuse_dropping(lfirst(cell), command);
		put_aside(lfirst(cell), command);
		mapping_undefine(lfirst(cell));
	}
	MemoryContextSwitchTo(caller);
}

/* The look-up is the command's own, with its checks and its lock. */
void
column_changes_begin(const AlterTableStmt *command)
{
	List *retyped = columns_named(command, AT_AlterColumnType);
	Oid table;
	ListCell *cell;

	take_mappings(command);
	if (retyped == NIL)
		return;
	table = AlterTableLookupRelation(unconstify(AlterTableStmt *, command),
									 AccessExclusiveLock);
	if (!OidIsValid(table))
		return;
	foreach (cell, table_and_descendants(table, AccessExclusiveLock))
		clear_the_way(lfirst_oid(cell), command, retyped);
}

static void
name_table(void *mapping)
{
	errcontext("mapping of table \"%s\"",
			   get_rel_name(((Mapping *) mapping)->table));
}

static void
define_anew(Mapping *mapping)
{
	ErrorContextCallback context = {error_context_stack, name_table, mapping};
	ListCell *cell;

	error_context_stack = &context;
	foreach (cell, mapping_expressions(mapping))
		expression_resume(lfirst(cell), lfirst(cell) == mapping->condition);
	mapping_require_valid(mapping);
	mapping_define(mapping);
	error_context_stack = context.previous;
}

void
column_changes_end(const AlterTableStmt *command)
{
	List *tables = NIL;
	ListCell *cell;

	foreach (cell, take_mappings(command))
	{
		define_anew(lfirst(cell));
		tables =
			list_append_unique_oid(tables, ((Mapping *) lfirst(cell))->table);
	}
	foreach (cell, tables)
		members_refresh(lfirst_oid(cell));
}
