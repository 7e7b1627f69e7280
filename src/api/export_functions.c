/*
 * export_functions.c
 *	  The store as a document: its lines as rows, or sent as it is written.
 *
 * The rows go to a tuplestore, which spills to disk beyond work_mem.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "api/call/arguments.h"
#include "api/call/delivery.h"
#include "io/write/printer.h"
#include "store/dump.h"
#include "store/prefixes.h"

PG_FUNCTION_INFO_V1(onto_export);
PG_FUNCTION_INFO_V1(onto_send_export);

typedef struct Export
{
	ReturnSetInfo *result; /* it goes to one of these two */
	Delivery *delivery;
	StringInfo pending; /* output that has not gone there yet */
	Printer *printer;
	StringInfoData graph; /* the printer's, in N-Triples syntax */
} Export;

static Format
export_format(const char *name)
{
	Format format = name != NULL ? format_by_name(name) : FORMAT_NQUADS;

	if (!format_is_turtle_kin(format) && format != FORMAT_RDFXML &&
		format != FORMAT_JSONLD)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("cannot export in the format \"%s\"", name),
			 errhint("The formats are nquads, trig, jsonld, ntriples, turtle "
					 "and rdfxml.")));
	return format;
}

static void
return_whole_lines(Export *export)
{
	StringInfo pending = export->pending;
	const char *line = pending->data;

	for (const char *end; (end = strchr(line, '\n')) != NULL; line = end + 1)
	{
		Datum value =
			PointerGetDatum(cstring_to_text_with_len(line, (int) (end - line)));
		bool isnull = false;

		tuplestore_putvalues(export->result->setResult, export->result->setDesc,
							 &value, &isnull);
	}
	pending->len -= (int) (line - pending->data);
	memmove(pending->data, line, pending->len + 1);
}

static void
print_item(Export *export, const DumpItem *item)
{
	StringInfoData graph;

	initStringInfo(&graph);
	if (item->graph != NULL)
		term_append_ntriples(&graph, item->graph);
	if (strcmp(graph.data, export->graph.data) != 0)
	{
		export->printer->set_graph(export->printer, item->graph);
		resetStringInfo(&export->graph);
		slice_append(&export->graph, slice_from_buffer(&graph));
	}
	if (item->subject != NULL)
		export->printer->add(export->printer, item->subject, item->predicate,
							 item->object);
}

static void
hand_over(void *argument)
{
	Export *export = argument;

	if (export->delivery != NULL)
		delivery_drain(export->delivery);
	else
		return_whole_lines(export);
}

/* One who asks for the whole store must not get a part without a word. */
static void
refuse_named_graph(const DumpItem *item)
{
	if (item->graph != NULL && item->subject != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("RDF/XML cannot express the named graph %s",
						term_describe(item->graph)),
				 errhint("Name one graph to export, or use the format nquads, "
						 "trig or jsonld. A CONSTRUCT query can give the "
						 "default graph as RDF/XML.")));
}

static void
print_store(Export *export, Format format, const Term *graph)
{
	bool is_whole =
		graph == NULL && format != FORMAT_NTRIPLES && format != FORMAT_TURTLE;
	Dump *dump = dump_begin(is_whole, graph);
	MemoryContext item_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache export", ALLOCSET_DEFAULT_SIZES);
	DumpItem item;

	initStringInfo(&export->graph);
	export->printer = printer_begin(export->pending, format, prefixes_list());
	while (dump_next(dump, &item))
	{
		MemoryContext caller = MemoryContextSwitchTo(item_context);

		CHECK_FOR_INTERRUPTS();
		if (is_whole && format == FORMAT_RDFXML)
			refuse_named_graph(&item);
		print_item(export, &item);
		hand_over(export);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(item_context);
	}
	dump_end(dump);
	export->printer->finish(export->printer, hand_over, export);
	hand_over(export);
	MemoryContextDelete(item_context);
}

Datum
onto_export(PG_FUNCTION_ARGS)
{
	Format format = export_format(string_argument(fcinfo, 0));
	const Term *graph = iri_argument(fcinfo, 1, "graph");
	Export export = {.result = (ReturnSetInfo *) fcinfo->resultinfo,
					 .pending = makeStringInfo()};

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	print_store(&export, format, graph);
	return (Datum) 0;
}

Datum
onto_send_export(PG_FUNCTION_ARGS)
{
	const char *name = string_argument(fcinfo, 1);
	Format format = export_format(name);
	Delivery delivery;
	Export export = {.delivery = &delivery, .pending = &delivery.document};

	delivery_begin(&delivery, NULL, SLICE(""), name != NULL ? name : "nquads",
				   string_argument(fcinfo, 2));
	print_store(&export, format, iri_argument(fcinfo, 0, "graph"));
	delivery_end(&delivery);
	PG_RETURN_VOID();
}
