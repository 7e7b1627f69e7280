/*
 * sorter.h
 *	  Sorts rows of ids by keys of bytes, in work_mem.
 */
#ifndef ONTO_SORTER_H
#define ONTO_SORTER_H

#include "sparql/rows/row.h"

typedef struct Sorter Sorter;

/* Only the first "bound" rows come out, unless that is NO_LIMIT. */
extern Sorter *sorter_create(int width, int64 bound);

/* No key may be a prefix of another.  The ids break ties. */
extern void sorter_add(Sorter *sorter, Slice key, const TermId *row);

extern void sorter_sort(Sorter *sorter);

/* Valid until the next call; NULL at the end. */
extern const TermId *sorter_next(Sorter *sorter);

extern void sorter_free(Sorter *sorter);

#endif /* ONTO_SORTER_H */
