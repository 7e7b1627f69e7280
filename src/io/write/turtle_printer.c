/*
 * turtle_printer.c
 *	  Writes N-Triples, N-Quads, Turtle and TriG.
 */
#include "postgres.h"

#include "io/write/printer.h"
#include "io/write/terse.h"
#include "rdf/vocabulary.h"
#include "store/prefixes.h"

#define INDENT 4

typedef struct TurtlePrinter
{
	Printer methods;
	StringInfo output;
	Format format;
	List *prefixes;
	bool needs_gap; /* an empty line before the next subject or graph */

	/* Each as it is written; empty if there is none. */
	StringInfoData graph;
	StringInfoData subject; /* of the statement that is still open */
	StringInfoData predicate;
	StringInfoData next; /* scratch */
} TurtlePrinter;

static bool
is_terse(const TurtlePrinter *printer)
{
	return printer->format == FORMAT_TURTLE || printer->format == FORMAT_TRIG;
}

static void
end_statement(TurtlePrinter *printer)
{
	if (printer->subject.len > 0)
		appendStringInfoString(printer->output, " .\n");
	resetStringInfo(&printer->subject);
}

static void
leave_gap(TurtlePrinter *printer)
{
	if (printer->needs_gap)
		appendStringInfoChar(printer->output, '\n');
	printer->needs_gap = true;
}

static void
end_block(TurtlePrinter *printer)
{
	end_statement(printer);
	if (printer->format == FORMAT_TRIG && printer->graph.len > 0)
	{
		appendStringInfoString(printer->output, "}\n");
		printer->needs_gap = true;
	}
	resetStringInfo(&printer->graph);
}

static void
set_graph(Printer *methods, const Term *graph)
{
	TurtlePrinter *printer = (TurtlePrinter *) methods;

	end_block(printer);
	if (graph != NULL && printer->format == FORMAT_NQUADS)
	{
		appendStringInfoChar(&printer->graph, ' ');
		terse_append_plain(&printer->graph, graph);
	}
	else if (graph != NULL && printer->format == FORMAT_TRIG)
	{
		terse_append(&printer->graph, graph, printer->prefixes);
		leave_gap(printer);
		appendStringInfo(printer->output, "%s {\n", printer->graph.data);
		printer->needs_gap = false;
	}
}

/* Makes "current" the text of the term; false if it already was. */
static bool
change_to(TurtlePrinter *printer, StringInfo current, const Term *term)
{
	StringInfoData previous = *current;

	resetStringInfo(&printer->next);
	if (current == &printer->predicate &&
		slice_equal(term->text, SLICE(RDF_NS "type")))
		appendStringInfoChar(&printer->next, 'a');
	else
		terse_append(&printer->next, term, printer->prefixes);
	*current = printer->next;
	printer->next = previous;
	return strcmp(current->data, previous.data) != 0;
}

static void
add_terse(TurtlePrinter *printer, const Term *subject, const Term *predicate,
		  const Term *object)
{
	StringInfo output = printer->output;
	int margin = printer->graph.len > 0 ? INDENT : 0;
	bool was_open = printer->subject.len > 0;
	bool new_predicate = change_to(printer, &printer->predicate, predicate);

	if (change_to(printer, &printer->subject, subject))
	{
		if (was_open)
			appendStringInfoString(output, " .\n");
		leave_gap(printer);
		appendStringInfo(output, "%*s%s %s ", margin, "", printer->subject.data,
						 printer->predicate.data);
	}
	else if (new_predicate)
		appendStringInfo(output, " ;\n%*s%s ", margin + INDENT, "",
						 printer->predicate.data);
	else
		appendStringInfo(output, " ,\n%*s", margin + 2 * INDENT, "");
	terse_append(output, object, printer->prefixes);
}

static void
add(Printer *methods, const Term *subject, const Term *predicate,
	const Term *object)
{
	TurtlePrinter *printer = (TurtlePrinter *) methods;
	StringInfo output = printer->output;

	if (is_terse(printer))
	{
		add_terse(printer, subject, predicate, object);
		return;
	}
	terse_append_plain(output, subject);
	appendStringInfoChar(output, ' ');
	terse_append_plain(output, predicate);
	appendStringInfoChar(output, ' ');
	terse_append_plain(output, object);
	slice_append(output, slice_from_buffer(&printer->graph));
	appendStringInfoString(output, " .\n");
}

static void
finish(Printer *methods, void (*drain)(void *argument), void *argument)
{
	end_block((TurtlePrinter *) methods);
}

Printer *
turtle_printer_begin(StringInfo output, Format format, List *prefixes)
{
	TurtlePrinter *printer = palloc0(sizeof(TurtlePrinter));
	ListCell *cell;

	printer->methods = (Printer){set_graph, add, finish};
	printer->output = output;
	printer->format = format;
	initStringInfo(&printer->graph);
	initStringInfo(&printer->subject);
	initStringInfo(&printer->predicate);
	initStringInfo(&printer->next);
	if (is_terse(printer))
		printer->prefixes = terse_usable_prefixes(prefixes);
	foreach (cell, printer->prefixes)
	{
		const Prefix *prefix = lfirst(cell);

		appendStringInfo(output, "@prefix %.*s: <%.*s> .\n",
						 SLICE_ARGS(prefix->name), SLICE_ARGS(prefix->iri));
		printer->needs_gap = true;
	}
	return &printer->methods;
}
