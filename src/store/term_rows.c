/*
 * term_rows.c
 *	  Finds terms among the rows of onto.terms.
 */
#include "postgres.h"

#include "access/hash.h"
#include "access/table.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/uuid.h"

#include "store/obstacles.h"
#include "store/table_writer.h"
#include "store/term_cache.h"
#include "store/term_rows.h"

#define LONGEST_READ_AHEAD 256

void
term_rows_close(TermRows *rows)
{
	version_scan_end(&rows->by_id);
	version_scan_end(&rows->neighbours);
	version_scan_end(&rows->by_digest);
}

static void
seek(TermRows *rows, VersionScan *scan, StoreIndex index, ScanKey keys,
	 int key_count)
{
	if (scan->table == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(rows->context);

		version_scan_begin(scan, index, key_count);
		MemoryContextSwitchTo(caller);
	}
	version_scan_seek(scan, keys);
}

Slice
term_rows_copy(TupleTableSlot *row)
{
	Datum column = row->tts_values[TERMS_TERM];
	struct varlena *value = PG_DETOAST_DATUM_PACKED(column);
	Slice packed = slice_copy(slice_from_varlena(value));

	if (PointerGetDatum(value) != column)
		pfree(value);
	return packed;
}

static inline TermId
id_of(TupleTableSlot *row)
{
	return DatumGetUInt32(row->tts_values[TERMS_ID]);
}

bool
term_rows_read(TermRows *rows, TermId id, Slice *packed, bool *own)
{
	VersionScan *scan = &rows->by_id;
	bool found = false;
	ScanKeyData key;

	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum((int32) id));
	seek(rows, scan, STORE_TERMS_BY_ID, &key, 1);
	while (version_scan_next(scan))
	{
		bool is_seen = version_is_visible(scan, rows->snapshot);

		if (!is_seen && !version_is_settled(scan))
			continue;
		*packed = term_rows_copy(scan->row);
		*own = row_is_own(scan->row);
		found = true;
		if (is_seen)
			break;
	}
	return found;
}

/* Terms that were added together tend to be read together. */
void
term_rows_read_ahead(TermRows *rows, TermId id)
{
	VersionScan *scan = &rows->neighbours;
	int32 first = (int32) (id - id % TERM_NEIGHBOURS);
	ScanKeyData keys[2];

	ScanKeyInit(&keys[0], 1, BTGreaterEqualStrategyNumber, F_INT4GE,
				Int32GetDatum(first));
	ScanKeyInit(&keys[1], 1, BTLessEqualStrategyNumber, F_INT4LE,
				Int32GetDatum(first + (TERM_NEIGHBOURS - 1)));
	seek(rows, scan, STORE_TERMS_BY_ID, keys, lengthof(keys));
	while (version_scan_next(scan))
	{
		const struct varlena *value = (struct varlena *) DatumGetPointer(
			scan->row->tts_values[TERMS_TERM]);

		if (!VARATT_IS_EXTERNAL(value) && !VARATT_IS_COMPRESSED(value) &&
			VARSIZE_ANY_EXHDR(value) <= LONGEST_READ_AHEAD &&
			version_is_visible(scan, rows->snapshot))
			term_cache_put(id_of(scan->row), slice_from_varlena(value),
						   row_is_own(scan->row));
	}
}

static void
init_key(ScanKey key, pg_uuid_t *uuid, Digest digest)
{
	uint64 halves[2] = {pg_hton64(digest.high), pg_hton64(digest.low)};

	memcpy(uuid->data, halves, UUID_LEN);
	ScanKeyInit(key, 1, BTEqualStrategyNumber, F_UUID_EQ, UUIDPGetDatum(uuid));
}

Datum
term_rows_key(Digest digest)
{
	ScanKeyData key;

	init_key(&key, palloc(sizeof(pg_uuid_t)), digest);
	return key.sk_argument;
}

static void
require_term(TupleTableSlot *row, const Term *term)
{
	Slice packed = term_rows_copy(row);
	Term stored = term_unpack(packed);

	if (!term_equal(term, &stored))
		ereport(ERROR, (errcode(ERRCODE_UNIQUE_VIOLATION),
						errmsg("term %s has the same hash as a stored term",
							   term_describe(term))));
	pfree(unconstify(char *, packed.data));
}

TermVersions
term_rows_find(TermRows *rows, const Term *term, Digest digest)
{
	VersionScan *scan = &rows->by_digest;
	TermVersions versions = {0};
	pg_uuid_t uuid;
	ScanKeyData key;

	init_key(&key, &uuid, digest);
	seek(rows, scan, STORE_TERMS_BY_DIGEST, &key, 1);
	while (version_scan_next(scan))
	{
		bool is_seen = version_is_visible(scan, rows->snapshot);
		bool is_latest = version_is_visible(scan, SnapshotSelf);

		versions.exists = true;
		if (is_seen || is_latest)
			require_term(scan->row, term);
		if (is_seen)
			versions.seen = id_of(scan->row);
		if (is_latest)
		{
			versions.latest = id_of(scan->row);
			versions.is_own = row_is_own(scan->row);
		}
	}
	return versions;
}

/* A scan under an MVCC snapshot, which takes its predicate locks. */
static List *
read_matches(StoreIndex which, Snapshot snapshot, ScanKey key)
{
	Relation table = store_table_open(STORE_TERMS, AccessShareLock);
	Relation index = own_index_open(table, which);
	IndexScanDesc scan = index_beginscan(table, index, snapshot, 1, 0);
	TupleTableSlot *row = table_slot_create(table, NULL);
	List *terms = NIL;

	index_rescan(scan, key, 1, NULL, 0);
	while (index_getnext_slot(scan, ForwardScanDirection, row))
	{
		CHECK_FOR_INTERRUPTS();
		slot_getallattrs(row);
		terms = lappend(terms, term_boxed(term_unpack(term_rows_copy(row))));
	}
	ExecDropSingleTupleTableSlot(row);
	index_endscan(scan);
	index_close(index, NoLock);
	table_close(table, NoLock);
	return terms;
}

void
term_rows_watch(TermRows *rows, Digest digest)
{
	pg_uuid_t uuid;
	ScanKeyData key;

	init_key(&key, &uuid, digest);
	read_matches(STORE_TERMS_BY_DIGEST, rows->snapshot, &key);
}

/* The hash index is on the text alone, and leaves comparing to its caller. */
List *
term_rows_with_text(Snapshot snapshot, Slice text, List *found)
{
	Term sought = term_iri(text);
	ScanKeyData key = {.sk_attno = 1,
					   .sk_strategy = HTEqualStrategyNumber,
					   .sk_argument = term_to_datum(&sought)};
	ListCell *cell;

	foreach (cell, read_matches(STORE_TERMS_BY_TEXT, snapshot, &key))
	{
		if (slice_equal(((Term *) lfirst(cell))->text, text))
			found = lappend(found, lfirst(cell));
	}
	return found;
}
