/*
 * registry_functions.c
 *	  onto.register_function and onto.unregister_function.
 *
 * The rights on the table onto.functions decide who may.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

#include "api/call/arguments.h"
#include "sparql/algebra/builtin.h"
#include "sparql/registry/registry.h"
#include "store/catalog.h"

PG_FUNCTION_INFO_V1(onto_register_function);
PG_FUNCTION_INFO_V1(onto_unregister_function);

/* Returns the rows that the statement changed. */
static uint64
change_registry(const char *statement, const Term *iri, const char *signature)
{
	Oid types[] = {TEXTOID, TEXTOID};
	Datum values[] = {PointerGetDatum(cstring_to_text_with_len(
						  iri->text.data, iri->text.length)),
					  CStringGetTextDatum(signature)};
	uint64 rows;

	SPI_connect();
	if (SPI_execute_with_args(statement, lengthof(types), types, values, NULL,
							  false, 0) < 0)
		elog(ERROR, "could not change onto.functions");
	rows = SPI_processed;
	SPI_finish();
	return rows;
}

static void
check_call(FunctionCallInfo fcinfo, AclMode mode)
{
	Relation table = catalog_open_table("functions");

	if (pg_class_aclcheck(RelationGetRelid(table), GetUserId(), mode) !=
		ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, "functions");
	table_close(table, NoLock);
	for (int i = 0; i < PG_NARGS(); i++)
	{
		if (PG_ARGISNULL(i))
			ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
							errmsg("%s must not be null",
								   i == 0 ? "iri" : "function")));
	}
}

Datum
onto_register_function(PG_FUNCTION_ARGS)
{
	const Term *iri;
	const SqlFunction *function;
	Builtin builtin;

	check_call(fcinfo, ACL_INSERT);
	iri = iri_argument(fcinfo, 0, "iri");
	function = sql_function_describe(PG_GETARG_OID(1));
	if (iri_names_cast(iri->text) ||
		builtin_for_xpath(iri->text, list_length(function->parameter_types),
						  &builtin))
		ereport(ERROR,
				(errcode(ERRCODE_DUPLICATE_FUNCTION),
				 errmsg("SPARQL function %s is built in", term_describe(iri))));
	if (isAnyTempNamespace(get_func_namespace(function->oid)))
		ereport(ERROR,
				(errcode(ERRCODE_WRONG_OBJECT_TYPE),
				 errmsg("a temporary function cannot be a SPARQL function")));
	change_registry(
		"INSERT INTO onto.functions VALUES ($1, $2) "
		"ON CONFLICT (iri) DO UPDATE SET function = excluded.function",
		iri, format_procedure_qualified(function->oid));
	PG_RETURN_VOID();
}

Datum
onto_unregister_function(PG_FUNCTION_ARGS)
{
	const Term *iri;

	check_call(fcinfo, ACL_DELETE);
	iri = iri_argument(fcinfo, 0, "iri");
	if (change_registry(
			"DELETE FROM onto.functions WHERE iri OPERATOR(pg_catalog.=) $1",
			iri, "") == 0)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FUNCTION),
						errmsg("SPARQL function %s is not registered",
							   term_describe(iri))));
	PG_RETURN_VOID();
}
