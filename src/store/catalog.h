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
	STORE_QUADS_SPOG,
	STORE_QUADS_POSG,
	STORE_QUADS_OSPG,
	STORE_QUADS_GPOS,
	STORE_TERMS,
	STORE_TERMS_BY_ID,
	STORE_TERMS_BY_DIGEST,
	STORE_TERMS_BY_TEXT,
	STORE_IRI_IDS,
	STORE_BLANK_IDS,
	STORE_LITERAL_IDS,
	STORE_GRAPHS,
	STORE_GRAPHS_BY_ID,
	STORE_PREFIXES,
	STORE_PREFIXES_BY_NAME,
	STORE_SUPPORTS,
	STORE_SUPPORTS_BY_QUAD,
	STORE_SUPPORTS_BY_SOURCE,
	STORE_LOG,
	STORE_LOG_BY_XID,
	STORE_LOG_SERIALS
} StoreRelation;

#define STORE_RELATION_COUNT (STORE_LOG_SERIALS + 1)

extern void catalog_init(void);

/* False once the extension is dropped, when the other functions raise. */
extern bool catalog_exists(void);

extern Oid catalog_oid(StoreRelation relation);

/* For hooks, which see every database's statements: this never raises. */
extern bool catalog_is(Oid relid, StoreRelation relation);

/* Advances whenever the store's tables may have been replaced or emptied. */
extern uint64 catalog_generation(void);

#endif /* ONTO_CATALOG_H */
