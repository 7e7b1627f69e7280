/*
 * scan.h
 *	  The one way to read quads, served by the store or by cached columns.
 */
#ifndef ONTO_SCAN_H
#define ONTO_SCAN_H

#include "graph/reader.h"

/*
 * Triples that are computed rather than stored.  The methods are as the
 * functions below, and must read what they need through other scopes.
 */
typedef struct Derivation
{
	void *(*open)(struct Derivation *self, const Quad *constants);
	void (*seek)(void *scan, const Quad *probe);
	int (*next)(void *scan, const Quad **quads);
	void (*close)(void *scan);
	double (*estimate)(struct Derivation *self, const Quad *constants,
					   QuadMask probed); /* as graph_estimate() */

	/* Whether the predicate may have literals that it is not stored with. */
	bool (*adds_literals)(struct Derivation *self, TermId predicate);
} Derivation;

/* Which graphs a scan reads. */
typedef struct GraphScope
{
	bool merged; /* each triple once, with no graph; otherwise quads */
	bool every;	 /* all named graphs and, if merged, the default graph */
	int count;	 /* otherwise these: DEFAULT_GRAPH or graph_term_id()s */
	const TermId *graphs;
	Derivation *derivation; /* if not NULL, it serves the scans */
} GraphScope;

/* The default graph, as onto.union_default_graph defines it. */
extern const GraphScope *graph_default_scope(const GraphReader *reader);

typedef struct GraphScan GraphScan;

/*
 * Opens a scan for any number of probes, all of which agree with "constants"
 * where that is not NO_TERM.  The first probes become dependencies as they are
 * made; after many, "constants" does in their place.  Opening reads nothing.
 * The scope must outlive the scan.
 */
extern GraphScan *graph_scan_open(GraphReader *reader, const GraphScope *scope,
								  const Quad *constants);

/* Starts on the quads that match; NO_TERM matches anything in the scope. */
extern void graph_scan_seek(GraphScan *scan, const Quad *probe);

/* A hint, after a seek, of what the next ones have in that position. */
extern void graph_scan_expect(GraphScan *scan, QuadPosition position,
							  IdSeries ids);

/*
 * The next batch, in no promised order and valid until the next call on this
 * scan; 0 at the end.  Batches start small, and check for interrupts.
 */
extern int graph_scan_next(GraphScan *scan, const Quad **quads);

/* Instead of the batches: how many quads they would have. */
extern int64 graph_scan_count(GraphScan *scan);

extern void graph_scan_close(GraphScan *scan);

/*
 * The distinct predicates of the scope, or the distinct objects of one
 * predicate, at about one probe each.  They depend on every quad of the scope,
 * or of the predicate.  The array is palloc'd.  They know only of stored
 * triples, so the first function tells whether they agree with the scope's
 * scans.
 */
extern bool graph_can_list(const GraphReader *reader, const GraphScope *scope);
extern TermId *graph_predicates(GraphReader *reader, const GraphScope *scope,
								int *count);
extern TermId *graph_objects(GraphReader *reader, const GraphScope *scope,
							 TermId predicate, int *count);

#endif /* ONTO_SCAN_H */
