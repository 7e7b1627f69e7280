/*
 * memo.h
 *	  Keeps in the shared cache what was computed from a reader's scans.
 *
 *		if (!memo_recall(reader, kind, key, &memo))
 *		{
 *			memo_begin(reader);
 *			... compute, with scans and further memos ...
 *			memo_store(reader, kind, key, bytes, rows);
 *		}
 *
 * Recordings nest.  Whatever is read or recalled becomes a dependency of every
 * open recording.  So a result kept in private memory must not be used under a
 * later recording, unless memo_keep() and memo_replay() carry its reads over.
 *
 * A key is readable UTF-8, shown by onto.cache_query_result.  The database and
 * the settings that change answers are added to it here.  The bytes may hold
 * stored ids, but no local ones.
 */
#ifndef ONTO_MEMO_H
#define ONTO_MEMO_H

#include "base/settings.h"
#include "cache/kind.h"
#include "graph/reader.h"

typedef struct Memo
{
	const char *data; /* shared, read-only, at ENTRY_ALIGNMENT */
	Size size;
	int64 rows;
	struct CachePin *pin;
} Memo;

/*
 * onto.cache; or off, where this snapshot cannot use the cache.  When off, the
 * functions below do nothing.  When exact, callers keep only whole results.
 */
extern CacheMode memo_mode(GraphReader *reader);

/* The most bytes that memo_store() would accept. */
extern Size memo_size_limit(GraphReader *reader);

/* Whether that many bytes fit without evicting anything. */
extern bool memo_has_room(GraphReader *reader, Size size);

/* Counts a hit or a miss.  The memo is valid until released or closed. */
extern bool memo_recall(GraphReader *reader, EntryKind kind, Slice key,
						Memo *memo);
extern void memo_release(Memo *memo);

/* Removes the key's entry, so that a store can replace even a valid one. */
extern void memo_forget(GraphReader *reader, EntryKind kind, Slice key);

/* For a memo that was recalled before the innermost recording began. */
extern void memo_depend_on(GraphReader *reader, const Memo *memo);

/* Whether a recall would hit now.  Counts nothing, and depends on nothing. */
extern bool memo_peek(GraphReader *reader, EntryKind kind, Slice key,
					  int64 *rows);

/* The same, but gives the memo. */
extern bool memo_glimpse(GraphReader *reader, EntryKind kind, Slice key,
						 Memo *memo);

extern void memo_begin(GraphReader *reader);

/* These end the innermost recording.  A store may be refused. */
extern bool memo_store(GraphReader *reader, EntryKind kind, Slice key,
					   const void *data, Size size, int64 rows);
extern void memo_abandon(GraphReader *reader);

/*
 * What the innermost recording has read so far, valid until the reader closes;
 * and the same as if it had been read again.
 */
extern const struct Dependencies *memo_keep(GraphReader *reader);
extern void memo_replay(GraphReader *reader, const struct Dependencies *kept);

/* Tells the innermost recording from all others; 0 if there is none. */
extern uint64 memo_recording(GraphReader *reader);

/* What is read in between is no dependency of the recordings now open. */
extern struct Recording *memo_suspend(GraphReader *reader);
extern void memo_resume(GraphReader *reader, struct Recording *suspended);

/* The open recordings' results are not repeatable, and must not be stored. */
extern void memo_forbid(GraphReader *reader);

/*
 * Notes that "asker" wanted the key.  Returns whether a different one did,
 * lately and in any session.
 */
extern bool memo_wanted_before(GraphReader *reader, Slice key, uint32 asker);

#endif /* ONTO_MEMO_H */
