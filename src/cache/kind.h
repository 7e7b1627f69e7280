/*
 * kind.h
 *	  What a cache entry holds.
 */
#ifndef ONTO_KIND_H
#define ONTO_KIND_H

typedef enum EntryKind
{
	ENTRY_QUERY,
	ENTRY_SUBQUERY,
	ENTRY_CONCEPT,
	ENTRY_COLUMN,
	ENTRY_ENTITY,
	ENTRY_OBJECT,
	ENTRY_NOTE /* bookkeeping, such as what a text parses to; in no view */
} EntryKind;

#define ENTRY_KIND_COUNT (ENTRY_NOTE + 1)

/* An entry's bytes start at a multiple of this, as frozen bitmaps need. */
#define ENTRY_ALIGNMENT 32

#endif /* ONTO_KIND_H */
