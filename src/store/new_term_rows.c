/*
 * new_term_rows.c
 *	  Adds terms to the dictionary as rows.
 *
 * The unique index settles a race between rows.  A load writes its pack and
 * then looks at the rows, and we insert a row and then look at the packs.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"

#include "store/absence.h"
#include "store/dictionary_state.h"
#include "store/numbering.h"
#include "store/term_cache.h"

/* Few enough for each insertion to find the pages that its look-up has read. */
#define TERMS_AT_ONCE 256

typedef struct Insertion
{
	Dictionary *dictionary;
	TableWriter *writer;
	uint64 checked_at; /* the "latest_changes" when the terms were absent */
	WantedTerm *wanted;
} Insertion;

static TermId
find_latest(Dictionary *dictionary, WantedTerm *wanted, TermVersions *rows)
{
	const Pack *pack;
	TermId id;

	while ((pack = dictionary_find_packed(dictionary->latest, &wanted->term,
										  &id)) != NULL &&
		   TransactionIdIsValid(pack->awaits))
	{
		wait_for_transaction(pack->awaits);
		dictionary_refresh(dictionary, true);
	}
	*rows = (TermVersions){0};
	if (pack == NULL || writes_heed_snapshot())
		*rows =
			term_rows_find(&dictionary->rows, &wanted->term, wanted->digest);
	wanted->own = pack != NULL ? pack->is_own : rows->is_own;
	return pack != NULL ? id : rows->latest;
}

/*
 * Returns whether the term is stored.  A snapshot that outlasts the write must
 * not see two ids for it, so one that has been erased since gets its old id.
 */
static bool
find_for_writing(Dictionary *dictionary, WantedTerm *wanted)
{
	bool may_cache =
		!writes_heed_snapshot() && !dictionary_missed_erasure(dictionary);
	TermVersions rows;
	TermId seen;

	wanted->own = wanted->fresh = false;
	wanted->id =
		may_cache ? term_cache_find(&wanted->term, wanted->digest) : NO_TERM;
	if (wanted->id != NO_TERM)
		return true;
	wanted->id = find_latest(dictionary, wanted, &rows);
	if (may_cache && wanted->id != NO_TERM && !wanted->own)
		dictionary_remember(dictionary, wanted->id, wanted->digest);
	if (!writes_heed_snapshot() || wanted->own)
		return wanted->id != NO_TERM;

	if ((seen = rows.seen) == NO_TERM)
		dictionary_find_packed(dictionary->seen, &wanted->term, &seen);
	if (wanted->id != NO_TERM && wanted->id != seen &&
		!(seen == NO_TERM && dictionary_borrow(dictionary)))
		report_write_conflict();
	if (wanted->id != NO_TERM)
		return true;
	wanted->id = seen;
	return false;
}

static bool
veto_if_packed(void *argument)
{
	const Insertion *insertion = argument;
	Dictionary *dictionary = insertion->dictionary;
	Slice packed;
	TermId id;

	dictionary_refresh(dictionary, true);
	return dictionary->latest_changes != insertion->checked_at &&
		   (dictionary_find_packed(dictionary->latest, &insertion->wanted->term,
								   &id) != NULL ||
			term_lookup_id(dictionary->latest, insertion->wanted->id,
						   &packed) != NULL);
}

static TermId
take_ids(Dictionary *dictionary, TermKind kind, int count)
{
	return numbering_take(kind, count, term_lookup_packs(dictionary->latest));
}

/* It is "fresh" if it has just been numbered. */
static void
insert_term(Insertion *insertion, WantedTerm *wanted)
{
	Dictionary *dictionary = insertion->dictionary;
	Datum values[TERMS_COLUMNS] = {[TERMS_TERM] = term_to_datum(&wanted->term)};
	int options =
		ROW_IS_PROBABLY_NEW | (dictionary->may_borrow ? RIVAL_MAY_BE_NEWER : 0);
	ItemPointerData rival;

	insertion->wanted = wanted;
	for (;;)
	{
		values[TERMS_ID] = Int32GetDatum((int32) wanted->id);
		if (table_writer_try_insert_unless(insertion->writer, values, options,
										   &rival, veto_if_packed, insertion))
		{
			wanted->own = true;
			break;
		}
		if (find_for_writing(dictionary, wanted))
			break;

		/* It was the id that had a rival, or else the rival is gone. */
		numbering_skip_stored(wanted->term.kind);
		wanted->id = take_ids(dictionary, wanted->term.kind, 1);
		wanted->fresh = true;
	}
	pfree(DatumGetPointer(values[TERMS_TERM]));
}

static int
compare_by_digest(const ListCell *a, const ListCell *b)
{
	uint64 left = ((const WantedTerm *) lfirst(a))->digest.high;
	uint64 right = ((const WantedTerm *) lfirst(b))->digest.high;

	return (left > right) - (left < right);
}

/* Gives the stored terms their ids, and lists the others. */
static List *
list_absent(Dictionary *dictionary, WantedTerm *terms, int count)
{
	List *absent = NIL;

	term_cache_follow(term_lookup_packs(dictionary->seen)->erasure);
	for (WantedTerm *wanted = terms; wanted < terms + count; wanted++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!find_for_writing(dictionary, wanted))
			absent = lappend(absent, wanted);
	}
	return absent;
}

static void
number_terms(Dictionary *dictionary, List *absent)
{
	int counts[TERM_LITERAL + 1] = {0};
	TermId next[TERM_LITERAL + 1];
	ListCell *cell;

	foreach (cell, absent)
	{
		WantedTerm *wanted = lfirst(cell);

		wanted->fresh = wanted->id == NO_TERM;
		counts[wanted->term.kind] += wanted->fresh;
	}
	for (TermKind kind = TERM_BLANK; kind <= TERM_LITERAL; kind++)
		next[kind] = counts[kind] > 0 ? take_ids(dictionary, kind, counts[kind])
									  : NO_TERM;
	foreach (cell, absent)
	{
		WantedTerm *wanted = lfirst(cell);

		if (wanted->fresh)
			wanted->id = next[wanted->term.kind]++;
	}
}

static void
add_terms(Dictionary *dictionary, WantedTerm *terms, int count)
{
	Insertion insertion = {dictionary, NULL, dictionary->latest_changes};
	List *absent = list_absent(dictionary, terms, count);
	ListCell *cell;

	if (absent == NIL)
		return;
	number_terms(dictionary, absent);

	/* One order for all writers, so that overlapping batches cannot deadlock.
	 */
	if (!dictionary->keeps_order)
		list_sort(absent, compare_by_digest);
	insertion.writer = table_writer_open(STORE_TERMS);
	foreach (cell, absent)
		insert_term(&insertion, lfirst(cell));
	table_writer_close(insertion.writer);
	list_free(absent);
}

void
dictionary_add(Dictionary *dictionary, WantedTerm *terms, int count)
{
	int step = dictionary->keeps_order ? TERMS_AT_ONCE : count;

	dictionary_refresh(dictionary, false);
	for (int done = 0; done < count; done += step)
		add_terms(dictionary, terms + done, Min(step, count - done));
	for (int i = 0; i < count; i++)
		absence_end(terms[i].term.text);
}

void
dictionary_keep_order(Dictionary *dictionary)
{
	dictionary->keeps_order = true;
}
