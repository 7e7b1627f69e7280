/*
 * catalog.h
 *	  Finds the relations of this database's installation of the extension.
 */
#ifndef ONTO_CATALOG_H
#define ONTO_CATALOG_H

#include "utils/rel.h"

typedef enum StoreRelation
{
	STORE_TRIPLES,
	STORE_QUADS,
	STORE_TERMS,
	STORE_IRI_IDS,
	STORE_BLANK_IDS,
	STORE_LITERAL_IDS,
	STORE_GRAPHS,
	STORE_PREFIXES,
	STORE_SUPPORTS,
	STORE_LOG,
	STORE_LOG_SERIALS,

	/* These are missing until version 0.1.0 is updated. */
	STORE_QUAD_BLOCKS,
	STORE_TERM_BLOCKS,
	STORE_DELETIONS,
	STORE_COUNT_BLOCKS,
	STORE_GRANTS,
	STORE_TEXT_DEFINITIONS,
	STORE_TEXT_WORDS,
	STORE_TRIPLE_SCAN,
	STORE_STORAGE
} StoreRelation;

#define STORE_RELATION_COUNT (STORE_STORAGE + 1)

extern void catalog_init(void);

/* False once the extension is dropped, when the other functions raise. */
extern bool catalog_exists(void);

extern bool catalog_has_packs(void);
extern Oid catalog_oid(StoreRelation relation);
extern Oid catalog_owner(StoreRelation relation);
extern const char *catalog_name(StoreRelation relation);

/* For hooks, which see every database's statements: these never raise. */
extern bool catalog_is(Oid relid, StoreRelation relation);
extern bool catalog_has(Oid relid);

/* The name of a relation that cannot be found, or NULL. */
extern const char *catalog_missing(void);

/* For reading a table outside the store.  The caller checks its columns. */
extern Relation catalog_open_table(const char *name);

/* Advances whenever the store's tables or their indexes may have changed. */
extern uint64 catalog_generation(void);

#endif /* ONTO_CATALOG_H */
