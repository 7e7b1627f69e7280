/*
 * cache.h
 *	  The shared cache: bytes under a key, valid while their patterns hold.
 */
#ifndef ONTO_CACHE_H
#define ONTO_CACHE_H

#include "utils/rel.h"
#include "utils/snapshot.h"

#include "cache/dependencies.h"
#include "cache/kind.h"

/* How one snapshot stands to the cache. */
typedef struct CacheView
{
	struct Space *space;
	uint32 space_id;
	uint64 audience; /* only readers of the same graphs share entries; 0: all */
	Tick tick;		 /* the snapshot sees every batch up to this one */
	uint64
		incarnation; /* changes with TRUNCATE, and with an erasure of terms */
} CacheView;

typedef struct CacheKey
{
	EntryKind kind;
	Oid owner;		/* the role that it is private to, or InvalidOid */
	uint8 settings; /* those that change answers */
	Slice text;
} CacheKey;

typedef struct CacheContent
{
	const void *data;
	Size size;
	int64 rows;
	double cost;		  /* microseconds */
	int64 work;			  /* about how many quads and rows computing it takes */
	bool speculative;	  /* nobody has asked for it yet; see README */
	bool is_patched;	  /* so its cost is still that of the entry */
	const CachePin *base; /* if the data is only a difference from that */
} CacheContent;

/*
 * Applies the changes that the snapshot sees.  Returns false if it cannot use
 * the cache.  The caller has a lock on onto.quads.
 */
extern bool cache_view_open(CacheView *view, Snapshot snapshot, Relation quads,
							uint64 audience);

/* For reports on the cache's latest state, where the snapshot cannot use it. */
extern bool cache_view_observe(CacheView *view, Snapshot snapshot,
							   Relation quads, uint64 audience);

/* Only a counted hit is a use of the entry. */
typedef enum LookupMode
{
	LOOKUP_UNCOUNTED,
	LOOKUP_COUNTING_HITS,
	LOOKUP_COUNTING
} LookupMode;

/* NULL on a miss. */
extern CachePin *cache_lookup(const CacheView *view, const CacheKey *key,
							  LookupMode mode);
extern void cache_count_miss(const CacheView *view, EntryKind kind);
extern void cache_count_patch(const CacheView *view, EntryKind kind);

/* The key's value, with no check of its validity; or NULL. */
extern CachePin *cache_lookup_any(const CacheView *view, const CacheKey *key);

/* NULL if it is refused; otherwise the entry's value. */
extern CachePin *cache_store(const CacheView *view, const CacheKey *key,
							 const CacheContent *content,
							 const Dependencies *dependencies);

extern Size cache_entry_limit(void);
extern bool cache_has_room(Size size);

/* A hint: whether a small speculative store would find room. */
extern bool cache_can_speculate(void);

/* Whether a different asker has lately wanted the key, as this one does. */
extern bool cache_wanted_before(const CacheView *view, const CacheKey *key,
								uint32 asker);

#endif /* ONTO_CACHE_H */
