/*
 * access_log.c
 *	  The latest accesses to resources in one database, by client time window.
 *
 * The log is a ring.  Positions count from 1 and never wrap, so a link to a
 * record that has been overwritten is known by its age.  The records of terms
 * with one hash are chained, newest first.  Its lock is taken with no other.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/timestamp.h"

#include "cache/access_log.h"
#include "cache/shared.h"

#define CHAIN_COUNT 16384

typedef struct Record
{
	Access access;
	uint64 previous; /* in its chain */
} Record;

typedef struct AccessLog
{
	LWLock lock;
	uint32 space_id; /* another installation's records mean nothing */
	uint64 newest;
	uint64 cleared; /* records up to here are gone */
	uint64 chains[CHAIN_COUNT];
	Record records[ACCESS_LOG_SIZE];
} AccessLog;

/* This backend's window.  Its id is the position of its first record. */
static struct
{
	WindowId id;
	uint32 space_id;
	Oid role;
	TimestampTz opened;
	uint64 last;
	int count;
	TermId terms[WINDOW_CAPACITY];
} window;

static AccessLog *
log_of(Space *space)
{
	dsa_pointer pointer = dsa_pointer_atomic_read(&space->access_log);

	pg_read_barrier();
	return shared_address(pointer);
}

static void
create_log(void *argument)
{
	Space *space = argument;

	LWLockAcquire(CacheLock, LW_EXCLUSIVE);
	if (log_of(space) == NULL)
	{
		dsa_pointer pointer = shared_allocate(sizeof(AccessLog));
		AccessLog *log = shared_address(pointer);

		memset(log, 0, offsetof(AccessLog, records));
		LWLockInitialize(&log->lock, shared.anchor.tranche);
		pg_write_barrier();
		dsa_pointer_atomic_write(&space->access_log, pointer);
	}
	LWLockRelease(CacheLock);
}

/* NULL if it is gone. */
static Record *
record_at(AccessLog *log, uint64 position)
{
	if (position <= log->cleared || position + ACCESS_LOG_SIZE <= log->newest)
		return NULL;
	return &log->records[position % ACCESS_LOG_SIZE];
}

static uint64 *
chain_of(AccessLog *log, TermId term)
{
	return &log->chains[murmurhash32(term) % CHAIN_COUNT];
}

static bool
window_has(TermId term)
{
	for (int i = 0; i < window.count; i++)
	{
		if (window.terms[i] == term)
			return true;
	}
	return false;
}

static void
append(AccessLog *log, TermId term)
{
	uint64 position = ++log->newest;
	uint64 *chain = chain_of(log, term);

	if (window.count == 0)
		window.id = position;
	else
	{
		Access *last = &record_at(log, window.last)->access;

		last->next = term;
		last->next_slot = position % ACCESS_LOG_SIZE;
	}
	*record_at(log, position) =
		(Record){{window.id, window.role, term, NO_TERM}, *chain};
	*chain = window.last = position;
	window.terms[window.count++] = term;
}

/* The last test leaves room for the record that is about to be added. */
static bool
window_has_ended(const AccessLog *log, TimestampTz now, int window_ms)
{
	return window.count == 0 || window.count == WINDOW_CAPACITY ||
		   window.space_id != log->space_id || window.role != GetUserId() ||
		   TimestampDifferenceExceeds(window.opened, now, window_ms) ||
		   window.last <= log->cleared ||
		   window.last + ACCESS_LOG_SIZE <= log->newest + 1;
}

void
access_log_add(const CacheView *view, TermId term, int window_ms)
{
	TimestampTz now = GetCurrentTimestamp();
	AccessLog *log;

	if (log_of(view->space) == NULL && !shared_try(create_log, view->space))
		return;
	log = log_of(view->space);
	if (!LWLockConditionalAcquire(&log->lock, LW_EXCLUSIVE))
		return;
	if (log->space_id != view->space_id)
	{
		log->space_id = view->space_id;
		log->cleared = log->newest;
	}
	if (window_has_ended(log, now, window_ms))
	{
		window.space_id = view->space_id;
		window.role = GetUserId();
		window.opened = now;
		window.count = 0;
	}
	if (!window_has(term))
		append(log, term);
	LWLockRelease(&log->lock);
}

/* The installation's log, locked; or NULL. */
static AccessLog *
lock_log(const CacheView *view, LWLockMode mode)
{
	AccessLog *log = log_of(view->space);

	if (log == NULL)
		return NULL;
	LWLockAcquire(&log->lock, mode);
	if (log->space_id == view->space_id)
		return log;
	LWLockRelease(&log->lock);
	return NULL;
}

/* An access with its place in the log, by which it is sorted. */
typedef struct Found
{
	Access access;
	uint64 position;
} Found;

static void
note_found(StringInfo found, const Record *record, uint64 position)
{
	Found item = {record->access, position};

	appendBinaryStringInfo(found, (char *) &item, sizeof(Found));
}

static int
compare_found(const void *left, const void *right)
{
	const Found *a = left;
	const Found *b = right;

	if (a->access.window != b->access.window)
		return a->access.window < b->access.window ? -1 : 1;
	return (a->position > b->position) - (a->position < b->position);
}

/* As for the texts in pg_stat_activity.  It reads catalogs: hold no lock. */
static bool
may_know_of(Oid role)
{
	return has_privs_of_role(GetUserId(), role) ||
		   has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS);
}

static Accesses
keep_knowable(StringInfo buffer)
{
	Found *found = (Found *) buffer->data;
	int count = buffer->len / (int) sizeof(Found);
	Accesses kept = {0, palloc(count * sizeof(Access))};

	/* Oldest first they are most often sorted already, which qsort() notices.
	 */
	for (int i = 0; i < count / 2; i++)
	{
		Found newer = found[i];

		found[i] = found[count - 1 - i];
		found[count - 1 - i] = newer;
	}
	qsort(found, count, sizeof(Found), compare_found);
	for (int i = 0; i < count; i++)
	{
		if (may_know_of(found[i].access.role))
			kept.items[kept.count++] = found[i].access;
	}
	pfree(found);
	return kept;
}

/* NO_TERM stands for every term. */
static Accesses
read_log(const CacheView *view, TermId term)
{
	AccessLog *log = lock_log(view, LW_SHARED);
	StringInfoData found;
	const Record *record;
	uint64 position;

	if (log == NULL)
		return (Accesses){0};
	initStringInfo(&found);
	position = term == NO_TERM ? log->newest : *chain_of(log, term);
	while ((record = record_at(log, position)) != NULL)
	{
		if (term == NO_TERM || record->access.term == term)
			note_found(&found, record, position);
		position = term == NO_TERM ? position - 1 : record->previous;
	}
	LWLockRelease(&log->lock);
	return keep_knowable(&found);
}

Accesses
access_log_of_term(const CacheView *view, TermId term)
{
	Assert(term != NO_TERM);
	return read_log(view, term);
}

/* A window has one role, so who may know of one access may know of the next. */
bool
access_log_advance(const CacheView *view, Access *access)
{
	AccessLog *log = access->next != NO_TERM ? lock_log(view, LW_SHARED) : NULL;
	Access next;

	if (log == NULL)
		return false;
	next = log->records[access->next_slot].access;
	LWLockRelease(&log->lock);
	if (next.window != access->window)
		return false;
	*access = next;
	return true;
}

Accesses
access_log_all(const CacheView *view)
{
	return read_log(view, NO_TERM);
}

void
access_log_clear(const CacheView *view)
{
	AccessLog *log = lock_log(view, LW_EXCLUSIVE);

	if (log == NULL)
		return;
	log->cleared = log->newest;
	LWLockRelease(&log->lock);
}
