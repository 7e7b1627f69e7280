/*
 * key_index.c
 *	  Finds the rows of a result by the value of one column.
 *
 * The index is on the hash of the SQL value, so it serves any query and any
 * spelling of a term.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "view/key_index.h"

#define ROWS_PER_BUCKET 4

typedef struct Posting
{
	uint32 hash;
	uint32 row;
} Posting;

struct KeyIndex
{
	IndexHeader header;
	uint32 bucket_count; /* a power of two */

	/*
	 * Where each bucket starts, then the strays, and where those end; then the
	 * Postings.
	 */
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
		   (bucket_count_for(table) + 2) * sizeof(uint32) +
		   table->rows * sizeof(Posting);
}

static Posting *
postings_of(const KeyIndex *index)
{
	return (Posting *) unconstify(uint32 *,
								  &index->starts[index->bucket_count + 2]);
}

/* A Posting for each row that has a value; and from the end, for each stray. */
static Posting *
hash_column(const IndexedColumn *column, int64 *count, int64 *strays)
{
	int64 rows = column->table->rows;
	Posting *postings =
		palloc_extended(rows * sizeof(Posting), MCXT_ALLOC_HUGE);
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache index row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;
	FmgrInfo hash;

	fmgr_info(column->key->column_hash, &hash);
	caller = MemoryContextSwitchTo(scratch);
	*count = *strays = 0;
	for (uint32 row = 0; row < rows; row++)
	{
		Datum value;
		CellState state = indexed_column_read(column, row, &value);

		if (state == CELL_VALUE)
			postings[(*count)++] =
				(Posting){DatumGetUInt32(FunctionCall1Coll(
							  &hash, column->key->collation, value)),
						  row};
		else if (state == CELL_STRAY)
			postings[rows - ++*strays] = (Posting){0, row};
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return postings;
}

/* A counting sort, which leaves each bucket in the order of the rows. */
static void
fill_index(const IndexedColumn *column, IndexHeader *header)
{
	KeyIndex *index = (KeyIndex *) header;
	uint32 mask = bucket_count_for(column->table) - 1;
	int64 count;
	int64 strays;
	Posting *unsorted = hash_column(column, &count, &strays);

	index->bucket_count = mask + 1;
	for (int64 i = 0; i < count; i++)
		index->starts[unsorted[i].hash & mask]++;
	for (uint32 bucket = 1; bucket <= index->bucket_count; bucket++)
		index->starts[bucket] += index->starts[bucket - 1];
	index->starts[index->bucket_count + 1] = count + strays;
	for (int64 i = count - 1; i >= 0; i--)
	{
		CHECK_FOR_INTERRUPTS();
		postings_of(index)[--index->starts[unsorted[i].hash & mask]] =
			unsorted[i];
	}
	memcpy(postings_of(index) + count, unsorted + column->table->rows - strays,
		   strays * sizeof(Posting));
	pfree(unsorted);
}

const KeyIndex *
key_index_open(const IndexedColumn *column, bool reused)
{
	return (const KeyIndex *) indexed_column_open_index(
		column, index_size(column->table), fill_index, reused);
}

static int
compare_hashes(const void *left, const void *right)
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
	qsort(hashes, key->count, sizeof(uint32), compare_hashes);
	*count = qunique(hashes, key->count, sizeof(uint32), compare_hashes);
	return hashes;
}

static void
append_matches(const KeyIndex *index, uint32 bucket, uint32 hash,
			   StringInfo rows)
{
	const Posting *postings = postings_of(index);

	CHECK_FOR_INTERRUPTS();
	for (uint32 at = index->starts[bucket]; at < index->starts[bucket + 1];
		 at++)
	{
		if (postings[at].hash == hash)
			appendBinaryStringInfoNT(rows, (const char *) &postings[at].row,
									 sizeof(uint32));
	}
}

RowNumbers
key_index_find(const KeyIndex *index, const Key *key)
{
	Size hash_count;
	uint32 *hashes = hash_values(key, &hash_count);
	StringInfoData rows;

	initStringInfo(&rows);
	for (Size i = 0; i < hash_count; i++)
		append_matches(index, hashes[i] & (index->bucket_count - 1), hashes[i],
					   &rows);
	if (hash_count > 0)
		append_matches(index, index->bucket_count, 0, &rows);
	return (RowNumbers){(uint32 *) rows.data, rows.len / (int) sizeof(uint32)};
}
