/*
 * search.h
 *	  The quads whose objects have some words, best first.
 */
#ifndef ONTO_SEARCH_H
#define ONTO_SEARCH_H

#include "graph/scan.h"

typedef struct SearchRequest
{
	List *predicates;  /* of Term; NIL for all that have a text index */
	Slice language;	   /* a range, or "none"; empty for that of the words */
	int64 limit;	   /* unless the scope is merged, for each graph; or 0 */
	bool shows_graphs; /* a merged scope then gives a triple for each graph */
} SearchRequest;

typedef struct SearchHit
{
	Quad quad;
	float4 score;
} SearchHit;

typedef struct SearchHits
{
	SearchHit *items;
	Size count;
} SearchHits;

typedef struct GraphSearch GraphSearch;

/*
 * Raises an error for a predicate that has no index.  The search lives in the
 * current memory context, and serves the recording under which it was opened.
 */
extern GraphSearch *graph_search_open(GraphReader *reader,
									  const GraphScope *scope,
									  const SearchRequest *request);

/* For a literal.  Allocates in the current memory context. */
extern SearchHits graph_search(GraphSearch *search, const Term *words);

/* Sorts by one position, and then from the best to the worst. */
extern void search_hits_sort(SearchHits hits, QuadPosition position);

#endif /* ONTO_SEARCH_H */
