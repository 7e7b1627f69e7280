/*
 * idmap.h
 *	  A hash table from 32-bit numbers to pointers.
 */
#ifndef ONTO_IDMAP_H
#define ONTO_IDMAP_H

typedef struct idtable_hash IdMap;

/* In the current memory context. */
extern IdMap *idmap_create(void);

/* NULL if the key has no value. */
extern void *idmap_get(IdMap *map, uint32 key);
extern void idmap_put(IdMap *map, uint32 key, void *value);

#endif /* ONTO_IDMAP_H */
