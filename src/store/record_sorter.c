/*
 * record_sorter.c
 *	  Sorts records, which are short arrays of int32.
 *
 * Ids are dense, so a radix sort needs few passes, and is many times as fast as
 * tuplesort.  A batch on disk costs the merge only a small buffer, so one pass
 * serves for billions of records.
 */
#include "postgres.h"

#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "storage/buffile.h"
#include "utils/memutils.h"

#include "store/pack/record_block.h"
#include "store/record_sorter.h"

/* Powers of two, so that every batch starts at a block of the file. */
#define FIRST_CAPACITY 64
#define BATCH_BYTES (32 * 1024 * 1024)
#define BUFFER_RECORDS (BLCKSZ / 2)

#define FEW_RECORDS 512
#define DIGIT_BITS 11
#define DIGIT_VALUES (1 << DIGIT_BITS)

/* Sorted records, of which those from "next" to "end" are in memory. */
typedef struct Batch
{
	int32 *buffer;
	const int32 *next;
	const int32 *end;
	int64 unread; /* the number in the file of the record after those */
	int64 limit;
} Batch;

struct RecordSorter
{
	MemoryContext context;
	int width;
	int key_count;
	int32 *records;
	int capacity;
	int count;
	bool is_sorted;
	BufFile *file; /* NULL while all fits in memory */
	int64 spilled;
	int batch_count;
	Batch *batches;
	binaryheap *merge; /* of the batches that have records left */
	Batch *taken;	   /* whose record was returned last */
};

static inline Size
bytes_of(const RecordSorter *sorter, int64 count)
{
	return count * sorter->width * sizeof(int32);
}

RecordSorter *
record_sorter_begin(int width, int key_count)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache sorter", ALLOCSET_DEFAULT_SIZES);
	RecordSorter *sorter =
		MemoryContextAllocZero(context, sizeof(RecordSorter));

	sorter->context = context;
	sorter->width = width;
	sorter->key_count = key_count;
	sorter->capacity = FIRST_CAPACITY;
	sorter->records =
		MemoryContextAlloc(context, bytes_of(sorter, FIRST_CAPACITY));
	return sorter;
}

static inline uint32
digit_of(int32 value, int shift)
{
	return (((uint32) value ^ 0x80000000) >> shift) % DIGIT_VALUES;
}

static pg_attribute_always_inline void
distribute_as(const int32 *from, int32 *to, int count, int width, int column,
			  int shift)
{
	const int32 *end = from + (Size) count * width;
	uint32 places[DIGIT_VALUES] = {0};
	uint32 total = 0;

	for (const int32 *record = from; record < end; record += width)
		places[digit_of(record[column], shift)] += width;
	for (int digit = 0; digit < DIGIT_VALUES; digit++)
	{
		total += places[digit];
		places[digit] = total - places[digit];
	}
	for (const int32 *record = from; record < end; record += width)
	{
		uint32 *place = &places[digit_of(record[column], shift)];

		memcpy(to + *place, record, width * sizeof(int32));
		*place += width;
	}
}

/* One stable pass.  The usual widths get a copy of a constant size. */
static void
distribute(const RecordSorter *sorter, int32 *to, int column, int shift)
{
	CHECK_FOR_INTERRUPTS();
	if (sorter->width == 2)
		distribute_as(sorter->records, to, sorter->count, 2, column, shift);
	else if (sorter->width == 4)
		distribute_as(sorter->records, to, sorter->count, 4, column, shift);
	else
		distribute_as(sorter->records, to, sorter->count, sorter->width, column,
					  shift);
}

static uint32
varying_bits(const RecordSorter *sorter, int column)
{
	const int32 *values = sorter->records + column;
	uint32 varying = 0;

	for (int i = 0; i < sorter->count; i++)
		varying |= values[(Size) i * sorter->width] ^ values[0];
	return varying;
}

static void
radix_sort(RecordSorter *sorter)
{
	int32 *spare =
		MemoryContextAlloc(sorter->context, bytes_of(sorter, sorter->capacity));

	for (int column = sorter->key_count - 1; column >= 0; column--)
	{
		uint32 varying = varying_bits(sorter, column);

		for (int shift = 0; shift < 32; shift += DIGIT_BITS)
		{
			int32 *filled = spare;

			if ((varying >> shift) % DIGIT_VALUES == 0)
				continue;
			distribute(sorter, filled, column, shift);
			spare = sorter->records;
			sorter->records = filled;
		}
	}
	pfree(spare);
}

static int
compare_records(const void *a, const void *b, void *sorter)
{
	return record_compare(a, b, ((RecordSorter *) sorter)->key_count);
}

static void
sort_in_memory(RecordSorter *sorter)
{
	if (sorter->count > FEW_RECORDS)
		radix_sort(sorter);
	else
		qsort_arg(sorter->records, sorter->count, bytes_of(sorter, 1),
				  compare_records, sorter);
}

static void
spill(RecordSorter *sorter)
{
	MemoryContext caller = MemoryContextSwitchTo(sorter->context);

	if (sorter->file == NULL)
		sorter->file = BufFileCreateTemp(false);
	sort_in_memory(sorter);
	BufFileWrite(sorter->file, sorter->records,
				 bytes_of(sorter, sorter->count));
	sorter->spilled += sorter->count;
	sorter->count = 0;
	MemoryContextSwitchTo(caller);
}

static void
make_room(RecordSorter *sorter)
{
	Size doubled = 2 * bytes_of(sorter, sorter->capacity);

	if (doubled > BATCH_BYTES)
		spill(sorter);
	else
	{
		sorter->records = repalloc(sorter->records, doubled);
		sorter->capacity *= 2;
	}
}

void
record_sorter_add(RecordSorter *sorter, const int32 *record)
{
	int32 *place;

	if (sorter->count == sorter->capacity)
		make_room(sorter);
	place = sorter->records + (Size) sorter->count++ * sorter->width;
	for (int i = 0; i < sorter->width; i++)
		place[i] = record[i];
}

static bool
refill(RecordSorter *sorter, Batch *batch)
{
	int64 count = Min(batch->limit - batch->unread, BUFFER_RECORDS);
	long block = (long) (bytes_of(sorter, batch->unread) / BLCKSZ);
	Size size = bytes_of(sorter, count);

	if (count == 0)
		return false;
	if (BufFileSeekBlock(sorter->file, block) != 0 ||
		BufFileRead(sorter->file, batch->buffer, size) != size)
		ereport(ERROR, (errcode(ERRCODE_IO_ERROR),
						errmsg("could not read from a temporary file")));
	batch->next = batch->buffer;
	batch->end = batch->buffer + count * sorter->width;
	batch->unread += count;
	return true;
}

/* Reversed, as the heap keeps its greatest member first. */
static int
compare_batches(Datum a, Datum b, void *sorter)
{
	return compare_records(((Batch *) DatumGetPointer(b))->next,
						   ((Batch *) DatumGetPointer(a))->next, sorter);
}

static void
prepare_merge(RecordSorter *sorter)
{
	spill(sorter);
	pfree(sorter->records);
	sorter->batch_count = (int) ((sorter->spilled - 1) / sorter->capacity) + 1;
	sorter->batches = palloc(sorter->batch_count * sizeof(Batch));
	sorter->merge =
		binaryheap_allocate(sorter->batch_count, compare_batches, sorter);
	for (int i = 0; i < sorter->batch_count; i++)
		sorter->batches[i].buffer = palloc(bytes_of(sorter, BUFFER_RECORDS));
}

static void
finish_sorting(RecordSorter *sorter)
{
	MemoryContext caller = MemoryContextSwitchTo(sorter->context);

	if (sorter->file != NULL)
		prepare_merge(sorter);
	else
	{
		sort_in_memory(sorter);
		sorter->batches = palloc0(sizeof(Batch));
	}
	sorter->is_sorted = true;
	MemoryContextSwitchTo(caller);
}

void
record_sorter_rewind(RecordSorter *sorter)
{
	if (!sorter->is_sorted)
		finish_sorting(sorter);
	if (sorter->file == NULL)
	{
		sorter->batches->next = sorter->records;
		sorter->batches->end =
			sorter->records + (Size) sorter->count * sorter->width;
		return;
	}
	sorter->taken = NULL;
	binaryheap_reset(sorter->merge);
	for (int i = 0; i < sorter->batch_count; i++)
	{
		Batch *batch = &sorter->batches[i];

		batch->unread = (int64) i * sorter->capacity;
		batch->limit = Min(batch->unread + sorter->capacity, sorter->spilled);
		refill(sorter, batch);
		binaryheap_add(sorter->merge, PointerGetDatum(batch));
	}
}

static Batch *
least_batch(RecordSorter *sorter)
{
	Batch *taken = sorter->taken;

	if (taken != NULL && (taken->next < taken->end || refill(sorter, taken)))
		binaryheap_replace_first(sorter->merge, PointerGetDatum(taken));
	else if (taken != NULL)
		binaryheap_remove_first(sorter->merge);
	sorter->taken =
		binaryheap_empty(sorter->merge)
			? NULL
			: (Batch *) DatumGetPointer(binaryheap_first(sorter->merge));
	return sorter->taken;
}

const int32 *
record_sorter_next(RecordSorter *sorter)
{
	Batch *batch;

	CHECK_FOR_INTERRUPTS();
	if (!sorter->is_sorted)
		record_sorter_rewind(sorter);
	batch = sorter->file != NULL ? least_batch(sorter) : sorter->batches;
	if (batch == NULL || batch->next == batch->end)
		return NULL;
	batch->next += sorter->width;
	return batch->next - sorter->width;
}

void
record_sorter_end(RecordSorter *sorter)
{
	if (sorter->file != NULL)
		BufFileClose(sorter->file);
	MemoryContextDelete(sorter->context);
}
