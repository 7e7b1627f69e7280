/*
 * patch.h
 *	  Lets a memo that writes have outdated be mended, and not computed again.
 *
 *		memo_begin(reader);
 *		if (patch_open(reader, kind, key, &patch) && ... mend it ...)
 *			patch_accept(reader, &patch, is_difference);
 *		else
 *			... compute ...
 *		memo_store(reader, kind, key, bytes, rows);
 */
#ifndef ONTO_PATCH_H
#define ONTO_PATCH_H

#include "cache/outdated.h"
#include "graph/memo.h"

typedef struct Patch
{
	EntryKind kind;
	Memo memo; /* as it was */
	ChangedQuads changes;
	int64 work_limit; /* of the reader; see patch_affords() */
} Patch;

/*
 * For a key that has missed.  False unless it has a value whose changes are
 * known, and are few enough for mending to pay.
 */
extern bool patch_open(GraphReader *reader, EntryKind kind, Slice key,
					   Patch *patch);

/* Whether mending is still the cheaper way, with so many more probes. */
extern bool patch_affords(const GraphReader *reader, const Patch *patch,
						  int64 probes);

/* Whether it has changed in any graph. */
extern bool patch_changes_triple(const Patch *patch, const Quad *triple);

/* Whether a change matches what the innermost recording has read. */
extern bool patch_touches_recording(GraphReader *reader, const Patch *patch);

/*
 * The innermost recording is of the mended memo, which also depends on all that
 * the old one did.  Its bytes may be only a difference from the old one's base.
 */
extern void patch_accept(GraphReader *reader, const Patch *patch,
						 bool is_difference);

/* Whether the reader has accepted any. */
extern bool graph_has_patched(const GraphReader *reader);

/* What a memo's bytes are a difference from; false if they are whole. */
extern bool memo_base(GraphReader *reader, const Memo *memo, Memo *base);

/* As graph_term(), for an id of a change, which may have been erased. */
extern bool patch_term(GraphReader *reader, TermId id, Term *term);

/* Whether the store can be read as it was when the memo was computed. */
extern bool patch_knows_past(const Patch *patch);

/*
 * Scans that are opened in between read it so, and the cache is left alone.
 * They must be closed before the second call.
 */
extern void patch_enter_past(GraphReader *reader, const Patch *patch);
extern void patch_leave_past(GraphReader *reader);

#endif /* ONTO_PATCH_H */
