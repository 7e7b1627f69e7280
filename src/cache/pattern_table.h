/*
 * pattern_table.h
 *	  The hash table of the pattern index.
 *
 * Every function here needs CacheLock, exclusively.
 */
#ifndef ONTO_PATTERN_TABLE_H
#define ONTO_PATTERN_TABLE_H

#include "cache/shared.h"

/* A node's share of the table, which is about half full. */
#define PATTERN_TABLE_OVERHEAD (2 * sizeof(PatternSlot))

extern dsa_pointer pattern_table_find(uint32 space_id, const Pattern *pattern);

/* Starts fetching what a search will read, so that many wait only once. */
extern void pattern_table_prefetch(uint32 space_id, const Pattern *pattern);

/* Makes room for one insertion, or raises an error and changes nothing. */
extern void pattern_table_reserve(void);
extern void pattern_table_insert(dsa_pointer node);
extern void pattern_table_delete(dsa_pointer node);

/* For a loop over the nodes, from position 0.  Invalid at the end. */
extern dsa_pointer pattern_table_next(Size *position);

#endif /* ONTO_PATTERN_TABLE_H */
