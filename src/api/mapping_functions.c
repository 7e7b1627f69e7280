/*
 * mapping_functions.c
 *	  map_table and its siblings, and the function of the mappings' triggers.
 */
#include "postgres.h"

#include "utils/snapmgr.h"
#include "storage/lmgr.h"
#include "utils/hsearch.h"
#include "access/xact.h"
#include "access/htup_details.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_class.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "mapping/audit.h"
#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/member_tables.h"
#include "mapping/row_mapper.h"
#include "store/access.h"
#include "store/pending.h"

PG_FUNCTION_INFO_V1(onto_map_table);
PG_FUNCTION_INFO_V1(onto_unmap_table);
PG_FUNCTION_INFO_V1(onto_remap_table);
PG_FUNCTION_INFO_V1(onto_alter_mapping);
PG_FUNCTION_INFO_V1(onto_check_mapping);
PG_FUNCTION_INFO_V1(onto_mapping_of);
PG_FUNCTION_INFO_V1(onto_mappings_of);
PG_FUNCTION_INFO_V1(onto_follow_rows);

static void
require_owner(Oid table)
{
	if (get_rel_name(table) == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
						errmsg("relation with OID %u does not exist", table)));
	if (!UserOwnsRelation(table))
		aclcheck_error(ACLCHECK_NOT_OWNER,
					   get_relkind_objtype(get_rel_relkind(table)),
					   get_rel_name(table));
}

/* Checks before locking, so that a stranger cannot block the table. */
static Oid
lock_source(FunctionCallInfo fcinfo, LOCKMODE lock)
{
	Oid table = PG_GETARG_OID(0);

	if (PG_ARGISNULL(0))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("source must not be null")));
	require_owner(table);
	require_mappable_table(table);
	table_and_descendants(table, lock);
	require_owner(table);
	return table;
}

/* The table's writers wait from here on, and its readers do not. */
static Oid
lock_for_change(FunctionCallInfo fcinfo)
{
	access_require(ACL_INSERT);
	access_require(ACL_DELETE);
	return lock_source(fcinfo, ShareRowExclusiveLock);
}

static void
require_mapping(Oid table)
{
	Oid mapped = mapped_ancestor(table);

	if (mapped != table)
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg("table \"%s\" has no mapping", get_rel_name(table)),
			 OidIsValid(mapped)
				 ? errdetail("Its rows are covered by the mapping of \"%s\".",
							 get_rel_name(mapped))
				 : 0));
}

static Mapping *
require_named_mapping(Oid table, const char *name)
{
	Mapping *mapping = mapping_named(table, name);

	require_mapping(table);
	if (mapping == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_OBJECT),
				 name != NULL
					 ? errmsg("table \"%s\" has no mapping \"%s\"",
							  get_rel_name(table), name)
					 : errmsg("table \"%s\" has no mapping without a name",
							  get_rel_name(table)),
				 errhint("The view onto.mappings lists the names.")));
	return mapping;
}

/* The functions of version 0.1.0 lack the last arguments. */
static const char *
optional_argument(FunctionCallInfo fcinfo, int index)
{
	return index < PG_NARGS() ? string_argument(fcinfo, index) : NULL;
}

static Jsonb *
json_argument(FunctionCallInfo fcinfo, int index)
{
	return PG_ARGISNULL(index) ? NULL : PG_GETARG_JSONB_P(index);
}

/* A graph that is named outright exists even while the table is empty. */
static void
create_graph(const Mapping *mapping)
{
	if (mapping->graph != NULL && mapping->graph->names == NIL)
		pending_add_graph(template_fill(mapping->graph, NULL));
}

/* The next read is to see what is pending, even within this statement. */
static Datum
finish_change(void)
{
	CommandCounterIncrement();
	PG_RETURN_VOID();
}

Datum
onto_map_table(PG_FUNCTION_ARGS)
{
	Mapping empty = {lock_for_change(fcinfo), optional_argument(fcinfo, 6),
					 MAPPING_LATEST};
	MappingRequest request = {.subject = string_argument(fcinfo, 1),
							  .class = string_argument(fcinfo, 2),
							  .properties = json_argument(fcinfo, 3),
							  .graph = string_argument(fcinfo, 4),
							  .condition = optional_argument(fcinfo, 5)};
	Mapping *mapping;

	if (request.subject == NULL)
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("subject must not be null")));
	if (mapping_named(empty.table, empty.name) != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_DUPLICATE_OBJECT),
				 errmsg("table \"%s\" is already mapped",
						get_rel_name(empty.table)),
				 errhint("Change its mapping with onto.alter_mapping(), or "
						 "give this one another name.")));
	mapping = mapping_apply(&empty, &request);
	mapping_define(mapping);
	members_refresh(mapping->table);
	create_graph(mapping);
	return finish_change();
}

Datum
onto_alter_mapping(PG_FUNCTION_ARGS)
{
	Oid table = lock_for_change(fcinfo);
	Mapping *old = require_named_mapping(table, string_argument(fcinfo, 3));
	MappingRequest request = {.properties = json_argument(fcinfo, 1),
							  .condition = string_argument(fcinfo, 2),
							  .class = string_argument(fcinfo, 4),
							  .subject = string_argument(fcinfo, 5),
							  .graph = string_argument(fcinfo, 6)};
	Mapping *new = mapping_apply(old, &request);

	members_alter(old, new);
	if (request.graph != NULL)
		create_graph(new);
	return finish_change();
}

Datum
onto_unmap_table(PG_FUNCTION_ARGS)
{
	Oid table = lock_for_change(fcinfo);

	require_mapping(table);
	if (PG_NARGS() > 1)
		mapping_undefine(
			require_named_mapping(table, string_argument(fcinfo, 1)));
	else
		mapping_trigger_drop(table, MAPPING_DEFINITION);
	members_refresh(table);
	return finish_change();
}

/* Safe only here, where the triples go by their counts and not by the rows. */
static void
renew_version(Mapping *mapping)
{
	if (mapping->version == MAPPING_LATEST)
		return;
	mapping->version = MAPPING_LATEST;
	mapping_define(mapping);
}

Datum
onto_remap_table(PG_FUNCTION_ARGS)
{
	Oid table = lock_for_change(fcinfo);
	ListCell *cell;

	require_mapping(table);
	foreach (cell, mappings_of_table(table))
		renew_version(lfirst(cell));
	members_refresh(table);
	return finish_change();
}

typedef struct Findings
{
	Rows rows;
	HTAB *reported; /* the digests of the quads' terms */
} Findings;

static void
add_finding(Discrepancy kind, const Term *const *terms, void *argument)
{
	static const char *const problems[] = {[QUAD_MISSING] = "missing",
										   [QUAD_LEFT_OVER] = "left over",
										   [QUAD_MISCOUNTED] = "miscounted"};
	Findings *findings = argument;
	Digest digests[QUAD_WIDTH] = {0};
	Datum values[QUAD_WIDTH + 1] = {CStringGetTextDatum(problems[kind])};
	bool nulls[lengthof(values)] = {false};
	bool found;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		nulls[i + 1] = terms[i] == NULL;
		if (terms[i] == NULL)
			continue;
		values[i + 1] = term_to_datum(terms[i]);
		digests[i] = term_digest(terms[i]);
	}
	digests[0] = digest_of(slice_make((char *) digests, sizeof(digests)), 0);
	hash_search(findings->reported, &digests[0], HASH_ENTER, &found);
	if (!found)
		rows_add(&findings->rows, values, nulls);
}

/* Rows and triples commit together, so one snapshot of both is enough. */
Datum
onto_check_mapping(PG_FUNCTION_ARGS)
{
	HASHCTL options = {.keysize = sizeof(Digest),
					   .entrysize = sizeof(Digest),
					   .hcxt = CurrentMemoryContext};
	Findings findings = {rows_begin(fcinfo)};
	Oid table;
	ListCell *cell;

	access_require(ACL_SELECT);
	table = lock_source(fcinfo, AccessShareLock);
	require_mapping(table);
	findings.reported = hash_create("ontocache findings", 16, &options,
									HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	PushActiveSnapshot(GetTransactionSnapshot());
	foreach (cell, table_and_descendants(table, NoLock))
	{
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_RELATION)
			audit_member(lfirst_oid(cell), add_finding, &findings);
	}
	PopActiveSnapshot();
	hash_destroy(findings.reported);
	return (Datum) 0;
}

static Datum
optional_text(const char *string)
{
	return string != NULL ? CStringGetTextDatum(string) : PointerGetDatum(NULL);
}

/* In the order of map_table's arguments, after the source. */
typedef struct Description
{
	Datum values[6];
	bool nulls[6];
} Description;

static Description
describe(const Mapping *mapping)
{
	Description row = {{
		optional_text(template_print(mapping->subject)),
		optional_text(mapping->class),
		PointerGetDatum(mapping_properties_json(mapping)),
		optional_text(mapping->graph != NULL ? template_print(mapping->graph)
											 : NULL),
		optional_text(mapping->condition != NULL
						  ? expression_print(mapping->condition)
						  : NULL),
		optional_text(mapping->name),
	}};

	for (size_t i = 0; i < lengthof(row.values); i++)
		row.nulls[i] = DatumGetPointer(row.values[i]) == NULL;
	return row;
}

/* These two show no more than pg_trigger does, and so check no privilege. */
Datum
onto_mapping_of(PG_FUNCTION_ARGS)
{
	Mapping *mapping = mapping_named(PG_GETARG_OID(0), NULL);
	Description row;

	if (mapping == NULL)
		PG_RETURN_NULL();
	row = describe(mapping);
	return rows_single(fcinfo, row.values, row.nulls);
}

Datum
onto_mappings_of(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	ListCell *cell;

	/* To print SQL takes this lock, and its columns must not change meanwhile.
	 */
	LockRelationOid(PG_GETARG_OID(0), AccessShareLock);
	foreach (cell, mappings_of_table(PG_GETARG_OID(0)))
	{
		Description row = describe(lfirst(cell));

		rows_add(&rows, row.values, row.nulls);
	}
	UnlockRelationOid(PG_GETARG_OID(0), AccessShareLock);
	return (Datum) 0;
}

/* No mapping can change while a statement has rows to tell of. */
static RowMapper *
statement_mapper(FmgrInfo *function, Relation table)
{
	MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);

	if (function->fn_extra == NULL)
		function->fn_extra = row_mapper_for(RelationGetRelid(table));
	MemoryContextSwitchTo(caller);
	return function->fn_extra;
}

static void
follow_row(const TriggerData *trigger, RowMapper *mapper)
{
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
		row_mapper_change(mapper, NULL, trigger->tg_trigslot);
	else if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		row_mapper_change(mapper, trigger->tg_trigslot, trigger->tg_newslot);
	else
		row_mapper_change(mapper, trigger->tg_trigslot, NULL);
}

Datum
onto_follow_rows(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = (TriggerData *) fcinfo->context;
	MappingTrigger kind =
		CALLED_AS_TRIGGER(fcinfo)
			? mapping_trigger_named(trigger->tg_trigger->tgname)
			: MAPPING_NO_TRIGGER;

	if (kind == MAPPING_NO_TRIGGER || !TRIGGER_FIRED_AFTER(trigger->tg_event))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("function must be called as a trigger created "
							   "by onto.map_table()")));
	if (TRIGGER_FIRED_FOR_ROW(trigger->tg_event))
		follow_row(trigger,
				   statement_mapper(fcinfo->flinfo, trigger->tg_relation));
	else if (TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event))
		member_recount(RelationGetRelid(trigger->tg_relation));
	return PointerGetDatum(NULL);
}
