/*
 * shared.h
 *	  The cache's shared memory.  Private to this folder; see README.
 *
 * Locks, in the order in which they are taken:
 *
 *	frontier_lock	the list of spaces, and their frontiers
 *	lock			everything marked "locked" below
 *	a partition of the entry table: to follow a key to a value and pin it
 *
 * A hit takes only the last, shared.
 */
#ifndef ONTO_SHARED_H
#define ONTO_SHARED_H

#include "lib/dshash.h"
#include "port/atomics.h"
#include "storage/lwlock.h"

#include "base/anchor.h"
#include "base/settings.h"
#include "cache/cache.h"

#define TOUCH_RING_SIZE 1024
#define RECENT_CHANGES 8192
#define FRONTIER_RING_SIZE 64
#define GHOST_COUNT 8192
#define WANTED_COUNT 16384
#define TALLY_SIZE 32768

/* Each position is free, an id or a hash; a free graph may be "named". */
#define MAX_SHAPES (TOPIC_COUNT * 3 * 3 * 3 * 4)

typedef struct KindCounters
{
	pg_atomic_uint64 hits;
	pg_atomic_uint64 misses;
	pg_atomic_uint64 invalidations;
	pg_atomic_uint64 patches;
	pg_atomic_uint64 speculations_used;
	int64 speculations; /* locked */
	int64 evictions;	/* locked */
} KindCounters;

typedef struct RecentChange
{
	Tick tick;
	Change change;
} RecentChange;

/*
 * One database's part of the cache.  It is never freed, but is given a new id
 * when it passes to another installation.  Fields without a note change under
 * both locks.
 */
typedef struct Space
{
	dsa_pointer self;
	dsa_pointer next;
	Oid database;
	Oid installation; /* the OID of its change log */
	uint32 id;
	TransactionId database_xmin; /* of its row in pg_database; see space.c */
	pg_atomic_uint32 backends;	 /* that have found it, and still run */
	pg_atomic_uint32 resets;
	KindCounters counters[ENTRY_KIND_COUNT];
	dsa_pointer_atomic access_log;		/* set once, under the cache's lock */
	pg_atomic_uint64 tally[TALLY_SIZE]; /* lock-free; see tally.c */

	pg_atomic_uint64 tick; /* advanced once its batch has been applied */

	/* The changes after "recent_since", for patterns that come late. */
	Tick recent_since;
	uint64 recent_count;
	RecentChange recent[RECENT_CHANGES];

	/* The Frontiers of the last ticks, each with room for this many xids. */
	int frontier_capacity;
	uint64 frontiers[FLEXIBLE_ARRAY_MEMBER];
} Space;

/* A row of the pattern index. */
typedef struct PatternNode
{
	pg_atomic_uint64 changed_at; /* no later batch has matched it */
	Pattern pattern;
	uint32 space_id;
	int64 tid;
	int32 references; /* locked */
	int32 label_length;
	char label[FLEXIBLE_ARRAY_MEMBER]; /* see Dependency */
} PatternNode;

/* One result.  But for the first five fields, it never changes. */
typedef struct Value
{
	pg_atomic_uint32 pins;
	pg_atomic_uint32 is_stale;	  /* found to be, and counted */
	pg_atomic_uint64 verified_at; /* no pattern changed from "tick" to here */
	dsa_pointer next_retired;	  /* locked */
	int owners; /* locked: its entry, and the values whose base it is */
	dsa_pointer self;
	dsa_pointer base; /* the value that this one is a difference from, if any */
	Tick tick;
	uint64 incarnation;
	int64 rows;
	int64 work;
	Size charged; /* bytes, without its base */
	dsa_pointer data;
	Size size;
	int pattern_count;
	dsa_pointer patterns[FLEXIBLE_ARRAY_MEMBER];
} Value;

typedef enum QueueId
{
	QUEUE_EVICTABLE,
	QUEUE_PROTECTED,  /* evicted only when the first is empty */
	QUEUE_SPECULATIVE /* oldest first, and unknown to the policy */
} QueueId;

#define QUEUE_COUNT (QUEUE_SPECULATIVE + 1)
#define NOT_QUEUED (-1)

/* A key, with what outlives its values.  Locked, unless atomic or constant. */
typedef struct Entry
{
	dsa_pointer self;
	dsa_pointer value; /* changes under its partition's lock as well */
	dsa_pointer space;
	Digest digest;
	int64 qid;
	EntryKind kind;
	Oid role;		 /* that first stored it */
	uint64 audience; /* see CacheView */
	pg_atomic_uint64 hit_count;
	pg_atomic_uint64 inv_count;
	pg_atomic_uint32 pending_touches;
	pg_atomic_uint32 is_speculative; /* its value has not been asked for */
	Size charged;					 /* bytes, with its value */

	/* For the policies. */
	QueueId queue;
	int position;
	uint64 touched_at; /* by the policy clock */
	uint64 uses;
	double cost; /* microseconds that its value took to compute */

	int key_length;
	char key[FLEXIBLE_ARRAY_MEMBER];
} Entry;

typedef struct EntrySlot
{
	Digest digest;
	dsa_pointer entry;
} EntrySlot;

typedef struct PatternSlot
{
	uint64 hash;
	dsa_pointer node; /* invalid if the slot is free */
} PatternSlot;

typedef struct PatternTable
{
	dsa_pointer slots;
	Size capacity; /* zero or a power of two */
	Size count;
} PatternTable;

/* A binary heap of entries, the lowest priority first. */
typedef struct Queue
{
	dsa_pointer items;
	int count;
	int capacity;
	Size bytes; /* charged to its entries */
} Queue;

/* When a key that is no longer cached was last used. */
typedef struct Ghost
{
	uint64 digest;
	uint64 touched_at;
} Ghost;

typedef struct Control
{
	LWLockPadded frontier_lock;
	LWLockPadded lock;
	dshash_table_handle entries;
	dsa_pointer spaces;

	/* Locked. */
	uint32 last_space_id;
	int64 last_qid;
	int64 last_tid;
	PatternTable patterns;
	Size index_bytes;
	dsa_pointer retired; /* values that are out of use, but still pinned */
	int shape_count;
	Pattern shapes[MAX_SHAPES]; /* of every pattern so far, without values */
	PolicyId policy;
	uint64 clock;
	uint64 demanded_at;		/* the last admission that was not speculative */
	double victim_priority; /* of the last entry evicted */
	Queue queues[QUEUE_COUNT];
	Ghost ghosts[GHOST_COUNT];
	uint64 touches_drained;

	/* Lock-free. */
	pg_atomic_uint64 touches_made;
	dsa_pointer_atomic touches[TOUCH_RING_SIZE];
	pg_atomic_uint64 wanted[WANTED_COUNT];
} Control;

/* This backend's attachment. */
typedef struct SharedCache
{
	Anchor anchor;
	Control *control;
	dshash_table *entries;
} SharedCache;

extern SharedCache shared;

#define CacheLock (&shared.control->lock.lock)
#define FrontierLock (&shared.control->frontier_lock.lock)

/* False if shared memory cannot be had. */
extern bool shared_attach(void);

/* As anchor_try(); but for a while after a failure, it does not try. */
extern bool shared_try(void (*work)(void *argument), void *argument);

/* What an allocation of that size takes from the area. */
extern Size shared_charge(Size size);

static inline void *
shared_address(dsa_pointer pointer)
{
	return dsa_get_address(shared.anchor.area, pointer);
}

/* Raises an error if it cannot: call it through shared_try(). */
static inline dsa_pointer
shared_allocate(Size size)
{
	return dsa_allocate_extended(shared.anchor.area, size, DSA_ALLOC_HUGE);
}

static inline void
shared_free(dsa_pointer pointer)
{
	if (DsaPointerIsValid(pointer))
		dsa_free(shared.anchor.area, pointer);
}

/* What counts against onto.cache_size. */
static inline Size
shared_bytes_used(void)
{
	return shared.control->queues[QUEUE_EVICTABLE].bytes +
		   shared.control->queues[QUEUE_PROTECTED].bytes +
		   shared.control->queues[QUEUE_SPECULATIVE].bytes +
		   shared.control->index_bytes;
}

#endif /* ONTO_SHARED_H */
