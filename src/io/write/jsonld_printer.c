/*
 * jsonld_printer.c
 *	  Writes JSON-LD in expanded form, as Serialize RDF as JSON-LD gives it
 *	  (JSON-LD 1.1 Processing Algorithms and API, 8.4).
 *
 * That has one object for each node, which also holds the graph of that name,
 * and lists in place of their cells.  So nothing can be written before the last
 * quad is known.  They wait in a sort, which spills to disk beyond work_mem.
 */
#include "postgres.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "io/jsonld/json_canonical.h"
#include "io/write/list_finder.h"
#include "io/write/printer.h"
#include "io/write/terse.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"

#define TYPE_KEY SLICE("@type")
#define INDENT 2

/*
 * The terms of a sorted row, which are the steps of the path to a value.  Nulls
 * come first.  A row with only an outer node stands for a named graph.
 */
enum
{
	ROW_OUTER_NODE, /* a graph's name, or a subject in the default graph */
	ROW_INNER_NODE, /* a subject in that graph */
	ROW_KEY,		/* a predicate, or TYPE_KEY */
	ROW_VALUE,
	ROW_WIDTH
};

/* Of the graph that has the name of the outer node. */
typedef enum GraphState
{
	GRAPH_IS_ABSENT,
	GRAPH_IS_DUE,
	GRAPH_IS_OPEN
} GraphState;

typedef struct JsonLdPrinter
{
	Printer methods;
	StringInfo output;
	MemoryContext memory;
	MemoryContext row_memory; /* for "graph", and later for each row */
	Tuplesortstate *sorted;
	TupleTableSlot *incoming;
	TupleTableSlot *outgoing;
	ListFinder *lists;
	const Term *graph;

	/* While it writes. */
	void (*drain)(void *argument);
	void *drain_argument;
	StringInfoData open[ROW_VALUE]; /* each as written; empty if it is closed */
	GraphState graph_state;
	int depth;
	bool is_first; /* nothing is in the innermost brackets yet */
	int64 list_types_omitted;
} JsonLdPrinter;

typedef struct LiteralGuard
{
	JsonGuard guard;
	const Term *literal;
} LiteralGuard;

static void
refuse(const char *what, const Term *term, const char *reason)
{
	ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("JSON-LD cannot express the %s %s", what,
						   term_describe(term)),
					errdetail("%s", reason),
					errhint("Use a format such as ntriples or nquads.")));
}

static void
sort_row(JsonLdPrinter *printer, const Term *const *row)
{
	ExecClearTuple(printer->incoming);
	for (int i = 0; i < ROW_WIDTH; i++)
	{
		printer->incoming->tts_isnull[i] = row[i] == NULL;
		printer->incoming->tts_values[i] =
			row[i] != NULL ? term_to_datum(row[i]) : (Datum) 0;
	}
	tuplesort_puttupleslot(printer->sorted,
						   ExecStoreVirtualTuple(printer->incoming));
}

static void
set_graph(Printer *methods, const Term *graph)
{
	JsonLdPrinter *printer = (JsonLdPrinter *) methods;
	MemoryContext caller;

	printer->graph = NULL;
	if (graph == NULL)
		return;
	MemoryContextReset(printer->row_memory);
	caller = MemoryContextSwitchTo(printer->row_memory);
	printer->graph = term_boxed(term_copy(graph));
	MemoryContextSwitchTo(caller);
	sort_row(printer, (const Term *[ROW_WIDTH]){graph});
}

static void
add(Printer *methods, const Term *subject, const Term *predicate,
	const Term *object)
{
	JsonLdPrinter *printer = (JsonLdPrinter *) methods;
	const Term *graph = printer->graph;
	Term key = *predicate;

	if (!iri_is_absolute(predicate->text))
		refuse("predicate", predicate, "A key must be an absolute IRI.");
	if (object->kind != TERM_LITERAL &&
		slice_equal(predicate->text, SLICE(RDF_NS "type")))
		key.text = TYPE_KEY;
	list_finder_suspect(printer->lists, subject, predicate);
	sort_row(printer,
			 (const Term *[]){graph != NULL ? graph : subject,
							  graph != NULL ? subject : NULL, &key, object});
}

/* Leaves a memory context current that lasts until the next call. */
static bool
next_row(JsonLdPrinter *printer, const Term **row)
{
	CHECK_FOR_INTERRUPTS();
	MemoryContextSwitchTo(printer->row_memory);
	MemoryContextReset(printer->row_memory);
	if (!tuplesort_gettupleslot(printer->sorted, true, false, printer->outgoing,
								NULL))
		return false;
	for (int i = 0; i < ROW_WIDTH; i++)
	{
		bool isnull;
		Datum value = slot_getattr(printer->outgoing, i + 1, &isnull);

		row[i] = isnull ? NULL : term_boxed(term_from_datum(value));
	}
	return true;
}

static bool
is_type_row(const Term *const *row)
{
	return slice_equal(row[ROW_KEY]->text, TYPE_KEY);
}

static const Term *
subject_of(const Term *const *row)
{
	return row[row[ROW_INNER_NODE] != NULL ? ROW_INNER_NODE : ROW_OUTER_NODE];
}

static void
find_lists(JsonLdPrinter *printer)
{
	Term type = term_iri(SLICE(RDF_NS "type"));
	const Term *row[ROW_WIDTH];

	while (next_row(printer, row))
	{
		if (row[ROW_KEY] == NULL)
			list_finder_observe(printer->lists, row[ROW_OUTER_NODE], NULL, NULL,
								NULL);
		else
			list_finder_observe(
				printer->lists,
				row[ROW_INNER_NODE] != NULL ? row[ROW_OUTER_NODE] : NULL,
				subject_of(row), is_type_row(row) ? &type : row[ROW_KEY],
				row[ROW_VALUE]);
	}
	list_finder_conclude(printer->lists);
	tuplesort_rescan(printer->sorted);
}

/* Starts the line of an item or a member. */
static void
start_line(JsonLdPrinter *printer)
{
	appendStringInfoString(printer->output, printer->is_first ? "\n" : ",\n");
	printer->drain(printer->drain_argument);
	appendStringInfoSpaces(printer->output, INDENT * printer->depth);
	printer->is_first = false;
}

static void
open_brackets(JsonLdPrinter *printer, const char *opening)
{
	appendStringInfoString(printer->output, opening);
	printer->depth++;
	printer->is_first = true;
}

static void
close_brackets(JsonLdPrinter *printer, const char *closing)
{
	printer->depth--;
	if (!printer->is_first)
	{
		printer->is_first = true;
		start_line(printer);
	}
	appendStringInfoString(printer->output, closing);
	printer->is_first = false;
}

/* Only an IRI that a lenient load has kept can look like something else. */
static void
append_name(StringInfo output, const Term *term)
{
	if (term->kind == TERM_BLANK)
		appendStringInfo(output, "\"_:%.*s\"",
						 SLICE_ARGS(terse_blank_label(term->text)));
	else if (slice_starts_with(term->text, SLICE("@")) ||
			 slice_starts_with(term->text, SLICE("_:")))
		refuse("IRI", term, "It would be read as a keyword or a blank node.");
	else
		term_append_quoted(output, term->text);
}

static void
refuse_literal(JsonGuard *guard, int sqlstate, const char *message,
			   const char *hint)
{
	refuse("invalid JSON literal", ((LiteralGuard *) guard)->literal,
		   psprintf("In its text, %s.", message));
}

/* Any other spelling would be read back as this one, which is another term. */
static bool
is_canonical_json(const Term *literal)
{
	LiteralGuard owner = {{refuse_literal, CurrentMemoryContext}, literal};
	JsonText text = json_text_of(&owner.guard, literal->text);
	Slice canonical;

	return json_canonical(json_parse(&text), &canonical) &&
		   slice_equal(canonical, literal->text);
}

static void
write_literal(StringInfo output, const Term *literal)
{
	Term datatype = term_iri(term_datatype_iri(literal));

	slice_append(output, SLICE("{\"@value\": "));
	if (slice_equal(datatype.text, SLICE(RDF_NS "JSON")) &&
		is_canonical_json(literal))
	{
		slice_append(output, literal->text);
		slice_append(output, SLICE(", \"@type\": \"@json\"}"));
		return;
	}
	term_append_quoted(output, literal->text);
	if (literal->datatype == DATATYPE_LANG_STRING)
	{
		slice_append(output, SLICE(", \"@language\": "));
		term_append_quoted(output, literal->qualifier);
	}
	else if (literal->datatype != DATATYPE_STRING)
	{
		slice_append(output, SLICE(", \"@type\": "));
		append_name(output, &datatype);
	}
	slice_append(output, SLICE("}"));
}

static void
write_value(JsonLdPrinter *printer, const Term *value)
{
	const FoundCell *cell = list_finder_cell(printer->lists, value);

	CHECK_FOR_INTERRUPTS();
	start_line(printer);
	if (value->kind == TERM_LITERAL)
		write_literal(printer->output, value);
	else if (cell != NULL || (value->kind == TERM_IRI &&
							  slice_equal(value->text, SLICE(RDF_NS "nil"))))
	{
		open_brackets(printer, "{\"@list\": [");
		for (; cell != NULL; cell = found_cell_next(cell))
			write_value(printer, found_cell_item(cell));
		close_brackets(printer, "]}");
	}
	else
	{
		slice_append(printer->output, SLICE("{\"@id\": "));
		append_name(printer->output, value);
		slice_append(printer->output, SLICE("}"));
	}
}

static void
close_step(JsonLdPrinter *printer, int step)
{
	if (printer->open[step].len > 0)
		close_brackets(printer, step == ROW_KEY ? "]" : "}");
	resetStringInfo(&printer->open[step]);
}

/* A graph's nodes come after the keys of the node that has its name. */
static void
open_graph_if_due(JsonLdPrinter *printer)
{
	if (printer->graph_state != GRAPH_IS_DUE)
		return;
	start_line(printer);
	open_brackets(printer, "\"@graph\": [");
	printer->graph_state = GRAPH_IS_OPEN;
}

/* Closes that step of the path, and those within it. */
static void
close_from(JsonLdPrinter *printer, int step)
{
	close_step(printer, ROW_KEY);
	if (step == ROW_KEY)
		return;
	close_step(printer, ROW_INNER_NODE);
	open_graph_if_due(printer);
	if (step == ROW_INNER_NODE)
		return;
	if (printer->graph_state == GRAPH_IS_OPEN)
		close_brackets(printer, "]");
	printer->graph_state = GRAPH_IS_ABSENT;
	close_step(printer, ROW_OUTER_NODE);
}

/* Opens the node or the key, unless it is the one that is open. */
static void
enter(JsonLdPrinter *printer, int step, const Term *term)
{
	StringInfoData name;

	initStringInfo(&name);
	if (step == ROW_KEY)
		term_append_quoted(&name, term->text);
	else
		append_name(&name, term);
	if (strcmp(name.data, printer->open[step].data) == 0)
		return;
	close_from(printer, step);
	slice_append(&printer->open[step], slice_from_buffer(&name));
	start_line(printer);
	if (step != ROW_KEY)
	{
		open_brackets(printer, "{");
		start_line(printer);
		slice_append(printer->output, SLICE("\"@id\": "));
	}
	slice_append(printer->output, slice_from_buffer(&name));
	if (step == ROW_KEY)
		open_brackets(printer, ": [");
}

static void
write_row(JsonLdPrinter *printer, const Term *const *row)
{
	if (row[ROW_KEY] != NULL &&
		list_finder_cell(printer->lists, subject_of(row)) != NULL)
	{
		printer->list_types_omitted += is_type_row(row);
		return;
	}
	enter(printer, ROW_OUTER_NODE, row[ROW_OUTER_NODE]);
	if (row[ROW_KEY] == NULL)
	{
		printer->graph_state = GRAPH_IS_DUE;
		return;
	}
	if (row[ROW_INNER_NODE] != NULL)
		enter(printer, ROW_INNER_NODE, row[ROW_INNER_NODE]);
	enter(printer, ROW_KEY, row[ROW_KEY]);
	if (is_type_row(row))
	{
		start_line(printer);
		append_name(printer->output, row[ROW_VALUE]);
	}
	else
		write_value(printer, row[ROW_VALUE]);
}

static void
finish(Printer *methods, void (*drain)(void *argument), void *argument)
{
	JsonLdPrinter *printer = (JsonLdPrinter *) methods;
	MemoryContext caller = CurrentMemoryContext;
	const Term *row[ROW_WIDTH];

	printer->drain = drain;
	printer->drain_argument = argument;
	tuplesort_performsort(printer->sorted);
	if (list_finder_has_suspects(printer->lists))
		find_lists(printer);
	open_brackets(printer, "[");
	while (next_row(printer, row))
		write_row(printer, row);
	close_from(printer, ROW_OUTER_NODE);
	close_brackets(printer, "]\n");
	if (printer->list_types_omitted > 0)
		ereport(NOTICE,
				(errmsg("left out the type rdf:List of %lld list %s",
						(long long) printer->list_types_omitted,
						printer->list_types_omitted == 1 ? "cell" : "cells"),
				 errdetail("JSON-LD writes a list without its cells."),
				 errhint("The other formats keep these triples.")));
	MemoryContextSwitchTo(caller);
	tuplesort_end(printer->sorted);
	MemoryContextDelete(printer->memory);
}

/* A packed term sorts as a bytea: by its kind, and then by its text. */
static void
begin_sort(JsonLdPrinter *printer)
{
	TupleDesc columns = CreateTemplateTupleDesc(ROW_WIDTH);
	AttrNumber keys[ROW_WIDTH];
	Oid operators[ROW_WIDTH];
	Oid collations[ROW_WIDTH] = {InvalidOid};
	bool nulls_first[ROW_WIDTH];

	for (int i = 0; i < ROW_WIDTH; i++)
	{
		keys[i] = (AttrNumber) (i + 1);
		operators[i] = ByteaLessOperator;
		nulls_first[i] = true;
		TupleDescInitEntry(columns, keys[i], NULL, BYTEAOID, -1, 0);
	}
	printer->sorted = tuplesort_begin_heap(columns, ROW_WIDTH, keys, operators,
										   collations, nulls_first, work_mem,
										   NULL, TUPLESORT_RANDOMACCESS);
	printer->incoming = MakeSingleTupleTableSlot(columns, &TTSOpsVirtual);
	printer->outgoing = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
}

Printer *
jsonld_printer_begin(StringInfo output)
{
	MemoryContext memory = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache JSON-LD", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	JsonLdPrinter *printer = palloc0(sizeof(JsonLdPrinter));

	printer->methods = (Printer){set_graph, add, finish};
	printer->output = output;
	printer->memory = memory;
	printer->row_memory = AllocSetContextCreate(memory, "ontocache written row",
												ALLOCSET_DEFAULT_SIZES);
	printer->lists = list_finder_create();
	for (int step = 0; step < ROW_VALUE; step++)
		initStringInfo(&printer->open[step]);
	begin_sort(printer);
	MemoryContextSwitchTo(caller);
	return &printer->methods;
}
