/*
 * text_index.h
 *	  Which predicates have a text index: the table onto.text_definitions.
 */
#ifndef ONTO_TEXT_INDEX_H
#define ONTO_TEXT_INDEX_H

#include "nodes/pg_list.h"
#include "storage/itemptr.h"
#include "utils/snapshot.h"

#include "rdf/term.h"

enum
{
	DEFINITION_ID,
	DEFINITION_PREDICATE,
	DEFINITION_CONFIG,
	DEFINITION_IS_COPIED
};

typedef struct TextIndex
{
	int32 id; /* random, so that an index which is made again has another */
	Term predicate;
	char *config;	/* its name; empty if each literal's language chooses */
	bool is_copied; /* from a dump or a publisher, which brings its words */
	ItemPointerData row;
} TextIndex;

/* A List of TextIndex. */
extern List *text_indexes_visible(Snapshot snapshot);

/*
 * Those that a writer must keep up, whatever its snapshot sees.  They stay the
 * same while it has its lock on onto.quads.
 */
extern List *text_indexes_current(void);

extern TextIndex *text_index_for(List *indexes, const Term *predicate);
extern bool text_index_is_current(const TextIndex *index);

/* Waits for the store's writers, and keeps them out until the commit. */
extern void text_indexes_lock(void);

/* These need that lock. */
extern void text_index_insert(const TextIndex *index);
extern void text_index_delete(TextIndex *index);

/* Tells writers and the cache that the table is changing. */
extern void text_indexes_announce(void);

/* For quads that come with their own words, or with none. */
extern void text_indexes_require_copied(void);

/* When the store is emptied: no source will bring their words any more. */
extern void text_indexes_adopt(void);

#endif /* ONTO_TEXT_INDEX_H */
