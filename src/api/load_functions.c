/*
 * load_functions.c
 *	  onto.load, onto.load_file and onto.load_stdin.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/jsonb.h"

#include "api/call/arguments.h"
#include "io/load.h"

/* Each takes the document, or what names it, and then these. */
enum
{
	ARGUMENT_FORMAT = 1,
	ARGUMENT_GRAPH,
	ARGUMENT_BASE,
	ARGUMENT_ON_ERROR,
	ARGUMENT_LIST_IMPORTS /* of load_stdin */
};

PG_FUNCTION_INFO_V1(onto_load_text);
PG_FUNCTION_INFO_V1(onto_load_bytea);
PG_FUNCTION_INFO_V1(onto_load_jsonb);
PG_FUNCTION_INFO_V1(onto_load_file);
PG_FUNCTION_INFO_V1(onto_load_stdin);

static OnError
on_error_by_name(const char *name)
{
	if (name == NULL || pg_strcasecmp(name, "stop") == 0)
		return ON_ERROR_STOP;
	if (pg_strcasecmp(name, "skip") == 0)
		return ON_ERROR_SKIP;
	if (pg_strcasecmp(name, "keep") != 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("unknown value \"%s\" for on_error", name),
						errhint("The values are stop, skip and keep.")));
	return ON_ERROR_KEEP;
}

static LoadOptions
options_of(FunctionCallInfo fcinfo)
{
	const Term *base = iri_argument(fcinfo, ARGUMENT_BASE, "base");

	return (LoadOptions){
		.format = string_argument(fcinfo, ARGUMENT_FORMAT),
		.graph = iri_argument(fcinfo, ARGUMENT_GRAPH, "graph"),
		.base = base != NULL ? slice_copy(base->text).data : NULL,
		.on_error =
			on_error_by_name(string_argument(fcinfo, ARGUMENT_ON_ERROR))};
}

static Datum
load_value(FunctionCallInfo fcinfo, int64 (*load)(Slice, const LoadOptions *))
{
	LoadOptions options = options_of(fcinfo);

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	PG_RETURN_INT64(
		load(slice_from_varlena(PG_GETARG_VARLENA_PP(0)), &options));
}

Datum
onto_load_text(PG_FUNCTION_ARGS)
{
	return load_value(fcinfo, load_text);
}

Datum
onto_load_bytea(PG_FUNCTION_ARGS)
{
	return load_value(fcinfo, load_bytes);
}

/* Laid out as jsonb_pretty() does, so that a place in it can be found. */
Datum
onto_load_jsonb(PG_FUNCTION_ARGS)
{
	LoadOptions options = options_of(fcinfo);
	StringInfoData text;
	Jsonb *content;
	int64 added;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	content = PG_GETARG_JSONB_P(0);
	initStringInfo(&text);
	JsonbToCStringIndent(&text, &content->root, (int) VARSIZE(content));
	if (options.format == NULL)
		options.format = "jsonld";
	added = load_text(slice_from_buffer(&text), &options);
	pfree(text.data);
	PG_RETURN_INT64(added);
}

Datum
onto_load_file(PG_FUNCTION_ARGS)
{
	LoadOptions options = options_of(fcinfo);

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	PG_RETURN_INT64(load_server_file(string_argument(fcinfo, 0), &options));
}

Datum
onto_load_stdin(PG_FUNCTION_ARGS)
{
	LoadOptions options = options_of(fcinfo);
	const Term *url = iri_argument(fcinfo, 0, "url");
	long long added;

	options.file_url = url != NULL ? slice_copy(url->text).data : NULL;
	options.lists_imports = !PG_ARGISNULL(ARGUMENT_LIST_IMPORTS) &&
							PG_GETARG_BOOL(ARGUMENT_LIST_IMPORTS);
	added = load_from_client(&options);

	/* Clients take no row after a copy.  The program reads the number here. */
	ereport(INFO, (errmsg_plural("%lld quad added", "%lld quads added", added,
								 added)));
	PG_RETURN_VOID();
}
