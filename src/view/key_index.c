/*
 * key_index.c
 *	  Finds the rows of a result by the value of one column.
 *
 * The index is on the hash of the SQL value, so it serves any query and any
 * spelling of a term.  That of a cached result is a note in the cache, which
 * depends on what the result depends on.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "convert/convert.h"
#include "view/key_index.h"

#define ROWS_PER_BUCKET 4

typedef struct Posting
{
	uint32 hash;
	uint32 row;
} Posting;

struct KeyIndex
{
	Digest table;
	uint32 bucket_count; /* a power of two */

	/* Where each bucket starts and the last ends; then the Postings. */
	uint32 starts[FLEXIBLE_ARRAY_MEMBER];
};

static uint32
bucket_count_for(const AnswerTable *table)
{
	return pg_nextpower2_32((uint32) (table->rows / ROWS_PER_BUCKET + 1));
}

static Size
index_size(const AnswerTable *table)
{
	return offsetof(KeyIndex, starts) +
		   (bucket_count_for(table) + 1) * sizeof(uint32) +
		   table->rows * sizeof(Posting);
}

static Posting *
postings_of(const KeyIndex *index)
{
	return (Posting *) unconstify(uint32 *,
								  &index->starts[index->bucket_count + 1]);
}

/* A Posting for each row in which the variable is bound. */
static Posting *
hash_column(Answer *answer, int variable, const Key *key, int64 *count)
{
	const AnswerTable *table = answer_table(answer);
	Posting *postings =
		palloc_extended(table->rows * sizeof(Posting), MCXT_ALLOC_HUGE);
	Converter *converter = converter_create(
		key->type, key->typmod, answer_shape(answer)->names[variable]);
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache index row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;
	FmgrInfo hash;

	fmgr_info(key->column_hash, &hash);
	caller = MemoryContextSwitchTo(scratch);
	*count = 0;
	for (uint32 row = 0; row < table->rows; row++)
	{
		Term term;
		bool isnull;
		Datum value = converter_apply(
			converter, answer_table_cell(table, row, variable, &term), &isnull);

		CHECK_FOR_INTERRUPTS();
		if (!isnull)
			postings[(*count)++] = (Posting){
				DatumGetUInt32(FunctionCall1Coll(&hash, key->collation, value)),
				row};
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return postings;
}

/* A counting sort, which leaves each bucket in the order of the rows. */
static KeyIndex *
build_index(Answer *answer, int variable, const Key *key)
{
	const AnswerTable *table = answer_table(answer);
	KeyIndex *index =
		palloc_extended(index_size(table), MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	uint32 mask = bucket_count_for(table) - 1;
	int64 count;
	Posting *unsorted = hash_column(answer, variable, key, &count);

	index->table = result_table_digest(table->cells);
	index->bucket_count = mask + 1;
	for (int64 i = 0; i < count; i++)
		index->starts[unsorted[i].hash & mask]++;
	for (uint32 bucket = 1; bucket <= index->bucket_count; bucket++)
		index->starts[bucket] += index->starts[bucket - 1];
	for (int64 i = count - 1; i >= 0; i--)
	{
		CHECK_FOR_INTERRUPTS();
		postings_of(index)[--index->starts[unsorted[i].hash & mask]] =
			unsorted[i];
	}
	pfree(unsorted);
	return index;
}

/*
 * Leaves the name under which to store the index, if it is not found.  One name
 * lets a new index replace an invalid one.  But an evicted result may come back
 * in another order while its index is still valid, and then needs a second.
 */
static const KeyIndex *
recall_index(Answer *answer, int variable, const Key *key, StringInfo name)
{
	const AnswerTable *table = answer_table(answer);
	Digest digest = result_table_digest(table->cells);
	Memo memo;

	appendStringInfo(name, "index on column %d as %u(%d) by %u of ",
					 table->places[variable] + 1, key->type, key->typmod,
					 key->column_hash);
	slice_append(name, table->key);
	while (memo_recall(answer_reader(answer), ENTRY_NOTE,
					   slice_from_buffer(name), &memo))
	{
		const KeyIndex *index = (const KeyIndex *) memo.data;

		if (digest_equal(index->table, digest))
			return index;
		memo_release(&memo);
		appendStringInfo(name, "\nin order " UINT64_FORMAT, digest.low);
	}
	return NULL;
}

const KeyIndex *
key_index_open(Answer *answer, int variable, const Key *key, bool reused)
{
	const AnswerTable *table = answer_table(answer);
	GraphReader *reader = answer_reader(answer);
	const KeyIndex *index;
	StringInfoData name;

	if (table->memo.pin == NULL || memo_mode(reader) != CACHE_MODE_ON ||
		index_size(table) > memo_size_limit(reader))
		return reused ? build_index(answer, variable, key) : NULL;

	initStringInfo(&name);
	index = recall_index(answer, variable, key, &name);
	if (index != NULL)
		return index;
	memo_begin(reader);
	memo_depend_on(reader, &table->memo);
	index = build_index(answer, variable, key);
	memo_store(reader, ENTRY_NOTE, slice_from_buffer(&name), index,
			   index_size(table), table->rows);
	return index;
}

static int
compare_numbers(const void *left, const void *right)
{
	uint32 a = *(const uint32 *) left;
	uint32 b = *(const uint32 *) right;

	CHECK_FOR_INTERRUPTS();
	return (a > b) - (a < b);
}

/* The distinct hashes of the key's values. */
static uint32 *
hash_values(const Key *key, Size *count)
{
	uint32 *hashes = palloc(key->count * sizeof(uint32));
	FmgrInfo hash;

	fmgr_info(key->value_hash, &hash);
	for (int i = 0; i < key->count; i++)
		hashes[i] = DatumGetUInt32(
			FunctionCall1Coll(&hash, key->collation, key->values[i]));
	qsort(hashes, key->count, sizeof(uint32), compare_numbers);
	*count = qunique(hashes, key->count, sizeof(uint32), compare_numbers);
	return hashes;
}

uint32 *
key_index_find(const KeyIndex *index, const Key *key, int64 *count)
{
	const Posting *postings = postings_of(index);
	Size hash_count;
	uint32 *hashes = hash_values(key, &hash_count);
	StringInfoData rows;

	initStringInfo(&rows);
	for (Size i = 0; i < hash_count; i++)
	{
		const uint32 *start =
			&index->starts[hashes[i] & (index->bucket_count - 1)];

		CHECK_FOR_INTERRUPTS();
		for (uint32 at = start[0]; at < start[1]; at++)
		{
			if (postings[at].hash == hashes[i])
				appendBinaryStringInfoNT(
					&rows, (const char *) &postings[at].row, sizeof(uint32));
		}
	}
	*count = rows.len / (int) sizeof(uint32);
	if (hash_count > 1)
		qsort(rows.data, *count, sizeof(uint32), compare_numbers);
	return (uint32 *) rows.data;
}
