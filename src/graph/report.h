/*
 * report.h
 *	  The cache as a reader's snapshot sees it, whatever onto.cache says.
 */
#ifndef ONTO_REPORT_H
#define ONTO_REPORT_H

#include "cache/inspect.h"
#include "graph/reader.h"

/* False if there is no cache to be had. */
extern bool graph_cache_view(GraphReader *reader, CacheView *view);

/* Removes the key's entries, under whatever settings they were made. */
extern void graph_discard(GraphReader *reader, EntryKind kind, Slice key);

/* Counts a query in the tally (cache/tally.h), as a look-up would count. */
extern void graph_tally_query(GraphReader *reader, Slice key);

/* The pattern's terms by QuadPosition, NULL where it has none. */
extern void graph_pattern_terms(GraphReader *reader,
								const PatternReport *report,
								const Term **terms);

#endif /* ONTO_REPORT_H */
