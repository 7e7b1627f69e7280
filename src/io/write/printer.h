/*
 * printer.h
 *	  Writes triples and graphs as a document, in any format that is written.
 */
#ifndef ONTO_PRINTER_H
#define ONTO_PRINTER_H

#include "nodes/pg_list.h"

#include "io/format.h"
#include "rdf/term.h"

typedef struct Printer
{
	/*
	 * The graph of the triples that follow, which at first is the default
	 * graph, NULL.  Formats that have no graphs ignore it.
	 */
	void (*set_graph)(struct Printer *printer, const Term *graph);

	/* Neighbours with the same subject are grouped where the format allows. */
	void (*add)(struct Printer *printer, const Term *subject,
				const Term *predicate, const Term *object);

	/* One that has held its output back calls "drain" as it writes. */
	void (*finish)(struct Printer *printer, void (*drain)(void *argument),
				   void *argument);
} Printer;

/*
 * Output is appended to the buffer, from which the caller may take whole lines
 * at any time.  "prefixes" is a List of Prefix.  The printer lives in the
 * current memory context.
 */
extern Printer *printer_begin(StringInfo output, Format format, List *prefixes);

/* What that chooses among.  The first writes Turtle and its three kin. */
extern Printer *turtle_printer_begin(StringInfo output, Format format,
									 List *prefixes);
extern Printer *rdfxml_printer_begin(StringInfo output, List *prefixes);
extern Printer *jsonld_printer_begin(StringInfo output);

#endif /* ONTO_PRINTER_H */
