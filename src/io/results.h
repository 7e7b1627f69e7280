/*
 * results.h
 *	  Writes the answer of a query as a document in one of the W3C formats.
 */
#ifndef ONTO_RESULTS_H
#define ONTO_RESULTS_H

#include "nodes/pg_list.h"

#include "rdf/term.h"

/* The next row, NULL where unbound; NULL at the end.  Valid until recalled. */
typedef const Term *const *(*RowSource)(void *source);

/* json (if NULL), xml, csv or tsv; any other format is an error. */
extern void results_write_solutions(StringInfo output, const char *format,
									int width, const char *const *names,
									RowSource next, void *source);
extern void results_write_boolean(StringInfo output, const char *format,
								  bool answer);

/*
 * ntriples (if NULL), turtle, rdfxml or jsonld.  Output that grows after the
 * last row is offered to "drain".
 */
extern void results_write_triples(StringInfo output, const char *format,
								  List *prefixes, RowSource next,
								  void (*drain)(void *source), void *source);

#endif /* ONTO_RESULTS_H */
