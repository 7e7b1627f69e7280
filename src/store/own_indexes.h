/*
 * own_indexes.h
 *	  Finds the indexes that the store relies on, among those of its tables.
 */
#ifndef ONTO_OWN_INDEXES_H
#define ONTO_OWN_INDEXES_H

#include "store/catalog.h"

typedef enum StoreIndex
{
	STORE_QUADS_SPOG,
	STORE_QUADS_POSG,
	STORE_QUADS_OSPG,
	STORE_QUADS_GPOS,
	STORE_TERMS_BY_ID,
	STORE_TERMS_BY_DIGEST,
	STORE_TERMS_BY_TEXT,
	STORE_GRAPHS_BY_ID,
	STORE_PREFIXES_BY_NAME,
	STORE_SUPPORTS_BY_QUAD,
	STORE_SUPPORTS_BY_SOURCE,
	STORE_LOG_BY_XID,
	STORE_QUAD_BLOCKS_KEY,
	STORE_TERM_BLOCKS_KEY,
	STORE_COUNT_BLOCKS_KEY,
	STORE_TEXT_WORDS_KEY,
	STORE_DELETIONS_SPOG,
	STORE_DELETIONS_POSG,
	STORE_DELETIONS_OSPG,
	STORE_DELETIONS_GPOS
} StoreIndex;

#define STORE_INDEX_COUNT (STORE_DELETIONS_GPOS + 1)

extern StoreRelation own_index_table(StoreIndex which);

/*
 * Locks, for reading, an index of the open table that has all its rows.
 * Raises an error if there is none.
 */
extern Relation own_index_open(Relation table, StoreIndex which);
extern Oid own_index_oid(Relation table, StoreIndex which);

/* Raises an error unless the table's unique indexes are fit to find rivals. */
extern void own_indexes_require_keys(Relation table);

/* Whether the index, valid or not, is defined as that one is, or as any. */
extern bool index_serves_as(Relation index, StoreIndex which);
extern bool index_is_own(Relation index);

#endif /* ONTO_OWN_INDEXES_H */
