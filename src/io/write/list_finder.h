/*
 * list_finder.h
 *	  Finds the RDF lists that can be written without naming their cells.
 *
 * It is shown the quads twice: first to suspect cells, then to observe them.
 */
#ifndef ONTO_LIST_FINDER_H
#define ONTO_LIST_FINDER_H

#include "rdf/term.h"

typedef struct ListFinder ListFinder;
typedef struct FoundCell FoundCell;

/* Lives in the current memory context. */
extern ListFinder *list_finder_create(void);

extern void list_finder_suspect(ListFinder *finder, const Term *subject,
								const Term *predicate);

/* False if there is nothing to observe. */
extern bool list_finder_has_suspects(const ListFinder *finder);

/* The graph may be NULL, and for an empty graph the other three are. */
extern void list_finder_observe(ListFinder *finder, const Term *graph,
								const Term *subject, const Term *predicate,
								const Term *object);
extern void list_finder_conclude(ListFinder *finder);

/* NULL unless the term is a cell of such a list. */
extern const FoundCell *list_finder_cell(ListFinder *finder, const Term *term);

extern const Term *found_cell_item(const FoundCell *cell);

/* NULL after the last. */
extern const FoundCell *found_cell_next(const FoundCell *cell);

#endif /* ONTO_LIST_FINDER_H */
