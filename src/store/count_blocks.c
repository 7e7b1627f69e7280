/*
 * count_blocks.c
 *	  The table onto.mapped_blocks: supports, in a few bytes each.
 *
 * A block has counts of one source, for the subjects of one bucket.  A support
 * is the sum of its counts in all blocks, so a writer only adds a block with
 * its differences, and never waits for the writers of other quads.  One who
 * finds the bucket untidy merges those of its blocks that it can have at once.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/pg_prng.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/count_coding.h"
#include "store/table_writer.h"
#include "store/versions.h"

/* A bucket may have so many blocks more than twice what it needs. */
#define SPARE_BLOCKS 8

/* One in so many writes of gains alone looks whether it has more. */
#define WRITES_PER_LOOK 8

/* The first two are in the order of the index. */
enum
{
	COLUMN_BUCKET,
	COLUMN_SOURCE,
	COLUMN_ID,
	COLUMN_DATA,
	COLUMN_COUNT
};

struct CountBlocks
{
	MemoryContext context;
	VersionScan scan; /* of one bucket */
	Counts differences;
	bool always_merges;
	int32 listed_bucket;
	Counts listed; /* its quads, with no source */
};

typedef struct CountBlock
{
	ItemPointerData place;
	Slice bytes;
} CountBlock;

CountBlocks *
count_blocks_open(void)
{
	CountBlocks *blocks = palloc0(sizeof(CountBlocks));

	blocks->context = CurrentMemoryContext;
	blocks->listed_bucket = -1;
	return blocks;
}

void
count_blocks_close(CountBlocks *blocks)
{
	Assert(blocks->differences.count == 0);
	version_scan_end(&blocks->scan);
	counts_free(&blocks->listed);
	pfree(blocks);
}

static VersionScan *
seek_bucket(CountBlocks *blocks, int32 bucket)
{
	ScanKeyData key;

	if (blocks->scan.table == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(blocks->context);

		version_scan_begin(&blocks->scan, STORE_COUNT_BLOCKS_KEY, 1);
		MemoryContextSwitchTo(caller);
	}
	ScanKeyInit(&key, COLUMN_BUCKET + 1, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum(bucket));
	version_scan_seek(&blocks->scan, &key);
	return &blocks->scan;
}

static Oid
source_in_hand(const VersionScan *scan)
{
	return DatumGetObjectId(scan->row->tts_values[COLUMN_SOURCE]);
}

static Slice
bytes_in_hand(const VersionScan *scan)
{
	return slice_from_varlena(
		DatumGetByteaPP(scan->row->tts_values[COLUMN_DATA]));
}

void
count_blocks_find(CountBlocks *blocks, const Quad *quad, Snapshot snapshot,
				  CountVisitor visit, void *argument)
{
	VersionScan *scan;

	if (!catalog_has_packs())
		return;
	scan = seek_bucket(blocks, bucket_of(quad));
	while (version_scan_next(scan))
	{
		if (snapshot == NULL || version_is_visible(scan, snapshot))
			counts_decode(bytes_in_hand(scan), source_in_hand(scan), quad,
						  visit, argument);
	}
}

static void
list_bucket(CountBlocks *blocks, int32 bucket)
{
	VersionScan *scan = seek_bucket(blocks, bucket);
	MemoryContext caller = MemoryContextSwitchTo(blocks->context);

	blocks->listed_bucket = bucket;
	blocks->listed.count = 0;
	while (version_scan_next(scan))
		counts_decode(bytes_in_hand(scan), InvalidOid, NULL, counts_append,
					  &blocks->listed);
	counts_sum(&blocks->listed);
	MemoryContextSwitchTo(caller);
}

bool
count_blocks_mention(CountBlocks *blocks, const Quad *quad)
{
	if (bucket_of(quad) != blocks->listed_bucket)
		list_bucket(blocks, bucket_of(quad));
	return blocks->listed.count > 0 &&
		   bsearch(&(QuadCount){*quad}, blocks->listed.items,
				   blocks->listed.count, sizeof(QuadCount),
				   quad_counts_compare) != NULL;
}

void
count_blocks_add(CountBlocks *blocks, const QuadCount *difference)
{
	MemoryContext caller = MemoryContextSwitchTo(blocks->context);

	counts_append(difference, &blocks->differences);
	MemoryContextSwitchTo(caller);
}

/* Those with the bucket and the source of the count. */
static List *
read_blocks(CountBlocks *blocks, const QuadCount *count)
{
	Snapshot latest = latest_snapshot();
	VersionScan *scan = seek_bucket(blocks, bucket_of(&count->quad));
	List *found = NIL;

	while (version_scan_next(scan))
	{
		CountBlock *block;

		if (source_in_hand(scan) != count->source ||
			!version_is_visible(scan, latest))
			continue;
		block = palloc(sizeof(CountBlock));
		*block =
			(CountBlock){scan->row->tts_tid, slice_copy(bytes_in_hand(scan))};
		found = lappend(found, block);
	}
	UnregisterSnapshot(latest);
	return found;
}

static bool
are_too_many(const List *stored)
{
	int64 bytes = 0;
	ListCell *cell;

	foreach (cell, stored)
		bytes += ((CountBlock *) lfirst(cell))->bytes.length;
	return list_length(stored) >= SPARE_BLOCKS + 2 * bytes / COUNT_BLOCK_BYTES;
}

static bool
has_loss(const Counts *differences)
{
	bool found = false;

	for (Size i = 0; i < differences->count; i++)
		found |= differences->items[i].rows <= 0;
	return found;
}

static bool
mostly_cancel(const List *stored, const Counts *differences)
{
	Counts all = {0};
	Size parts;
	ListCell *cell;

	for (Size i = 0; i < differences->count; i++)
		counts_append(&differences->items[i], &all);
	foreach (cell, stored)
		counts_decode(((CountBlock *) lfirst(cell))->bytes,
					  differences->items[0].source, NULL, counts_append, &all);
	parts = all.count;
	counts_sum(&all);
	counts_drop_zeros(&all);
	return parts >= 2 * all.count;
}

static void
absorb(TableWriter *writer, const List *stored, Counts *counts)
{
	Oid source = counts->items[0].source;
	ListCell *cell;

	foreach (cell, stored)
	{
		CountBlock *block = lfirst(cell);

		if (table_writer_try_delete(writer, &block->place))
			counts_decode(block->bytes, source, NULL, counts_append, counts);
	}
	counts_sum(counts);
}

static void
insert_blocks(TableWriter *writer, const Counts *counts)
{
	for (Size next = 0; next < counts->count;)
	{
		Datum values[COLUMN_COUNT] = {
			Int32GetDatum(bucket_of(&counts->items[0].quad)),
			ObjectIdGetDatum(counts->items[0].source),
			Int64GetDatum(pg_prng_int64(&pg_global_prng_state)),
			PointerGetDatum(counts_encode(counts, &next))};

		table_writer_insert(writer, values);
	}
}

static bool
share_blocks(const QuadCount *a, const QuadCount *b)
{
	return bucket_of(&a->quad) == bucket_of(&b->quad) && a->source == b->source;
}

/* A snapshot that lasts must not see newer blocks by way of our copy. */
static void
write_bucket(CountBlocks *blocks, TableWriter *writer, Counts *counts)
{
	bool may_cancel = has_loss(counts);
	List *stored = NIL;

	if (!writes_heed_snapshot() &&
		(may_cancel ||
		 pg_prng_uint32(&pg_global_prng_state) % WRITES_PER_LOOK == 0))
		stored = read_blocks(blocks, counts->items);
	if (stored != NIL && (blocks->always_merges || are_too_many(stored) ||
						  (may_cancel && mostly_cancel(stored, counts))))
		absorb(writer, stored, counts);
	counts_drop_zeros(counts);
	insert_blocks(writer, counts);
}

void
count_blocks_write(CountBlocks *blocks)
{
	Counts *all = &blocks->differences;
	TableWriter *writer;
	MemoryContext context;

	if (all->count == 0)
		return;
	counts_sum(all);
	writer = table_writer_open(STORE_COUNT_BLOCKS);
	context = AllocSetContextCreate(CurrentMemoryContext, "ontocache bucket",
									ALLOCSET_DEFAULT_SIZES);
	for (Size i = 0; i < all->count;)
	{
		MemoryContext caller = MemoryContextSwitchTo(context);
		Counts counts = {0};

		do
			counts_append(&all->items[i++], &counts);
		while (i < all->count && share_blocks(counts.items, &all->items[i]));
		write_bucket(blocks, writer, &counts);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(context);
	}
	MemoryContextDelete(context);
	table_writer_close(writer);
	counts_free(all);
}

static void
visit_sums(Counts *counts, CountVisitor visit, void *argument)
{
	counts_sum(counts);
	for (Size i = 0; i < counts->count; i++)
		visit(&counts->items[i], argument);
	counts->count = 0;
}

void
count_blocks_walk(Oid source, Snapshot snapshot, CountVisitor visit,
				  void *argument)
{
	Counts counts = {0};
	VersionScan scan;
	ScanKeyData key;

	if (!catalog_has_packs())
		return;
	ScanKeyInit(&key, COLUMN_SOURCE + 1, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(source));
	version_scan_begin(&scan, STORE_COUNT_BLOCKS_KEY, OidIsValid(source));
	version_scan_seek(&scan, &key);
	while (version_scan_next(&scan))
	{
		if (!version_is_visible(&scan, snapshot))
			continue;
		if (counts.count > 0 &&
			bucket_of(&counts.items[0].quad) !=
				DatumGetInt32(scan.row->tts_values[COLUMN_BUCKET]))
			visit_sums(&counts, visit, argument);
		counts_decode(bytes_in_hand(&scan), source_in_hand(&scan), NULL,
					  counts_append, &counts);
	}
	version_scan_end(&scan);
	visit_sums(&counts, visit, argument);
	counts_free(&counts);
}

static void
add_if_zero(const QuadCount *sum, void *blocks)
{
	if (sum->rows == 0)
		count_blocks_add(blocks, sum);
}

void
count_blocks_tidy(void)
{
	CountBlocks *blocks = count_blocks_open();
	Snapshot latest = latest_snapshot();

	blocks->always_merges = true;
	count_blocks_walk(InvalidOid, latest, add_if_zero, blocks);
	UnregisterSnapshot(latest);
	count_blocks_write(blocks);
	count_blocks_close(blocks);
}

void
count_blocks_walk_with_rivals(Snapshot latest, CountVisitor visit,
							  void *argument)
{
	VersionScan scan;

	version_scan_begin(&scan, STORE_COUNT_BLOCKS_KEY, 0);
	version_scan_seek(&scan, NULL);
	while (version_scan_next(&scan))
	{
		if (version_is_visible(&scan, latest) ||
			TransactionIdIsValid(version_awaits(&scan, latest)))
			counts_decode(bytes_in_hand(&scan), source_in_hand(&scan), NULL,
						  visit, argument);
	}
	version_scan_end(&scan);
}
