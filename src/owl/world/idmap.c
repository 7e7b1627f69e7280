/*
 * idmap.c
 *	  A hash table from 32-bit numbers to pointers.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "owl/world/idmap.h"

typedef struct IdEntry
{
	uint32 key;
	char status;
	void *value;
} IdEntry;

#define SH_PREFIX idtable
#define SH_ELEMENT_TYPE IdEntry
#define SH_KEY_TYPE uint32
#define SH_KEY key
#define SH_HASH_KEY(table, key) murmurhash32(key)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

IdMap *
idmap_create(void)
{
	return idtable_create(CurrentMemoryContext, 16, NULL);
}

void *
idmap_get(IdMap *map, uint32 key)
{
	IdEntry *entry = idtable_lookup(map, key);

	return entry != NULL ? entry->value : NULL;
}

void
idmap_put(IdMap *map, uint32 key, void *value)
{
	bool found;

	idtable_insert(map, key, &found)->value = value;
}
