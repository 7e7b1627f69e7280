/*
 * dictionary.c
 *	  Between terms and their ids.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/hash.h"
#include "access/table.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/uuid.h"

#include "store/absence.h"
#include "store/dictionary.h"
#include "store/numbering.h"
#include "store/obstacles.h"
#include "store/own_indexes.h"
#include "store/read_ahead.h"
#include "store/table_writer.h"
#include "store/term_cache.h"

/* Few enough for each insertion to find the pages that its look-up has read. */
#define TERMS_AT_ONCE 256

enum
{
	TERMS_ID = 1,
	TERMS_TERM
};

/* A scan of one index, kept open between look-ups. */
typedef struct Lookup
{
	IndexScanDesc scan;
	ScanKeyData key;
} Lookup;

struct Dictionary
{
	MemoryContext context;
	Relation table;
	TupleTableSlot *row;
	Lookup by_id;
	Lookup neighbours;
	Lookup by_digest;
	bool keeps_order;
};

Dictionary *
dictionary_open(void)
{
	Dictionary *dictionary = palloc0(sizeof(Dictionary));

	/* Lock now: a TRUNCATE must reach the term cache before we trust it. */
	LockRelationOid(catalog_oid(STORE_TERMS), AccessShareLock);
	dictionary->context = CurrentMemoryContext;
	return dictionary;
}

static IndexScanDesc
begin_scan(Dictionary *dictionary, StoreIndex index, int key_count,
		   Snapshot snapshot)
{
	MemoryContext caller = MemoryContextSwitchTo(dictionary->context);
	IndexScanDesc scan;

	if (dictionary->table == NULL)
	{
		dictionary->table = store_table_open(STORE_TERMS, AccessShareLock);
		dictionary->row = table_slot_create(dictionary->table, NULL);
	}
	scan = index_beginscan(dictionary->table,
						   own_index_open(dictionary->table, index), snapshot,
						   key_count, 0);
	MemoryContextSwitchTo(caller);
	return scan;
}

static void
open_lookup(Dictionary *dictionary, Lookup *lookup, StoreIndex index,
			RegProcedure equal, Snapshot snapshot)
{
	lookup->scan = begin_scan(dictionary, index, 1, snapshot);
	ScanKeyInit(&lookup->key, 1, BTEqualStrategyNumber, equal, (Datum) 0);
}

static void
close_lookup(Lookup *lookup)
{
	if (lookup->scan != NULL)
	{
		Relation index = lookup->scan->indexRelation;

		index_endscan(lookup->scan);
		index_close(index, NoLock);
	}
}

void
dictionary_close(Dictionary *dictionary)
{
	close_lookup(&dictionary->by_id);
	close_lookup(&dictionary->neighbours);
	close_lookup(&dictionary->by_digest);
	if (dictionary->table != NULL)
	{
		ExecDropSingleTupleTableSlot(dictionary->row);
		table_close(dictionary->table, NoLock);
	}
	pfree(dictionary);
}

/* Leaves the row in dictionary->row. */
static bool
fetch_row(Dictionary *dictionary, Lookup *lookup, Datum key)
{
	MemoryContext caller = MemoryContextSwitchTo(dictionary->context);
	bool found;

	lookup->key.sk_argument = key;
	index_rescan(lookup->scan, &lookup->key, 1, NULL, 0);
	found =
		index_getnext_slot(lookup->scan, ForwardScanDirection, dictionary->row);
	if (found)
		slot_getallattrs(dictionary->row);
	MemoryContextSwitchTo(caller);
	return found;
}

static void
digest_to_uuid(Digest digest, pg_uuid_t *uuid)
{
	uint64 halves[2] = {pg_hton64(digest.high), pg_hton64(digest.low)};

	memcpy(uuid->data, halves, UUID_LEN);
}

Datum
dictionary_digest_datum(Digest digest)
{
	pg_uuid_t *uuid = palloc(sizeof(pg_uuid_t));

	digest_to_uuid(digest, uuid);
	return UUIDPGetDatum(uuid);
}

/* Looks in the table, and leaves the row in dictionary->row. */
static TermId
find_row(Dictionary *dictionary, const Term *term, Digest digest)
{
	pg_uuid_t key;
	Datum column;
	struct varlena *value;
	Term stored;
	TermId id;

	if (dictionary->by_digest.scan == NULL)
		open_lookup(dictionary, &dictionary->by_digest, STORE_TERMS_BY_DIGEST,
					F_UUID_EQ, SnapshotSelf);
	digest_to_uuid(digest, &key);
	if (!fetch_row(dictionary, &dictionary->by_digest, UUIDPGetDatum(&key)))
		return NO_TERM;

	id = DatumGetUInt32(dictionary->row->tts_values[TERMS_ID - 1]);
	column = dictionary->row->tts_values[TERMS_TERM - 1];
	value = PG_DETOAST_DATUM_PACKED(column);
	stored = term_unpack(slice_from_varlena(value));
	if (!term_equal(term, &stored))
		ereport(ERROR, (errcode(ERRCODE_UNIQUE_VIOLATION),
						errmsg("term %s has the same hash as a stored term",
							   term_describe(term))));
	if (!row_is_own(dictionary->row))
		term_cache_put_committed(id, slice_from_varlena(value), digest);
	if (PointerGetDatum(value) != column)
		pfree(value);
	return id;
}

/* The scan finds a writer that has added the term, but not committed yet. */
static void
watch_absence(Dictionary *dictionary, const Term *term, Digest digest)
{
	Lookup lookup;
	pg_uuid_t key;

	absence_watch(term->text);
	digest_to_uuid(digest, &key);
	open_lookup(dictionary, &lookup, STORE_TERMS_BY_DIGEST, F_UUID_EQ,
				GetActiveSnapshot());
	fetch_row(dictionary, &lookup, UUIDPGetDatum(&key));
	close_lookup(&lookup);
}

TermId
dictionary_find(Dictionary *dictionary, const Term *term, Digest digest,
				bool *own)
{
	TermId id = term_cache_find(term, digest);

	*own = false;
	if (id != NO_TERM)
		return id;

	id = find_row(dictionary, term, digest);
	if (id == NO_TERM && IsolationIsSerializable())
	{
		/* Look again: the term may have come before the watch began. */
		watch_absence(dictionary, term, digest);
		id = find_row(dictionary, term, digest);
	}
	*own = id != NO_TERM && row_is_own(dictionary->row);
	return id;
}

static void
read_neighbours(Dictionary *dictionary, TermId id)
{
	MemoryContext caller = MemoryContextSwitchTo(dictionary->context);
	Lookup *lookup = &dictionary->neighbours;

	if (lookup->scan == NULL)
		lookup->scan = begin_scan(dictionary, STORE_TERMS_BY_ID,
								  READ_AHEAD_KEYS, SnapshotSelf);
	read_ahead(lookup->scan, dictionary->row, id);
	MemoryContextSwitchTo(caller);
}

static bool
find_cached(Dictionary *dictionary, TermId id, Slice *packed)
{
	if (term_cache_get(id, packed))
		return true;
	if (term_cache_note_miss(id) != MISSES_BEFORE_READING_AHEAD)
		return false;
	read_neighbours(dictionary, id);
	return term_cache_get(id, packed);
}

bool
dictionary_try_term(Dictionary *dictionary, TermId id, Term *term)
{
	Slice packed;

	if (find_cached(dictionary, id, &packed))
	{
		*term = term_unpack(slice_copy(packed));
		return true;
	}
	if (dictionary->by_id.scan == NULL)
		open_lookup(dictionary, &dictionary->by_id, STORE_TERMS_BY_ID, F_INT4EQ,
					SnapshotSelf);
	if (!fetch_row(dictionary, &dictionary->by_id, Int32GetDatum((int32) id)))
		return false;
	packed = slice_from_varlena(
		PG_DETOAST_DATUM_COPY(dictionary->row->tts_values[TERMS_TERM - 1]));
	term_cache_put(id, packed, row_is_own(dictionary->row));
	*term = term_unpack(packed);
	return true;
}

Term
dictionary_term(Dictionary *dictionary, TermId id)
{
	Term term;

	if (!dictionary_try_term(dictionary, id, &term))
		ereport(ERROR,
				(errcode(ERRCODE_DATA_CORRUPTED),
				 errmsg("term %d is missing from onto.terms", (int32) id)));
	return term;
}

/* The hash index is on the text alone, and leaves comparing to its caller. */
static List *
read_by_text(Snapshot snapshot, Slice text)
{
	Relation table = store_table_open(STORE_TERMS, AccessShareLock);
	Relation index = own_index_open(table, STORE_TERMS_BY_TEXT);
	IndexScanDesc scan = index_beginscan(table, index, snapshot, 1, 0);
	TupleTableSlot *row = table_slot_create(table, NULL);
	Term sought = term_iri(text);
	ScanKeyData key = {.sk_attno = 1,
					   .sk_strategy = HTEqualStrategyNumber,
					   .sk_argument = term_to_datum(&sought)};
	List *found = NIL;

	index_rescan(scan, &key, 1, NULL, 0);
	while (index_getnext_slot(scan, ForwardScanDirection, row))
	{
		Term *term = palloc(sizeof(Term));

		CHECK_FOR_INTERRUPTS();
		slot_getallattrs(row);
		*term = term_unpack(slice_from_varlena(
			PG_DETOAST_DATUM_COPY(row->tts_values[TERMS_TERM - 1])));
		if (slice_equal(term->text, text))
			found = lappend(found, term);
	}
	ExecDropSingleTupleTableSlot(row);
	index_endscan(scan);
	index_close(index, NoLock);
	table_close(table, NoLock);
	return found;
}

List *
dictionary_find_text(Snapshot snapshot, Slice text)
{
	if (!IsolationIsSerializable())
		return read_by_text(snapshot, text);

	/* A rival's quad may have a term that is newer than the snapshot. */
	absence_watch(text);
	read_by_text(snapshot, text);
	return read_by_text(SnapshotSelf, text);
}

/* The view onto.triples joins the dictionary under the writer's snapshot. */
static TermId
find_for_writing(Dictionary *dictionary, WantedTerm *wanted)
{
	TermId id = NO_TERM;

	if (!IsolationUsesXactSnapshot())
		id = term_cache_find(&wanted->term, wanted->digest);
	if (id != NO_TERM)
		return id;
	id = find_row(dictionary, &wanted->term, wanted->digest);
	if (id == NO_TERM)
		return NO_TERM;
	require_row_in_snapshot(dictionary->table, dictionary->row);
	wanted->own = row_is_own(dictionary->row);
	return id;
}

static void
insert_term(Dictionary *dictionary, TableWriter *writer, WantedTerm *wanted)
{
	Datum values[TERMS_TERM] = {[TERMS_TERM - 1] =
									term_to_datum(&wanted->term)};
	ItemPointerData rival;

	for (;;)
	{
		values[TERMS_ID - 1] = Int32GetDatum((int32) wanted->id);
		if (table_writer_try_insert(writer, values, ROW_IS_PROBABLY_NEW,
									&rival))
		{
			wanted->own = wanted->fresh = true;
			break;
		}
		wanted->id = find_for_writing(dictionary, wanted);
		if (wanted->id != NO_TERM)
			break;

		/* It was the id that had a rival. */
		numbering_skip_stored(wanted->term.kind);
		wanted->id = numbering_take(wanted->term.kind, 1);
	}
	pfree(DatumGetPointer(values[TERMS_TERM - 1]));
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

	for (WantedTerm *wanted = terms; wanted < terms + count; wanted++)
	{
		CHECK_FOR_INTERRUPTS();
		wanted->own = wanted->fresh = false;
		wanted->id = find_for_writing(dictionary, wanted);
		if (wanted->id == NO_TERM)
			absent = lappend(absent, wanted);
	}
	return absent;
}

static void
number_terms(List *absent)
{
	int counts[TERM_LITERAL + 1] = {0};
	TermId next[TERM_LITERAL + 1];
	ListCell *cell;

	foreach (cell, absent)
		counts[((WantedTerm *) lfirst(cell))->term.kind]++;
	for (TermKind kind = TERM_BLANK; kind <= TERM_LITERAL; kind++)
		next[kind] =
			counts[kind] > 0 ? numbering_take(kind, counts[kind]) : NO_TERM;
	foreach (cell, absent)
	{
		WantedTerm *wanted = lfirst(cell);

		wanted->id = next[wanted->term.kind]++;
	}
}

static void
add_terms(Dictionary *dictionary, WantedTerm *terms, int count)
{
	List *absent = list_absent(dictionary, terms, count);
	TableWriter *writer;
	ListCell *cell;

	if (absent == NIL)
		return;
	number_terms(absent);

	/* One order for all writers, so that overlapping batches cannot deadlock.
	 */
	if (!dictionary->keeps_order)
		list_sort(absent, compare_by_digest);
	writer = table_writer_open(STORE_TERMS);
	foreach (cell, absent)
		insert_term(dictionary, writer, lfirst(cell));
	table_writer_close(writer);
	list_free(absent);
}

void
dictionary_add(Dictionary *dictionary, WantedTerm *terms, int count)
{
	int step = dictionary->keeps_order ? TERMS_AT_ONCE : count;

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
