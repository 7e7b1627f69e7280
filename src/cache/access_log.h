/*
 * access_log.h
 *	  The latest accesses to resources in one database, by client time window.
 *
 * What is read from it is only what the current user may know: the accesses of
 * roles whose privileges it has, or all if it has those of pg_read_all_stats.
 */
#ifndef ONTO_ACCESS_LOG_H
#define ONTO_ACCESS_LOG_H

#include "cache/cache.h"

#define ACCESS_LOG_SIZE 32768

/* A window also ends once it has touched this many resources. */
#define WINDOW_CAPACITY 16

/* Windows are numbered upwards, with gaps. */
typedef uint64 WindowId;

#define NO_WINDOW ((WindowId) 0)

/* The first time that a window touched a resource. */
typedef struct Access
{
	WindowId window;
	Oid role;
	TermId term;	  /* may since have been rolled back */
	TermId next;	  /* in the same window; or NO_TERM */
	uint32 next_slot; /* where the log has that */
} Access;

typedef struct Accesses
{
	int count;
	Access *items; /* by window, and within one in order of time */
} Accesses;

/* Never waits: the access is lost if the log is busy. */
extern void access_log_add(const CacheView *view, TermId term, int window_ms);

extern Accesses access_log_of_term(const CacheView *view, TermId term);

/* Moves to the next access of its window.  False if there is none, or no more.
 */
extern bool access_log_advance(const CacheView *view, Access *access);

extern Accesses access_log_all(const CacheView *view);
extern void access_log_clear(const CacheView *view);

#endif /* ONTO_ACCESS_LOG_H */
