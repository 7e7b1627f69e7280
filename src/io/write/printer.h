/*
 * printer.h
 *	  Writes N-Triples, N-Quads, Turtle and TriG.
 */
#ifndef ONTO_PRINTER_H
#define ONTO_PRINTER_H

#include "nodes/pg_list.h"

#include "io/format.h"
#include "rdf/term.h"

typedef struct Printer Printer;

/*
 * Output is appended to the buffer, from which the caller may take whole lines
 * at any time.  "prefixes" is a List of Prefix, for Turtle and TriG.  The
 * printer lives in the current memory context.
 */
extern Printer *printer_begin(StringInfo output, Format format, List *prefixes);

/*
 * The graph of the triples that follow, which at first is the default graph,
 * NULL.  Formats that have no graphs ignore it.
 */
extern void printer_set_graph(Printer *printer, const Term *graph);

/* Neighbours with the same subject are grouped where the format allows. */
extern void printer_add(Printer *printer, const Term *subject,
						const Term *predicate, const Term *object);

extern void printer_finish(Printer *printer);

#endif /* ONTO_PRINTER_H */
