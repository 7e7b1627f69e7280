/*
 * view_functions.c
 *	  The SQL functions that make, read and list views.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "api/call/returned_rows.h"
#include "view/definition.h"
#include "view/source.h"

PG_FUNCTION_INFO_V1(onto_create_view);
PG_FUNCTION_INFO_V1(onto_create_concept_view);
PG_FUNCTION_INFO_V1(onto_view_rows);
PG_FUNCTION_INFO_V1(onto_view_definition);

static char *
required_text(FunctionCallInfo fcinfo, int number, const char *what)
{
	if (PG_ARGISNULL(number))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("the %s of a view must not be null", what)));
	return text_to_cstring(PG_GETARG_TEXT_PP(number));
}

static bool
replaces(FunctionCallInfo fcinfo)
{
	int last = PG_NARGS() - 1;

	return !PG_ARGISNULL(last) && PG_GETARG_BOOL(last);
}

Datum
onto_create_view(PG_FUNCTION_ARGS)
{
	char *name = required_text(fcinfo, 0, "name");

	view_create_for_query(
		name, required_text(fcinfo, 1, "query"),
		PG_ARGISNULL(2) ? NULL : text_to_cstring(PG_GETARG_TEXT_PP(2)),
		replaces(fcinfo));
	PG_RETURN_VOID();
}

Datum
onto_create_concept_view(PG_FUNCTION_ARGS)
{
	char *name = required_text(fcinfo, 0, "name");

	view_create_for_concept(name, required_text(fcinfo, 1, "expression"),
							replaces(fcinfo));
	PG_RETURN_VOID();
}

/* What a view runs where the custom scan does not. */
Datum
onto_view_rows(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	Request *request = request_create(FUNCTION_VIEW_ROWS,
									  fcinfo->flinfo->fn_expr, fcinfo->args);
	SourceLayout layout = {rows.columns};
	Datum *values = palloc(rows.columns->natts * sizeof(Datum));
	bool *nulls = palloc(rows.columns->natts * sizeof(bool));
	MemoryContext caller;
	Source *source;

	if (request == NULL)
		return (Datum) 0;
	for (int i = 0; i < rows.columns->natts; i++)
		layout.used = lappend_int(layout.used, i);
	source = source_create(request, &layout, NULL);
	source_begin(source, NIL, false);
	caller = MemoryContextSwitchTo(rows.context);
	while (source->next(source, values, nulls))
		rows_add(&rows, values, nulls);
	MemoryContextSwitchTo(caller);
	source->close(source);
	return (Datum) 0;
}

/* From the rule's text rather than from the view, which needs no lock. */
Datum
onto_view_definition(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	List *actions = stringToNode(text_to_cstring(PG_GETARG_TEXT_PP(0)));
	FuncExpr *call = actions != NIL ? view_find_call(actions) : NULL;
	Datum values[VIEW_AS_OWNER];
	char *kind;

	if (call == NULL)
		return (Datum) 0;
	for (int i = 0; i < VIEW_AS_OWNER; i++)
	{
		const Const *argument = list_nth(call->args, i);

		if (!IsA(argument, Const) || argument->constisnull)
			return (Datum) 0;
		values[i] = argument->constvalue;
	}
	kind = TextDatumGetCString(values[VIEW_KIND]);
	kind[strcspn(kind, " ")] = '\0';
	values[VIEW_KIND] = CStringGetTextDatum(kind);
	rows_add(&rows, values, NULL);
	return (Datum) 0;
}
