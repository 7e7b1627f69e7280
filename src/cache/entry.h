/*
 * entry.h
 *	  The life of entries and their values, and when a value is valid.
 */
#ifndef ONTO_ENTRY_H
#define ONTO_ENTRY_H

#include "cache/shared.h"

typedef enum Validity
{
	VALUE_VALID,
	VALUE_UNUSABLE, /* by this reader, which is older or has written */
	VALUE_STALE		/* a committed change has overtaken it */
} Validity;

extern Digest entry_digest(const CacheView *view, const CacheKey *key);

static inline Slice
entry_key(const Entry *entry)
{
	return slice_make(entry->key, entry->key_length);
}

/* Counts an invalidation when it first finds one.  The entry is locked. */
extern Validity entry_validity(const CacheView *view, Entry *entry);

/* These need CacheLock, exclusively. */
extern void entry_remove(Entry *entry);
extern void value_disown(dsa_pointer pointer);
extern void values_free_unpinned(void);

#endif /* ONTO_ENTRY_H */
