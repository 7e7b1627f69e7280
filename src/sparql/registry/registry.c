/*
 * registry.c
 *	  The SQL functions that onto.functions makes SPARQL functions.
 *
 * The table holds signatures and not OIDs, which pg_upgrade would not keep.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "convert/term_type.h"
#include "sparql/registry/registry.h"
#include "store/catalog.h"

enum
{
	FUNCTIONS_IRI = 1,
	FUNCTIONS_SIGNATURE
};

static Slice
text_column(TupleTableSlot *row, int column)
{
	TupleDesc columns = row->tts_tupleDescriptor;
	bool isnull = true;
	Datum value = 0;

	if (column <= columns->natts &&
		TupleDescAttr(columns, column - 1)->atttypid == TEXTOID)
		value = slot_getattr(row, column, &isnull);
	if (isnull)
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
						errmsg("table \"onto.functions\" has been altered")));
	return slice_from_varlena(DatumGetTextPP(value));
}

/* Read directly: a query needs it, whatever its caller may select. */
static const char *
find_signature(Slice iri)
{
	Relation table = catalog_open_table("functions");
	TupleTableSlot *row = table_slot_create(table, NULL);
	TableScanDesc scan = table_beginscan(table, GetActiveSnapshot(), 0, NULL);
	const char *signature = NULL;

	while (signature == NULL &&
		   table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		if (slice_equal(text_column(row, FUNCTIONS_IRI), iri))
			signature = slice_copy(text_column(row, FUNCTIONS_SIGNATURE)).data;
	}
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	table_close(table, NoLock);
	return signature;
}

static void
refuse(Oid oid, const char *reason)
{
	ereport(ERROR,
			(errcode(ERRCODE_WRONG_OBJECT_TYPE),
			 errmsg("%s cannot be a SPARQL function", format_procedure(oid)),
			 errdetail("%s", reason),
			 errhint("Register a function that calls it, and takes and returns "
					 "single values of definite types.")));
}

static Oid
require_definite(Oid oid, Oid type)
{
	if (get_typtype(type) == TYPTYPE_PSEUDO)
		refuse(oid, psprintf("It takes or returns the pseudo-type %s.",
							 format_type_be(type)));
	return type;
}

bool
sql_type_is_temporal(Oid type)
{
	return type == DATEOID || type == TIMEOID || type == TIMETZOID ||
		   type == TIMESTAMPOID || type == TIMESTAMPTZOID ||
		   type == INTERVALOID;
}

/* An enum's labels, for one, can be renamed. */
static bool
converts_immutably(Oid type)
{
	Oid input;
	Oid output;
	Oid parameter;
	bool is_varlena;
	FmgrInfo call;

	getTypeInputInfo(type, &input, &parameter);
	getTypeOutputInfo(type, &output, &is_varlena);
	fmgr_info(input, &call);
	return sql_type_is_temporal(type) || call.fn_addr == onto_term_in ||
		   (func_volatile(input) == PROVOLATILE_IMMUTABLE &&
			func_volatile(output) == PROVOLATILE_IMMUTABLE);
}

SqlFunction *
sql_function_describe(Oid oid)
{
	HeapTuple row = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(oid));
	SqlFunction *function = palloc(sizeof(SqlFunction));
	Form_pg_proc form;
	bool is_immutable;

	if (row == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FUNCTION),
						errmsg("function with OID %u does not exist", oid)));
	form = (Form_pg_proc) GETSTRUCT(row);
	if (form->prokind != PROKIND_FUNCTION)
		refuse(oid, "It is an aggregate, a window function or a procedure.");
	if (form->proretset)
		refuse(oid, "It returns a set.");
	*function = (SqlFunction){oid, require_definite(oid, form->prorettype),
							  .optional_count = form->pronargdefaults,
							  .variadic_type = form->provariadic};
	is_immutable = form->provolatile == PROVOLATILE_IMMUTABLE &&
				   converts_immutably(form->prorettype);
	for (int i = 0; i < form->pronargs; i++)
	{
		Oid type = require_definite(oid, form->proargtypes.values[i]);
		bool is_variadic =
			i == form->pronargs - 1 && OidIsValid(form->provariadic);

		function->parameter_types =
			lappend_oid(function->parameter_types, type);
		is_immutable &=
			converts_immutably(is_variadic ? form->provariadic : type);
	}
	function->is_volatile = !is_immutable;
	if (is_immutable)
		function->version =
			function_version(oid, form->prolang != INTERNALlanguageId &&
									  form->prolang != ClanguageId);
	return function;
}

static void
name_function(void *iri)
{
	errcontext("SPARQL function %s, as onto.functions defines it",
			   term_describe(iri));
}

const SqlFunction *
registry_find(const Term *iri)
{
	const char *signature =
		catalog_has_packs() ? find_signature(iri->text) : NULL;
	ErrorContextCallback naming = {error_context_stack, name_function,
								   unconstify(Term *, iri)};
	const SqlFunction *function;
	AclResult access;
	Oid oid;

	if (signature == NULL)
		return NULL;
	error_context_stack = &naming;

	/* A transaction that has all its locks would not hear of a replacement. */
	AcceptInvalidationMessages();
	oid = DatumGetObjectId(
		DirectFunctionCall1(regprocedurein, CStringGetDatum(signature)));
	function = sql_function_describe(oid);

	/* Here, since a cached answer makes no call. */
	access = FunctionAclCheck(oid, GetUserId());
	if (access != ACLCHECK_OK)
		aclcheck_error(access, OBJECT_FUNCTION, get_func_name(oid));
	error_context_stack = naming.previous;
	return function;
}
