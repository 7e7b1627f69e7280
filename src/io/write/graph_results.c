/*
 * graph_results.c
 *	  The triples of a CONSTRUCT or DESCRIBE as a document.
 */
#include "postgres.h"

#include "io/write/printer.h"
#include "io/write/row_loop.h"

static Format
graph_format(const char *name)
{
	Format format = name != NULL ? format_by_name(name) : FORMAT_NTRIPLES;

	if (format != FORMAT_NTRIPLES && format != FORMAT_TURTLE &&
		format != FORMAT_RDFXML && format != FORMAT_JSONLD)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("\"%s\" is not a format for a CONSTRUCT or DESCRIBE "
						"query",
						name),
				 errhint("The formats are ntriples, turtle, rdfxml and "
						 "jsonld.")));
	return format;
}

void
results_write_triples(StringInfo output, const char *format, List *prefixes,
					  RowSource next, void (*drain)(void *source), void *source)
{
	Printer *printer = printer_begin(output, graph_format(format), prefixes);
	RowLoop loop = row_loop_begin(next, source);
	const Term *const *row;

	while ((row = row_loop_next(&loop)) != NULL)
		printer->add(printer, row[0], row[1], row[2]);
	printer->finish(printer, drain, source);
}
