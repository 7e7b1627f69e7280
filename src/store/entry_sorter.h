/*
 * entry_sorter.h
 *	  Sorts index entries of quads by their keys.
 */
#ifndef ONTO_ENTRY_SORTER_H
#define ONTO_ENTRY_SORTER_H

#include "store/quad_entry.h"

typedef struct EntrySorter EntrySorter;

/* In the current memory context, and past 24 MB in a temporary file. */
extern EntrySorter *entry_sorter_begin(void);
extern void entry_sorter_add(EntrySorter *sorter, const QuadEntry *entry);

/* Nothing can be added after the first call. */
extern bool entry_sorter_next(EntrySorter *sorter, QuadEntry *entry);
extern void entry_sorter_end(EntrySorter *sorter);

#endif /* ONTO_ENTRY_SORTER_H */
