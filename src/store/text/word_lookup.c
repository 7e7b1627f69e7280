/*
 * word_lookup.c
 *	  Finds the literals of a text index that match some clauses.
 *
 * One scan of the GIN index asks for the words as any language in use would
 * spell them.  Each row is then held to the query for its own language.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "storage/predicate.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/access.h"
#include "store/text/word_lookup.h"
#include "store/text/word_table.h"
#include "store/versions.h"

#define ROWS_PER_FETCH 256

static Language
language_of_row(const Datum *values)
{
	return DatumGetInt16(values[WORDS_LANGUAGE]);
}

static void
read_unread(const WordLookup *lookup, TermId id, MemoryContext scratch)
{
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Term literal;
	float4 score;

	if (dictionary_try_term(lookup->dictionary, id, &literal) &&
		matcher_score_literal(lookup->matcher, &literal, &score))
		lookup->found(lookup->argument, id, score);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(scratch);
}

/* Starts on the index's rows from that language on. */
static void
seek_language(VersionScan *scan, const TextIndex *index, int least)
{
	ScanKeyData keys[WORDS_LANGUAGE + 1];

	ScanKeyInit(&keys[WORDS_INDEX], WORDS_INDEX + 1, BTEqualStrategyNumber,
				F_INT4EQ, Int32GetDatum(index->id));
	ScanKeyInit(&keys[WORDS_LANGUAGE], WORDS_LANGUAGE + 1,
				BTGreaterEqualStrategyNumber, F_INT2GE,
				Int16GetDatum((int16) least));
	version_scan_seek(scan, keys);
}

/* Reads the unread rows, and skips through the others.  Returns their query. */
static TSQuery
survey_languages(const WordLookup *lookup, MemoryContext scratch)
{
	TSQuery query = NULL;
	VersionScan rows;

	version_scan_begin(&rows, STORE_TEXT_WORDS_KEY, WORDS_LANGUAGE + 1);

	/* A row in a new language would be in no range that we have read. */
	PredicateLockRelation(rows.table, lookup->snapshot);
	seek_language(&rows, lookup->index, LANGUAGE_UNREAD);
	while (version_scan_next(&rows))
	{
		const Datum *values = rows.row->tts_values;
		Language language = language_of_row(values);

		if (language == LANGUAGE_UNREAD)
		{
			read_unread(lookup, DatumGetUInt32(values[WORDS_LITERAL]), scratch);
			continue;
		}
		query = matcher_add_query(lookup->matcher, language, query);
		seek_language(&rows, lookup->index, language + 1);
	}
	version_scan_end(&rows);
	return query;
}

/* The answer is shared with other sessions, whatever this one has set. */
static void
fix_settings(void)
{
	static const char *const settings[][2] = {{"gin_fuzzy_search_limit", "0"},
											  {"enable_bitmapscan", "on"},
											  {"enable_seqscan", "off"},
											  {"jit", "off"}};

	for (size_t i = 0; i < lengthof(settings); i++)
		set_config_option(settings[i][0], settings[i][1], PGC_USERSET,
						  PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

static Portal
open_cursor(TSQuery query)
{
	static SPIPlanPtr kept = NULL;

	if (kept == NULL)
	{
		SPIPlanPtr plan = SPI_prepare_cursor(
			"SELECT text_index, language, literal, nonce, words "
			"FROM onto.text_words WHERE words @@ $1",
			1, (Oid[]){TSQUERYOID},
			CURSOR_OPT_GENERIC_PLAN | CURSOR_OPT_NO_SCROLL);

		if (plan == NULL || SPI_keepplan(plan) != 0)
			elog(ERROR, "could not prepare a text search");
		kept = plan;
	}
	return SPI_cursor_open(NULL, kept, (Datum[]){TSQueryGetDatum(query)}, NULL,
						   true);
}

static void
read_fetched(const WordLookup *lookup, const SPITupleTable *rows)
{
	for (uint64 i = 0; i < rows->numvals; i++)
	{
		Datum values[WORDS_WORDS + 1];
		bool nulls[WORDS_WORDS + 1];
		float4 score;

		heap_deform_tuple(rows->vals[i], rows->tupdesc, values, nulls);
		if (DatumGetInt32(values[WORDS_INDEX]) == lookup->index->id &&
			matcher_score(lookup->matcher, language_of_row(values),
						  DatumGetTSVector(values[WORDS_WORDS]), &score))
			lookup->found(lookup->argument,
						  DatumGetUInt32(values[WORDS_LITERAL]), score);
	}
}

static void
read_matches(const WordLookup *lookup, TSQuery query, MemoryContext scratch)
{
	Impersonation before = access_become(catalog_owner(STORE_TEXT_WORDS));
	Portal cursor;
	uint64 count;

	fix_settings();
	PushActiveSnapshot(lookup->snapshot);
	SPI_connect();
	cursor = open_cursor(query);
	do
	{
		SPI_cursor_fetch(cursor, true, ROWS_PER_FETCH);
		count = SPI_processed;
		MemoryContextSwitchTo(scratch);
		read_fetched(lookup, SPI_tuptable);
		SPI_freetuptable(SPI_tuptable);
		MemoryContextReset(scratch);
	} while (count == ROWS_PER_FETCH);
	SPI_cursor_close(cursor);
	SPI_finish();
	PopActiveSnapshot();
	access_revert(before);
}

void
text_words_find(const WordLookup *lookup)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache words", ALLOCSET_DEFAULT_SIZES);
	TSQuery query = survey_languages(lookup, scratch);

	if (query != NULL)
		read_matches(lookup, query, scratch);
	MemoryContextDelete(scratch);
}
