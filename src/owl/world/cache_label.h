/*
 * cache_label.h
 *	  Lets a higher layer say which named classes the cache should keep.
 *
 * A label never changes an answer, so it need not follow the snapshot; but it
 * may change between any two calls.
 */
#ifndef ONTO_CACHE_LABEL_H
#define ONTO_CACHE_LABEL_H

#include "owl/world/world.h"

typedef enum CacheLabel
{
	LABEL_NONE, /* kept when asked for, and at the schema's checkpoints */
	LABEL_KEEP, /* kept, also on the way to the classes above it */
	LABEL_DERIVE
} CacheLabel;

typedef struct LabelSource
{
	bool (*has_labels)(void);
	CacheLabel (*label_of)(Slice key);
} LabelSource;

extern const LabelSource *label_source;

/* Whether the entry is that of a named class. */
static inline bool
label_applies(EntryKind kind, Slice key)
{
	return kind == ENTRY_CONCEPT && key.length > 0 && key.data[0] == '<' &&
		   memchr(key.data, '>', key.length) == key.data + key.length - 1;
}

extern CacheLabel label_of_entry(EntryKind kind, Slice key);
extern CacheLabel label_of_class(World *world, TermId class);

#endif /* ONTO_CACHE_LABEL_H */
