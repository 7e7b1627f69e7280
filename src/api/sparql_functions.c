/*
 * sparql_functions.c
 *	  The SQL functions for SPARQL.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "api/call/answer_document.h"
#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "view/column_map.h"
#include "view/json_bindings.h"
#include "convert/convert.h"
#include "sparql/canon/canonical.h"
#include "sparql/parse/parse.h"
#include "sparql/plan/execution.h"
#include "sparql/plan/pitfalls.h"
#include "sparql/update/update.h"

PG_FUNCTION_INFO_V1(onto_sparql);
PG_FUNCTION_INFO_V1(onto_sparql_table);
PG_FUNCTION_INFO_V1(onto_sparql_text);
PG_FUNCTION_INFO_V1(onto_ask);
PG_FUNCTION_INFO_V1(onto_construct);
PG_FUNCTION_INFO_V1(onto_update);
PG_FUNCTION_INFO_V1(onto_explain);
PG_FUNCTION_INFO_V1(onto_canonical);

/* The bindings always come last. */
static List *
bindings_argument(FunctionCallInfo fcinfo)
{
	int last = PG_NARGS() - 1;

	return PG_ARGISNULL(last) ? NIL
							  : json_bindings_read(PG_GETARG_JSONB_P(last));
}

static Answer *
open_form(FunctionCallInfo fcinfo, QueryForm wanted)
{
	Answer *answer =
		answer_open(GETARG_SLICE(0), bindings_argument(fcinfo), false);

	shape_require_form(answer_shape(answer), wanted);
	return answer;
}

Datum
onto_sparql(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	const Term *const *row;
	Answer *answer;
	ObjectMap *map;

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	answer = open_form(fcinfo, QUERY_SELECT);
	map = object_map_create(answer_shape(answer));
	while ((row = answer_next(answer)) != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(rows.context);
		Datum object = object_map_apply(map, row);

		MemoryContextSwitchTo(caller);
		rows_add(&rows, &object, NULL);
	}
	answer_close(answer);
	return (Datum) 0;
}

static void
return_columns(Rows *rows, Answer *answer, const AnswerShape *shape)
{
	ColumnMap *map = column_map_create(shape, rows->columns);
	Datum *values = palloc(rows->columns->natts * sizeof(Datum));
	bool *nulls = palloc(rows->columns->natts * sizeof(bool));
	const Term *const *row;

	while ((row = answer_next(answer)) != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(rows->context);

		column_map_apply(map, row, values, nulls);
		MemoryContextSwitchTo(caller);
		rows_add(rows, values, nulls);
	}
	answer_close(answer);
}

Datum
onto_sparql_table(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);

	if (!PG_ARGISNULL(0))
	{
		Answer *answer = open_form(fcinfo, QUERY_SELECT);

		return_columns(&rows, answer, answer_shape(answer));
	}
	return (Datum) 0;
}

Datum
onto_construct(PG_FUNCTION_ARGS)
{
	static const char *names[] = {"subject", "predicate", "object"};
	static const AnswerShape triple = {QUERY_CONSTRUCT, lengthof(names), names};
	Rows rows = rows_begin(fcinfo);

	if (!PG_ARGISNULL(0))
		return_columns(&rows, open_form(fcinfo, QUERY_CONSTRUCT), &triple);
	return (Datum) 0;
}

Datum
onto_ask(PG_FUNCTION_ARGS)
{
	Answer *answer;
	bool holds;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	answer = open_form(fcinfo, QUERY_ASK);
	holds = answer_has_rows(answer);
	answer_close(answer);
	PG_RETURN_BOOL(holds);
}

Datum
onto_sparql_text(PG_FUNCTION_ARGS)
{
	const char *format = string_argument(fcinfo, 1);
	StringInfoData document;
	Answer *answer;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	answer = answer_open(GETARG_SLICE(0), bindings_argument(fcinfo), false);
	initStringInfo(&document);
	answer_write(answer, format, &document);
	answer_close(answer);
	PG_RETURN_TEXT_P(convert_to_text(slice_from_buffer(&document)));
}

Datum
onto_update(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	PG_RETURN_INT64(sparql_update(GETARG_SLICE(0), bindings_argument(fcinfo)));
}

static void
return_lines(Rows *rows, List *lines)
{
	ListCell *cell;

	foreach (cell, lines)
	{
		Datum line = CStringGetTextDatum(lfirst(cell));

		rows_add(rows, &line, NULL);
	}
}

Datum
onto_explain(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	if (!PG_ARGISNULL(1) && PG_GETARG_BOOL(1))
	{
		Answer *answer =
			answer_open(GETARG_SLICE(0), bindings_argument(fcinfo), true);

		return_lines(&rows, answer_explain(answer));
		answer_close(answer);
	}
	else
	{
		GraphReader *reader = graph_open();
		SparqlQuery *query = sparql_parse_query(reader, GETARG_SLICE(0),
												bindings_argument(fcinfo));
		Execution *execution = execution_begin(reader, query, false);

		pitfalls_report(pitfalls_of_query(query));
		return_lines(&rows, execution_explain(execution));
		execution_end(execution);
		graph_close(reader);
	}
	return (Datum) 0;
}

Datum
onto_canonical(PG_FUNCTION_ARGS)
{
	GraphReader *reader;
	SparqlQuery *query;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	reader = graph_open();
	query =
		sparql_parse_query(reader, GETARG_SLICE(0), bindings_argument(fcinfo));
	graph_close(reader);
	PG_RETURN_TEXT_P(convert_to_text(canonical_query(query).key));
}
