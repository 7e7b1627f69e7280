/*
 * returned_rows.c
 *	  The result of a function that returns rows.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "utils/memutils.h"

#include "api/call/returned_rows.h"

static bool no_nulls[MaxTupleAttributeNumber];

Rows
rows_begin(FunctionCallInfo fcinfo)
{
	Rows rows = {(ReturnSetInfo *) fcinfo->resultinfo};

	if (rows.result == NULL || !IsA(rows.result, ReturnSetInfo))
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("set-valued function called in context that "
							   "cannot accept a set")));

	/* A record function in a select list has no column definition list. */
	if (rows.result->expectedDesc == NULL)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("a column definition list is required"),
						errhint("Call the function in FROM, followed by "
								"AS t(name text, ...).")));
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC | MAT_SRF_BLESS);
	rows.columns = rows.result->setDesc;
	rows.context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache result row", ALLOCSET_DEFAULT_SIZES);
	return rows;
}

void
rows_add(Rows *rows, Datum *values, bool *nulls)
{
	tuplestore_putvalues(rows->result->setResult, rows->columns, values,
						 nulls != NULL ? nulls : no_nulls);
	MemoryContextReset(rows->context);
}

Datum
rows_single(FunctionCallInfo fcinfo, Datum *values, bool *nulls)
{
	TupleDesc columns;

	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values,
											 nulls != NULL ? nulls : no_nulls));
}
