/*
 * dictionary.c
 *	  Between terms and their ids.
 */
#include "postgres.h"

#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/snapmgr.h"

#include "store/absence.h"
#include "store/dictionary_state.h"
#include "store/markers.h"
#include "store/term_cache.h"
#include "store/pending.h"

#define MISSES_BEFORE_READING_AHEAD 6

/* Longer terms would crowd out many, and the block cache has them anyway. */
#define LONGEST_KEPT_FROM_PACK 256
/* The last transaction to have borrowed a term. */
static FullTransactionId borrower = {0};

static inline int64
erasure_of(const TermLookup *packs)
{
	return term_lookup_packs(packs)->erasure;
}

Dictionary *
dictionary_open(void)
{
	Snapshot snapshot = pending_meet(GetActiveSnapshot());
	Dictionary *dictionary = palloc0(sizeof(Dictionary));

	/* Lock now: a TRUNCATE must reach the term cache before we trust it. */
	LockRelationOid(catalog_oid(STORE_TERMS), AccessShareLock);
	dictionary->context = dictionary->rows.context = CurrentMemoryContext;
	dictionary->snapshot = dictionary->rows.snapshot =
		RegisterSnapshot(snapshot);
	dictionary->seen = term_lookup_open(
		packs_visible(STORE_TERM_BLOCKS, dictionary->snapshot));
	term_cache_follow(erasure_of(dictionary->seen));
	return dictionary;
}

static void
close_lookup(TermLookup *lookup)
{
	if (lookup != NULL)
		term_lookup_close(lookup);
}

void
dictionary_close(Dictionary *dictionary)
{
	term_rows_close(&dictionary->rows);
	close_lookup(dictionary->seen);
	close_lookup(dictionary->latest);
	close_lookup(dictionary->stray);
	UnregisterSnapshot(dictionary->snapshot);
	pfree(dictionary);
}

/* Keeps the look-up, and so its blocks, unless the packs differ. */
static bool
replace_lookup(TermLookup **lookup, PackList *packs)
{
	TermLookup *old = *lookup;

	if (old != NULL && pack_lists_equal(packs, term_lookup_packs(old)))
	{
		pfree(packs);
		return false;
	}
	*lookup = term_lookup_open(packs);
	close_lookup(old);
	return true;
}

const PackList *
dictionary_refresh(Dictionary *dictionary, bool rivals)
{
	MemoryContext caller = MemoryContextSwitchTo(dictionary->context);
	Snapshot latest;

	rivals = rivals && packs_may_be_changing();
	latest = latest_snapshot();
	dictionary->latest_changes +=
		replace_lookup(&dictionary->latest,
					   rivals ? packs_with_rivals(STORE_TERM_BLOCKS, latest)
							  : packs_visible(STORE_TERM_BLOCKS, latest));
	UnregisterSnapshot(latest);
	MemoryContextSwitchTo(caller);
	return term_lookup_packs(dictionary->latest);
}

bool
dictionary_missed_erasure(const Dictionary *dictionary)
{
	return erasure_of(dictionary->latest) != erasure_of(dictionary->seen);
}

/* In version 0.1.0, onto.triples is a join, which would miss such a term. */
void
dictionary_allow_borrowing(Dictionary *dictionary)
{
	dictionary->may_borrow = catalog_has_packs();
}

bool
dictionary_borrow(const Dictionary *dictionary)
{
	if (!dictionary->may_borrow || dictionary_missed_erasure(dictionary))
		return false;
	borrower = GetTopFullTransactionId();
	return true;
}

static bool
has_borrowed(void)
{
	return FullTransactionIdIsValid(borrower) &&
		   FullTransactionIdEquals(borrower, GetTopFullTransactionIdIfAny());
}

const Pack *
dictionary_find_packed(TermLookup *packs, const Term *term, TermId *id)
{
	Slice packed;
	const Pack *pack = term_lookup_term(packs, term, id, &packed);

	if (pack != NULL)
		pfree(unconstify(char *, packed.data));
	else
		*id = NO_TERM;
	return pack;
}

/* The stored spelling is read, as the case of a language tag may differ. */
void
dictionary_remember(Dictionary *dictionary, TermId id, Digest digest)
{
	Slice packed = dictionary_packed(dictionary, id);

	term_cache_put_committed(id, packed, digest);
	pfree(unconstify(char *, packed.data));
}

/*
 * Of a term that the snapshot lacks.  After an erasure, the id may differ from
 * the one that a snapshot in between sees, and entries of the cache are shared
 * with that one.  SERIALIZABLE needs it all the same, to find its conflicts.
 */
static TermId
find_newer(Dictionary *dictionary, const Term *term, TermVersions rows,
		   bool *own)
{
	const PackList *packs = dictionary_refresh(dictionary, false);
	TermId id = rows.latest;

	if (id == NO_TERM &&
		!pack_lists_equal(packs, term_lookup_packs(dictionary->seen)))
	{
		const Pack *pack =
			dictionary_find_packed(dictionary->latest, term, &id);

		*own = pack != NULL && pack->is_own;
	}
	*own |= id != NO_TERM && has_borrowed();
	return !dictionary_missed_erasure(dictionary) || *own ||
				   IsolationIsSerializable()
			   ? id
			   : NO_TERM;
}

static TermId
find_stored(Dictionary *dictionary, const Term *term, Digest digest, bool *own)
{
	TermId id;
	const Pack *pack = dictionary_find_packed(dictionary->seen, term, &id);

	*own = pack != NULL && pack->is_own;
	if (pack == NULL)
	{
		TermVersions rows = term_rows_find(&dictionary->rows, term, digest);

		*own = rows.is_own;
		id = rows.seen;
		if (id == NO_TERM)
			return find_newer(dictionary, term, rows, own);
	}
	if (!*own)
		dictionary_remember(dictionary, id, digest);
	return id;
}

/* A running load may have it in a pack, which no index would show. */
static void
watch_absence(Dictionary *dictionary, Slice text)
{
	absence_watch(text);
	markers_watch(dictionary->snapshot);
}

TermId
dictionary_find(Dictionary *dictionary, const Term *term, Digest digest,
				bool *own)
{
	TermId id;

	term_cache_follow(erasure_of(dictionary->seen));
	*own = false;
	if ((id = term_cache_find(term, digest)) != NO_TERM)
		return id;

	id = find_stored(dictionary, term, digest, own);
	if (id == NO_TERM && IsolationIsSerializable())
	{
		/* Look again: the term may have come before the watch began. */
		watch_absence(dictionary, term->text);
		term_rows_watch(&dictionary->rows, digest);
		id = find_stored(dictionary, term, digest, own);
	}
	return id;
}

static bool
read_packed(TermLookup *packs, TermId id, Slice *packed, bool *own)
{
	const Pack *pack = packs != NULL ? term_lookup_id(packs, id, packed) : NULL;

	*own = pack != NULL && pack->is_own;
	return pack != NULL;
}

static bool
read_row(Dictionary *dictionary, TermId id, Slice *packed, bool *own)
{
	if (term_cache_note_miss(id) == MISSES_BEFORE_READING_AHEAD)
		term_rows_read_ahead(&dictionary->rows, id);
	return term_rows_read(&dictionary->rows, id, packed, own);
}

static bool
refresh_stray(Dictionary *dictionary)
{
	MemoryContext caller = MemoryContextSwitchTo(dictionary->context);
	bool has_changed = replace_lookup(&dictionary->stray,
									  packs_of_any_snapshot(STORE_TERM_BLOCKS));

	MemoryContextSwitchTo(caller);
	return has_changed;
}

/* An id that is newer than the snapshot comes from a write, or from the cache.
 */
static bool
try_packed(Dictionary *dictionary, TermId id, Slice *packed)
{
	bool own;

	if (term_cache_get(id, packed))
	{
		*packed = slice_copy(*packed);
		return true;
	}
	if (read_packed(dictionary->seen, id, packed, &own))
	{
		if (own || packed->length <= LONGEST_KEPT_FROM_PACK)
			term_cache_put(id, *packed, own);
		return true;
	}
	if (!read_packed(dictionary->stray, id, packed, &own) &&
		!read_row(dictionary, id, packed, &own) &&
		!(refresh_stray(dictionary) &&
		  read_packed(dictionary->stray, id, packed, &own)))
		return false;
	term_cache_put(id, *packed, own);
	return true;
}

bool
dictionary_try_term(Dictionary *dictionary, TermId id, Term *term)
{
	Slice packed;

	if (!try_packed(dictionary, id, &packed))
		return false;
	*term = term_unpack(packed);
	return true;
}

Slice
dictionary_packed(Dictionary *dictionary, TermId id)
{
	Slice packed;

	if (!try_packed(dictionary, id, &packed))
		ereport(ERROR,
				(errcode(ERRCODE_DATA_CORRUPTED),
				 errmsg("term %d is missing from onto.terms", (int32) id)));
	return packed;
}

Term
dictionary_term(Dictionary *dictionary, TermId id)
{
	return term_unpack(dictionary_packed(dictionary, id));
}

static List *
add_unless_listed(List *terms, List *others)
{
	ListCell *other;

	foreach (other, others)
	{
		bool is_listed = false;
		ListCell *cell;

		foreach (cell, terms)
			is_listed |= term_equal(lfirst(cell), lfirst(other));
		if (!is_listed)
			terms = lappend(terms, lfirst(other));
	}
	return terms;
}

List *
dictionary_find_text(Dictionary *dictionary, Slice text)
{
	List *seen;
	List *newer;

	if (IsolationIsSerializable())
		watch_absence(dictionary, text);
	seen = term_rows_with_text(dictionary->snapshot, text,
							   term_lookup_text(dictionary->seen, text, NIL));
	if (!IsolationIsSerializable() && !has_borrowed())
		return seen;

	/* Our quad, or a rival's, may have a term that is newer than the snapshot.
	 */
	newer = term_rows_with_text(SnapshotSelf, text, NIL);
	dictionary_refresh(dictionary, false);
	return add_unless_listed(seen,
							 term_lookup_text(dictionary->latest, text, newer));
}
