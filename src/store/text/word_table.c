/*
 * word_table.c
 *	  Keeps onto.text_words: a row for each literal of each indexed predicate.
 */
#include "postgres.h"

#include "common/pg_prng.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/quad_table.h"
#include "store/table_writer.h"
#include "store/text/language.h"
#include "store/text/word_table.h"
#include "store/versions.h"

typedef struct WordWriter
{
	const TextIndex *index;
	TableWriter *table;
	VersionScan rows;
	MemoryContext scratch; /* emptied for each literal */
} WordWriter;

static WordWriter *
word_writer_open(const TextIndex *index)
{
	WordWriter *writer = palloc0(sizeof(WordWriter));

	writer->index = index;
	writer->table = table_writer_open(STORE_TEXT_WORDS);
	version_scan_begin(&writer->rows, STORE_TEXT_WORDS_KEY, WORDS_LITERAL + 1);
	writer->scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache words", ALLOCSET_DEFAULT_SIZES);
	return writer;
}

static void
word_writer_close(WordWriter *writer)
{
	MemoryContextDelete(writer->scratch);
	version_scan_end(&writer->rows);
	table_writer_close(writer->table);
	pfree(writer);
}

/* Starts on the rows of that literal, or on those from it on. */
static void
seek_literal(WordWriter *writer, Language language, TermId literal,
			 bool onwards)
{
	ScanKeyData keys[WORDS_LITERAL + 1];

	ScanKeyInit(&keys[WORDS_INDEX], WORDS_INDEX + 1, BTEqualStrategyNumber,
				F_INT4EQ, Int32GetDatum(writer->index->id));
	ScanKeyInit(&keys[WORDS_LANGUAGE], WORDS_LANGUAGE + 1,
				BTEqualStrategyNumber, F_INT2EQ, Int16GetDatum(language));
	ScanKeyInit(&keys[WORDS_LITERAL], WORDS_LITERAL + 1,
				onwards ? BTGreaterEqualStrategyNumber : BTEqualStrategyNumber,
				onwards ? F_INT4GE : F_INT4EQ, Int32GetDatum((int32) literal));
	version_scan_seek(&writer->rows, keys);
}

/* A row will do only if our own snapshot sees it, and later ones will too. */
static bool
has_row(WordWriter *writer, Language language, TermId literal)
{
	VersionScan *rows = &writer->rows;

	seek_literal(writer, language, literal, false);
	while (version_scan_next(rows))
	{
		if (version_is_visible(rows, SnapshotSelf) &&
			(row_is_own(rows->row) ||
			 version_is_visible(rows, GetActiveSnapshot())))
			return true;
	}
	return false;
}

/* Without the term, or without its configuration, it is left unread. */
static void
add_literal(WordWriter *writer, TermId id, const Term *literal, bool is_new)
{
	MemoryContext caller = MemoryContextSwitchTo(writer->scratch);
	Language language = LANGUAGE_UNREAD;
	Oid config = InvalidOid;

	CHECK_FOR_INTERRUPTS();
	if (literal != NULL)
	{
		language = language_of(writer->index, literal);
		config = language_config(writer->index, language);
	}
	if (!OidIsValid(config))
		language = LANGUAGE_UNREAD;
	if (is_new || !has_row(writer, language, id))
	{
		TSVector words = language != LANGUAGE_UNREAD
							 ? words_of_text(config, literal->text)
							 : words_of_text(simple_config(), SLICE(""));

		table_writer_insert(
			writer->table,
			(Datum[]){Int32GetDatum(writer->index->id), Int16GetDatum(language),
					  Int32GetDatum((int32) id),
					  Int32GetDatum(pg_prng_int32(&pg_global_prng_state)),
					  TSVectorGetDatum(words)});
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(writer->scratch);
}

static int32
find_in_batch(const QuadBatch *batch, const Term *term)
{
	for (int32 i = 0; i < batch->term_count; i++)
	{
		if (term_equal(&batch->terms[i].term, term))
			return i;
	}
	return NO_TERM_INDEX;
}

static void
add_objects(const QuadBatch *batch, const TextIndex *index, int32 predicate)
{
	WordWriter *writer = word_writer_open(index);
	bool *is_done = palloc0(batch->term_count * sizeof(bool));

	for (int number = 0; number < batch->quad_count; number++)
	{
		int32 position = batch->quads[number][QUAD_OBJECT];
		const WantedTerm *object = &batch->terms[position];

		if (batch->quads[number][QUAD_PREDICATE] != predicate ||
			object->term.kind != TERM_LITERAL || is_done[position] ||
			(batch->supports != NULL && batch->supports[number].rows <= 0))
			continue;
		is_done[position] = true;
		add_literal(writer, object->id, &object->term, object->fresh);
	}
	pfree(is_done);
	word_writer_close(writer);
}

void
text_words_add_batch(const QuadBatch *batch)
{
	ListCell *cell;

	foreach (cell, text_indexes_current())
	{
		const TextIndex *index = lfirst(cell);
		int32 predicate = find_in_batch(batch, &index->predicate);

		if (predicate != NO_TERM_INDEX)
			add_objects(batch, index, predicate);
	}
}

static const Term *
term_if_stored(Dictionary *dictionary, TermId id)
{
	Term term;

	return dictionary_try_term(dictionary, id, &term) ? term_boxed(term) : NULL;
}

static bool
is_literal_id(TermId id)
{
	return id >= FIRST_LITERAL_ID && !term_id_is_local(id);
}

/* A predicate whose term is yet to come could be any. */
void
text_words_add_row(TupleTableSlot *quad)
{
	List *indexes = text_indexes_current();
	TermId object = DatumGetUInt32(quad->tts_values[QUAD_OBJECT]);
	Dictionary *dictionary;
	const Term *predicate;
	ListCell *cell;

	if (indexes == NIL || quad->tts_isnull[QUAD_PREDICATE] ||
		quad->tts_isnull[QUAD_OBJECT] || !is_literal_id(object))
		return;
	dictionary = dictionary_open();
	predicate = term_if_stored(
		dictionary, DatumGetUInt32(quad->tts_values[QUAD_PREDICATE]));
	foreach (cell, indexes)
	{
		const TextIndex *index = lfirst(cell);
		WordWriter *writer;

		if (predicate != NULL && !term_equal(predicate, &index->predicate))
			continue;
		writer = word_writer_open(index);
		add_literal(writer, object, term_if_stored(dictionary, object), false);
		word_writer_close(writer);
	}
	dictionary_close(dictionary);
}

static void
add_scanned(WordWriter *writer, QuadScan *scan, Dictionary *dictionary,
			bool is_first)
{
	Quad quad;

	for (bool found = quad_scan_next(scan, &quad); found;
		 found = quad_scan_skip(scan, &quad))
	{
		TermId object = quad.id[QUAD_OBJECT];
		MemoryContext caller;
		const Term *literal;

		if (!is_literal_id(object))
			continue;
		caller = MemoryContextSwitchTo(writer->scratch);
		literal = term_if_stored(dictionary, object);
		MemoryContextSwitchTo(caller);
		add_literal(writer, object, literal, is_first);
	}
}

void
text_words_add_stored(const TextIndex *index, bool is_first)
{
	QuadTable *quads = quad_table_open(GetActiveSnapshot());
	Dictionary *dictionary = dictionary_open();
	bool own;
	TermId predicate = dictionary_find(dictionary, &index->predicate,
									   term_digest(&index->predicate), &own);

	if (predicate != NO_TERM)
	{
		WordWriter *writer = word_writer_open(index);

		add_scanned(writer, quad_scan_begin_skipping(quads, predicate),
					dictionary, is_first);
		word_writer_close(writer);
	}
	dictionary_close(dictionary);
	quad_table_close(quads);
}

static void
delete_row(WordWriter *writer)
{
	if (version_is_visible(&writer->rows, SnapshotSelf))
		table_writer_delete_held(writer->table, &writer->rows.row->tts_tid);
}

void
text_words_remove(const TextIndex *index)
{
	WordWriter *writer = word_writer_open(index);

	for (Language each = LANGUAGE_UNREAD; each < LANGUAGE_COUNT; each++)
	{
		seek_literal(writer, each, FIRST_LITERAL_ID, true);
		while (version_scan_next(&writer->rows))
			delete_row(writer);
	}
	word_writer_close(writer);
}

/* Writers are waiting, so it leaps over the literals that stay. */
static void
erase_in_language(WordWriter *writer, Language language, const IdBitmap *unused,
				  const IdBitmap *put_back)
{
	seek_literal(writer, language, FIRST_LITERAL_ID, true);
	while (version_scan_next(&writer->rows))
	{
		TermId id = DatumGetUInt32(writer->rows.row->tts_values[WORDS_LITERAL]);

		if (id_bitmap_contains(unused, id) && !id_bitmap_contains(put_back, id))
			delete_row(writer);
		else if ((id = id_bitmap_next(unused, id)) != NO_TERM)
			seek_literal(writer, language, id, true);
		else
			return;
	}
}

void
text_words_erase(const IdBitmap *unused, const IdBitmap *put_back)
{
	ListCell *cell;

	foreach (cell, text_indexes_current())
	{
		WordWriter *writer = word_writer_open(lfirst(cell));

		for (Language each = LANGUAGE_UNREAD; each < LANGUAGE_COUNT; each++)
			erase_in_language(writer, each, unused, put_back);
		word_writer_close(writer);
	}
}
