/*
 * new_term_packs.c
 *	  Adds terms to the dictionary as a pack.
 *
 * The terms that are nowhere are written as a pack, and then looked for again.
 * If a rival has come meanwhile, the pack is rolled back, before any quad has
 * its ids.  A term that needs care goes the way of rows, which has the waits
 * and the conflicts.  So each new attempt is with fewer terms.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "base/attempt.h"
#include "base/settings.h"
#include "store/absence.h"
#include "store/dictionary_state.h"
#include "store/numbering.h"
#include "store/obstacles.h"
#include "store/pack/term_pack.h"
#include "store/record_sorter.h"
#include "store/table_writer.h"

/* Fewer are not worth a pack. */
#define FEW_TERMS 1024

/* Longer literals are numbered apart, so that filters read few blocks. */
#define SHORT_LITERAL 96

/* Reading a page of onto.terms costs about as much as this many probes. */
#define PROBES_PER_PAGE 8

typedef enum Standing
{
	ABSENT,
	CONTESTED,
	NUMBERED
} Standing;

typedef struct Candidate
{
	int32 hash;
	int32 index; /* among the terms */
} Candidate;

typedef struct Addition
{
	Dictionary *dictionary;
	WantedTerm *terms;
	int count;
	uint8 *standings;
	Candidate *absent; /* by hash */
	int absent_count;
	PackList *searched;
} Addition;

static void
sort_by_hash(Addition *addition)
{
	RecordSorter *sorter = record_sorter_begin(2, 1);
	const int32 *record;

	for (int i = 0; i < addition->count; i++)
		record_sorter_add(
			sorter, (int32[]){text_hash(addition->terms[i].term.text), i});
	while ((record = record_sorter_next(sorter)) != NULL)
		addition->absent[addition->absent_count++] =
			(Candidate){record[0], record[1]};
	record_sorter_end(sorter);
}

/* Returns whether any of the candidates has been found. */
static bool
drop_found(Addition *addition)
{
	int count = addition->absent_count;

	addition->absent_count = 0;
	for (int i = 0; i < count; i++)
	{
		if (addition->standings[addition->absent[i].index] == ABSENT)
			addition->absent[addition->absent_count++] = addition->absent[i];
	}
	return addition->absent_count < count;
}

/* The first from "start" on whose hash is not less. */
static int
search_candidates(const Addition *addition, int start, int32 hash)
{
	int end = addition->absent_count;

	while (start < end)
	{
		int middle = start + (end - start) / 2;

		if (addition->absent[middle].hash < hash)
			start = middle + 1;
		else
			end = middle;
	}
	return start;
}

static void
contest_text(Addition *addition, Datum stored)
{
	struct varlena *value = PG_DETOAST_DATUM_PACKED(stored);
	int32 hash = text_hash(term_unpack(slice_from_varlena(value)).text);

	for (int i = search_candidates(addition, 0, hash);
		 i < addition->absent_count && addition->absent[i].hash == hash; i++)
		addition->standings[addition->absent[i].index] = CONTESTED;
	if (PointerGetDatum(value) != stored)
		pfree(value);
}

static void
read_rows(Addition *addition)
{
	VersionScan scan;

	version_scan_begin(&scan, STORE_TERMS_BY_ID, 0);
	version_scan_seek(&scan, NULL);
	while (version_scan_next(&scan))
		contest_text(addition, scan.row->tts_values[TERMS_TERM]);
	version_scan_end(&scan);
}

static void
probe_rows(Addition *addition)
{
	TermRows rows = {CurrentMemoryContext, addition->dictionary->snapshot};

	for (int i = 0; i < addition->absent_count; i++)
	{
		int index = addition->absent[i].index;
		const WantedTerm *wanted = &addition->terms[index];

		if (term_rows_find(&rows, &wanted->term, wanted->digest).exists)
			addition->standings[index] = CONTESTED;
	}
	term_rows_close(&rows);
}

static void
search_rows(Addition *addition)
{
	Relation table = store_table_open(STORE_TERMS, AccessShareLock);
	int64 pages = RelationGetNumberOfBlocks(table);

	table_close(table, NoLock);
	if (pages * PROBES_PER_PAGE < addition->absent_count)
		read_rows(addition);
	else
		probe_rows(addition);
}

/* Adds (id, index) for each term of the pack with a candidate's hash. */
static void
match_hashes(const Addition *addition, const Pack *pack, RecordSorter *matches)
{
	RunCursor *hashes = run_cursor_open(pack_run(pack, RUN_OF_HASHES));
	int32 record[HASH_WIDTH];

	for (int i = 0; i < addition->absent_count; i++)
	{
		run_seek(hashes, &addition->absent[i].hash, 1, 1);
		while (run_next(hashes, record))
			record_sorter_add(
				matches, (int32[]){record[HASH_ID], addition->absent[i].index});
	}
	run_cursor_close(hashes);
}

static void
take_match(Addition *addition, TermId id, int index)
{
	Dictionary *dictionary = addition->dictionary;
	WantedTerm *wanted = &addition->terms[index];
	Slice packed;
	const Pack *pack = term_lookup_id(dictionary->latest, id, &packed);
	Term stored;

	if (pack == NULL)
		return;
	stored = term_unpack(packed);
	if (term_equal(&stored, &wanted->term))
	{
		bool is_new =
			writes_heed_snapshot() && !pack->is_own &&
			!pack_list_find(term_lookup_packs(dictionary->seen), pack->id);

		addition->standings[index] =
			is_new || TransactionIdIsValid(pack->awaits) ? CONTESTED : NUMBERED;
		wanted->id = id;
		wanted->own = pack->is_own;
		wanted->fresh = false;
	}
	pfree(unconstify(char *, packed.data));
}

/* The texts are compared in the order of their ids, a block at a time. */
static void
search_packs(Addition *addition, int64 own_pack)
{
	const PackList *packs = dictionary_refresh(addition->dictionary, true);
	RecordSorter *matches = record_sorter_begin(2, 1);
	const int32 *match;

	foreach_pack (pack, packs)
	{
		if (pack->id != own_pack &&
			!pack_list_find(addition->searched, pack->id))
			match_hashes(addition, pack, matches);
	}
	while ((match = record_sorter_next(matches)) != NULL)
		take_match(addition, (TermId) match[0], match[1]);
	record_sorter_end(matches);
	addition->searched = pack_list_copy(packs);
}

/* Returns whether any of the absent terms has turned up. */
static bool
search_store(Addition *addition, int64 own_pack)
{
	bool is_packed;

	search_packs(addition, own_pack);
	is_packed = drop_found(addition);
	search_rows(addition);
	return drop_found(addition) || is_packed;
}

static void
add_as_rows(Addition *addition, bool all_absent)
{
	WantedTerm *terms = palloc(addition->count * sizeof(WantedTerm));
	int count = 0;

	for (int i = 0; i < addition->count; i++)
	{
		if (all_absent && addition->standings[i] == ABSENT)
			addition->standings[i] = CONTESTED;
		if (addition->standings[i] == CONTESTED)
			terms[count++] = addition->terms[i];
	}
	dictionary_add(addition->dictionary, terms, count);
	for (int i = addition->count - 1; i >= 0; i--)
	{
		if (addition->standings[i] == CONTESTED)
			addition->terms[i] = terms[--count];
	}
	pfree(terms);
	drop_found(addition);
}

static void
write_some(Addition *addition, TermPackWriter *writer, TermKind kind,
		   bool are_long, TermId *next)
{
	for (int i = 0; i < addition->count; i++)
	{
		WantedTerm *wanted = &addition->terms[i];

		if (addition->standings[i] != ABSENT || wanted->term.kind != kind ||
			(wanted->term.text.length > SHORT_LITERAL) != are_long)
			continue;
		wanted->id = (*next)++;
		wanted->own = wanted->fresh = true;
		term_pack_add(writer, wanted->id, &wanted->term);
	}
}

static void
write_kind(Addition *addition, TermPackWriter *writer, TermKind kind)
{
	int count = 0;
	TermId next;

	for (int i = 0; i < addition->count; i++)
		count += addition->standings[i] == ABSENT &&
				 addition->terms[i].term.kind == kind;
	if (count == 0)
		return;
	numbering_skip_stored(kind);
	next = numbering_take(kind, count,
						  dictionary_refresh(addition->dictionary, true));
	write_some(addition, writer, kind, false, &next);
	write_some(addition, writer, kind, true, &next);
}

/* The rows are rolled back with the pack, to be taken in their order again. */
static bool
write_rows_and_pack(void *argument)
{
	Addition *addition = argument;
	TermPackWriter *writer;

	add_as_rows(addition, false);
	term_rows_close(&addition->dictionary->rows);
	writer = term_pack_begin(PACK_LOADED);
	for (TermKind kind = TERM_BLANK; kind <= TERM_LITERAL; kind++)
		write_kind(addition, writer, kind);
	return !search_store(addition, term_pack_finish(writer));
}

static bool
is_worth_a_pack(const Addition *addition)
{
	return addition->absent_count >=
			   Max(Min(FEW_TERMS, setting_pack_after), 1) &&
		   !(writes_heed_snapshot() &&
			 dictionary_missed_erasure(addition->dictionary));
}

void
dictionary_add_packed(Dictionary *dictionary, WantedTerm *terms, int count)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache new terms", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Addition addition = {dictionary,
						 terms,
						 count,
						 palloc0(count),
						 palloc(count * sizeof(Candidate)),
						 0,
						 pack_list_create(0)};
	bool is_packed = false;

	sort_by_hash(&addition);
	search_store(&addition, 0);
	term_rows_close(&dictionary->rows);
	while (!is_packed && is_worth_a_pack(&addition))
		is_packed = tentatively(write_rows_and_pack, &addition);
	if (!is_packed)
		add_as_rows(&addition, true);
	for (int i = 0; i < count; i++)
		absence_end(terms[i].term.text);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
}
