/*
 * inspect.h
 *	  Copies of the cache's state, for its views.
 */
#ifndef ONTO_INSPECT_H
#define ONTO_INSPECT_H

#include "nodes/pg_list.h"

#include "cache/cache.h"

typedef struct PatternReport
{
	int64 tid;
	Pattern pattern;
	Slice label; /* see Dependency */
} PatternReport;

typedef struct EntryReport
{
	int64 qid;
	EntryKind kind;
	Oid role;
	Slice key;
	bool valid;
	int64 rows;
	int64 bytes;
	int64 hit_count;
	int64 inv_count;
	double cost;	/* microseconds */
	List *patterns; /* of PatternReport, on quads only; if asked for */
} EntryReport;

typedef struct KindReport
{
	int64 hits;
	int64 misses;
	int64 invalidations;
	int64 patches;
	int64 evictions;
	int64 speculations;
	int64 speculations_used;
	int64 speculations_waiting; /* still cached, and not yet used */
	int64 entries;
	int64 bytes;
} KindReport;

typedef struct CacheReport
{
	KindReport kinds[ENTRY_KIND_COUNT];
	int64 index_bytes; /* these three cover all databases */
	int64 bytes_used;
	int64 retired_bytes; /* evicted, but still being read */
} CacheReport;

/* A List of EntryReport, by qid.  It has no notes, and none that are
 * of another audience unless this one is 0. */
extern List *cache_report_entries(const CacheView *view, bool with_patterns);
extern void cache_report(const CacheView *view, CacheReport *report);

extern void cache_reset(const CacheView *view);
extern void cache_discard(const CacheView *view, const CacheKey *key);

#endif /* ONTO_INSPECT_H */
