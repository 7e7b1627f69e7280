/*
 * cache_functions.c
 *	  The SQL functions behind the cache's views, and for application objects.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "base/settings.h"
#include "convert/convert.h"
#include "graph/object.h"
#include "graph/report.h"
#include "store/access.h"

PG_FUNCTION_INFO_V1(onto_cache_entries);
PG_FUNCTION_INFO_V1(onto_cache_patterns);
PG_FUNCTION_INFO_V1(onto_cache_counters);
PG_FUNCTION_INFO_V1(onto_cache_patches);
PG_FUNCTION_INFO_V1(onto_cache_memory);
PG_FUNCTION_INFO_V1(onto_cache_reset);
PG_FUNCTION_INFO_V1(onto_cache_start);
PG_FUNCTION_INFO_V1(onto_cache_stop);

static const char *const kind_names[ENTRY_NOTE] = {
	[ENTRY_QUERY] = "query",	 [ENTRY_SUBQUERY] = "subquery",
	[ENTRY_CONCEPT] = "concept", [ENTRY_COLUMN] = "column",
	[ENTRY_ENTITY] = "entity",	 [ENTRY_OBJECT] = "object",
};

/* As for the texts in pg_stat_activity. */
static bool
may_see_key(const EntryReport *entry)
{
	return has_privs_of_role(GetUserId(), entry->role) ||
		   has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS);
}

static List *
report_entries(GraphReader *reader, bool with_patterns)
{
	CacheView view;

	return graph_cache_view(reader, &view)
			   ? cache_report_entries(&view, with_patterns)
			   : NIL;
}

static void
add_entry(Rows *rows, const EntryReport *entry)
{
	Slice key =
		may_see_key(entry) ? entry->key : SLICE("<insufficient privilege>");
	MemoryContext caller = MemoryContextSwitchTo(rows->context);
	Datum values[] = {Int64GetDatum(entry->qid),
					  CStringGetTextDatum(kind_names[entry->kind]),
					  PointerGetDatum(convert_to_text(key)),
					  BoolGetDatum(entry->valid),
					  Int64GetDatum(entry->rows),
					  Int64GetDatum(entry->bytes),
					  Int64GetDatum(entry->hit_count),
					  Int64GetDatum(entry->inv_count),
					  Float8GetDatum(entry->cost / 1000),
					  ObjectIdGetDatum(entry->role)};

	MemoryContextSwitchTo(caller);
	rows_add(rows, values, NULL);
}

Datum
onto_cache_entries(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	GraphReader *reader = graph_open();
	List *entries = report_entries(reader, false);
	ListCell *cell;

	foreach (cell, entries)
	{
		CHECK_FOR_INTERRUPTS();
		add_entry(&rows, lfirst(cell));
	}
	graph_close(reader);
	return (Datum) 0;
}

static const char *
describe_graphs(const Pattern *pattern)
{
	if (!(pattern->bound & QUAD_BIT(QUAD_GRAPH)))
		return pattern->named_only ? "named" : "all";
	return pattern->value[QUAD_GRAPH] == DEFAULT_GRAPH ? "default" : "one";
}

static void
add_pattern(Rows *rows, GraphReader *reader, int64 qid,
			const PatternReport *report)
{
	MemoryContext caller = MemoryContextSwitchTo(rows->context);
	Datum values[3 + QUAD_WIDTH] = {
		Int64GetDatum(qid), Int64GetDatum(report->tid),
		CStringGetTextDatum(describe_graphs(&report->pattern))};
	bool nulls[lengthof(values)] = {false};
	const Term *terms[QUAD_WIDTH];

	graph_pattern_terms(reader, report, terms);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		nulls[3 + i] = terms[i] == NULL;
		if (terms[i] != NULL)
			values[3 + i] = term_to_datum(terms[i]);
	}
	MemoryContextSwitchTo(caller);
	rows_add(rows, values, nulls);
}

/* Patterns give away a query's constants, so they are as private as its key. */
Datum
onto_cache_patterns(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	GraphReader *reader = graph_open();
	List *entries = report_entries(reader, true);
	ListCell *cell;

	foreach (cell, entries)
	{
		const EntryReport *entry = lfirst(cell);
		ListCell *pattern;

		if (!may_see_key(entry))
			continue;
		foreach (pattern, entry->patterns)
		{
			CHECK_FOR_INTERRUPTS();
			add_pattern(&rows, reader, entry->qid, lfirst(pattern));
		}
	}
	graph_close(reader);
	return (Datum) 0;
}

/* The counters are of all graphs. */
static CacheReport
current_report(void)
{
	GraphReader *reader = graph_open();
	CacheReport report = {0};
	CacheView view;

	access_require(ACL_SELECT);
	if (graph_cache_view(reader, &view))
		cache_report(&view, &report);
	graph_close(reader);
	return report;
}

Datum
onto_cache_counters(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	CacheReport report = current_report();

	for (int kind = 0; kind < ENTRY_NOTE; kind++)
	{
		const KindReport *totals = &report.kinds[kind];
		Datum values[] = {CStringGetTextDatum(kind_names[kind]),
						  Int64GetDatum(totals->hits),
						  Int64GetDatum(totals->misses),
						  Int64GetDatum(totals->invalidations),
						  Int64GetDatum(totals->evictions),
						  Int64GetDatum(totals->entries),
						  Int64GetDatum(totals->bytes)};

		rows_add(&rows, values, NULL);
	}
	return (Datum) 0;
}

Datum
onto_cache_patches(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	CacheReport report = current_report();

	for (int kind = 0; kind < ENTRY_NOTE; kind++)
	{
		Datum values[] = {CStringGetTextDatum(kind_names[kind]),
						  Int64GetDatum(report.kinds[kind].patches)};

		rows_add(&rows, values, NULL);
	}
	return (Datum) 0;
}

Datum
onto_cache_memory(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	CacheReport report = current_report();
	Datum values[] = {Int64GetDatum((int64) setting_cache_size),
					  Int64GetDatum(report.bytes_used),
					  Int64GetDatum(report.index_bytes),
					  Int64GetDatum(report.kinds[ENTRY_NOTE].bytes),
					  Int64GetDatum(report.retired_bytes)};

	rows_add(&rows, values, NULL);
	return (Datum) 0;
}

Datum
onto_cache_reset(PG_FUNCTION_ARGS)
{
	GraphReader *reader = graph_open();
	CacheView view;

	if (graph_cache_view(reader, &view))
		cache_reset(&view);
	graph_close(reader);
	PG_RETURN_VOID();
}

Datum
onto_cache_start(PG_FUNCTION_ARGS)
{
	Slice value;

	if (!object_start(GETARG_SLICE(0), &value))
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text_with_len(value.data, value.length));
}

/* A null value gives the object up. */
Datum
onto_cache_stop(PG_FUNCTION_ARGS)
{
	Slice value;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	if (!PG_ARGISNULL(1))
		value = GETARG_SLICE(1);
	PG_RETURN_BOOL(
		object_stop(GETARG_SLICE(0), PG_ARGISNULL(1) ? NULL : &value));
}
