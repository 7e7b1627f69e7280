/*
 * mapping_functions.c
 *	  map_table and its siblings, and the function of the mappings' triggers.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_class.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "mapping/column_values.h"
#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/member_tables.h"
#include "mapping/pending.h"
#include "mapping/row_mapper.h"
#include "rdf/vocabulary.h"
#include "store/access.h"
#include "store/writer.h"

PG_FUNCTION_INFO_V1(onto_map_table);
PG_FUNCTION_INFO_V1(onto_unmap_table);
PG_FUNCTION_INFO_V1(onto_remap_table);
PG_FUNCTION_INFO_V1(onto_mapping_of);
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
	access_require(ACL_INSERT);
	access_require(ACL_DELETE);
	require_owner(table);
	require_mappable_table(table);
	table_and_descendants(table, lock);
	require_owner(table);
	return table;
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

static void
store_iri(QuadWriter *writer, const char *iri)
{
	Term term = term_iri(slice_from_cstring(iri));

	quad_writer_add_term(writer, &term);
}

/* Otherwise the first writers would all wait for whichever added these. */
static void
store_constants(const Mapping *mapping)
{
	QuadWriter *writer = quad_writer_begin();
	ListCell *cell;

	if (mapping->graph != NULL)
	{
		Term graph = term_iri(slice_from_cstring(mapping->graph));

		quad_writer_create_graph(writer, &graph);
	}
	if (mapping->class != NULL)
	{
		store_iri(writer, RDF_NS "type");
		store_iri(writer, mapping->class);
	}
	foreach (cell, mapping->properties)
		store_iri(writer, ((Property *) lfirst(cell))->iri);
	quad_writer_finish(writer);
}

Datum
onto_map_table(PG_FUNCTION_ARGS)
{
	Oid table = lock_source(fcinfo, ShareRowExclusiveLock);
	Mapping *mapping;
	ListCell *cell;

	if (PG_ARGISNULL(1))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("subject must not be null")));
	if (mapping_trigger_exists(table, MAPPING_DEFINITION))
		ereport(ERROR,
				(errcode(ERRCODE_DUPLICATE_OBJECT),
				 errmsg("table \"%s\" is already mapped", get_rel_name(table)),
				 errhint("To change its mapping, call onto.unmap_table() "
						 "first, in the same transaction.")));
	mapping = mapping_from_request(
		string_argument(fcinfo, 1), string_argument(fcinfo, 2),
		PG_ARGISNULL(3) ? NULL : PG_GETARG_JSONB_P(3),
		string_argument(fcinfo, 4));
	foreach (cell, mapping->columns)
		require_mappable_column(table, lfirst(cell));

	mapping_trigger_create(table, MAPPING_DEFINITION, mapping);
	store_constants(mapping);
	members_refresh(table);
	PG_RETURN_VOID();
}

Datum
onto_unmap_table(PG_FUNCTION_ARGS)
{
	Oid table = lock_source(fcinfo, AccessExclusiveLock);

	require_mapping(table);
	mapping_trigger_drop(table, MAPPING_DEFINITION);
	members_refresh(table);
	PG_RETURN_VOID();
}

/* Safe only here, where the triples go by their counts and not by the rows. */
static void
renew_version(Oid table)
{
	Mapping *mapping = mapping_of_table(table);

	if (mapping->version == MAPPING_LATEST)
		return;
	mapping->version = MAPPING_LATEST;
	mapping_trigger_create(table, MAPPING_DEFINITION, mapping);
}

Datum
onto_remap_table(PG_FUNCTION_ARGS)
{
	Oid table = lock_source(fcinfo, ShareRowExclusiveLock);

	require_mapping(table);
	renew_version(table);
	members_refresh(table);
	PG_RETURN_VOID();
}

static Datum
optional_text(const char *string)
{
	return string != NULL ? CStringGetTextDatum(string) : PointerGetDatum(NULL);
}

/* Shows no more than pg_trigger does, and so checks no privilege. */
Datum
onto_mapping_of(PG_FUNCTION_ARGS)
{
	Mapping *mapping = mapping_of_table(PG_GETARG_OID(0));
	Datum values[4];
	bool nulls[lengthof(values)];

	if (mapping == NULL)
		PG_RETURN_NULL();
	values[0] =
		optional_text(template_print(mapping->subject, mapping->columns));
	values[1] = optional_text(mapping->class);
	values[2] = PointerGetDatum(mapping_properties_json(mapping));
	values[3] = optional_text(mapping->graph);
	for (size_t i = 0; i < lengthof(values); i++)
		nulls[i] = DatumGetPointer(values[i]) == NULL;
	return rows_single(fcinfo, values, nulls);
}

static void
follow_row(const TriggerData *trigger)
{
	const RowMapper *mapper = row_mapper_for(trigger->tg_relation);

	if (mapper == NULL)
		return;
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
		row_mapper_change(mapper, NULL, trigger->tg_trigslot);
	else if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		row_mapper_change(mapper, trigger->tg_trigslot, trigger->tg_newslot);
	else
		row_mapper_change(mapper, trigger->tg_trigslot, NULL);
	if (!row_mapper_sees_statements(mapper))
		pending_write();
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
		follow_row(trigger);
	else if (TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event))
		member_recount(trigger->tg_relation);
	else if (kind == MAPPING_STATEMENTS)
		pending_write();
	return PointerGetDatum(NULL);
}
