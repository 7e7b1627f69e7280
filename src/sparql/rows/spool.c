/*
 * spool.c
 *	  Rows written in sequence and read back, in memory or in a temporary file.
 *
 * A tuplestore would spend more on each row's header than on its ids.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "storage/buffile.h"
#include "utils/memutils.h"

#include "sparql/rows/spool.h"

#define FIRST_CAPACITY 16

/* Bytes.  Partitions are many, and each file has a buffer of its own. */
#define PARTITION_MEMORY 512

struct Spool
{
	MemoryContext context;
	int width;
	Size row_size; /* bytes; never zero */
	int64 count;
	BufFile *file; /* or NULL, while all rows are in the buffer */
	bool reading;

	char *buffer;
	Size limit;	   /* the most rows that it may hold */
	Size capacity; /* rows */
	Size used;
	Size position; /* of the next row to read */
};

typedef struct WaitingPartition
{
	Spool *spool;
	int depth;
} WaitingPartition;

static Spool *
create_with_memory(int width, Size memory)
{
	Spool *spool = palloc0(sizeof(Spool));

	spool->context = CurrentMemoryContext;
	spool->width = width;
	spool->row_size = sizeof(TermId) * Max(width, 1);
	spool->limit = Max(Min(memory, MaxAllocSize) / spool->row_size, 1);
	spool->capacity = Min(FIRST_CAPACITY, spool->limit);
	spool->buffer = palloc0(spool->capacity * spool->row_size);
	return spool;
}

Spool *
spool_create(int width)
{
	return create_with_memory(width, (Size) work_mem * 1024);
}

static void
flush(Spool *spool)
{
	MemoryContext caller = MemoryContextSwitchTo(spool->context);

	if (spool->file == NULL)
		spool->file = BufFileCreateTemp(false);
	BufFileWrite(spool->file, spool->buffer, spool->used * spool->row_size);
	spool->used = 0;
	MemoryContextSwitchTo(caller);
}

void
spool_add(Spool *spool, const TermId *row)
{
	Assert(!spool->reading);
	if (spool->used == spool->limit)
		flush(spool);
	else if (spool->used == spool->capacity)
	{
		spool->capacity = Min(spool->capacity * 2, spool->limit);
		spool->buffer =
			repalloc(spool->buffer, spool->capacity * spool->row_size);
	}
	row_copy((TermId *) (spool->buffer + spool->used++ * spool->row_size), row,
			 spool->width);
	spool->count++;
}

int64
spool_count(const Spool *spool)
{
	return spool->count;
}

void
spool_rewind(Spool *spool)
{
	if (spool->file != NULL)
	{
		if (!spool->reading)
			flush(spool);
		if (BufFileSeek(spool->file, 0, 0, SEEK_SET) != 0)
			ereport(ERROR, (errcode_for_file_access(),
							errmsg("could not rewind a temporary file")));
		spool->used = 0;
	}
	spool->reading = true;
	spool->position = 0;
}

const TermId *
spool_next(Spool *spool)
{
	CHECK_FOR_INTERRUPTS();
	if (spool->position == spool->used && spool->file != NULL)
	{
		spool->used = BufFileRead(spool->file, spool->buffer,
								  spool->capacity * spool->row_size) /
					  spool->row_size;
		spool->position = 0;
	}
	if (spool->position == spool->used)
		return NULL;
	return (TermId *) (spool->buffer + spool->position++ * spool->row_size);
}

const TermId *
spool_advance(Spool **reading, Spool **adding)
{
	Spool *spent = *reading;
	const TermId *row = spool_next(spent);

	if (row != NULL)
		return row;
	spool_clear(spent);
	*reading = *adding;
	*adding = spent;
	spool_rewind(*reading);
	return spool_next(*reading);
}

void
spool_clear(Spool *spool)
{
	if (spool->file != NULL)
		BufFileClose(spool->file);
	spool->file = NULL;
	spool->reading = false;
	spool->count = 0;
	spool->used = spool->position = 0;
}

void
spool_free(Spool *spool)
{
	if (spool == NULL)
		return;
	spool_clear(spool);
	pfree(spool->buffer);
	pfree(spool);
}

void
partitions_add(Partitions *partitions, const TermId *row, const TermId *key,
			   int key_width)
{
	/* Mixed anew, or a partition would fill only a part of a hash table. */
	uint32 hash = murmurhash32(row_hash(key, key_width) + partitions->depth);
	Spool **spool = &partitions->spools[hash % PARTITION_COUNT];

	if (*spool == NULL)
		*spool = create_with_memory(partitions->width, PARTITION_MEMORY);
	spool_add(*spool, row);
}

void
partitions_clear(Partitions *partitions)
{
	for (int i = 0; i < PARTITION_COUNT; i++)
	{
		spool_free(partitions->spools[i]);
		partitions->spools[i] = NULL;
	}
}

static void
queue_filled_partitions(Overflow *overflow)
{
	for (int i = 0; i < PARTITION_COUNT; i++)
	{
		WaitingPartition *partition;

		if (overflow->filling.spools[i] == NULL)
			continue;
		partition = palloc(sizeof(WaitingPartition));
		partition->spool = overflow->filling.spools[i];
		partition->depth = overflow->filling.depth;
		overflow->waiting = lappend(overflow->waiting, partition);
		overflow->filling.spools[i] = NULL;
	}
}

bool
overflow_advance(Overflow *overflow)
{
	WaitingPartition *next;

	spool_free(overflow->reading);
	overflow->reading = NULL;
	queue_filled_partitions(overflow);
	if (overflow->waiting == NIL)
		return false;

	/* The newest first, which keeps few files open. */
	next = llast(overflow->waiting);
	overflow->waiting = list_delete_last(overflow->waiting);
	overflow->reading = next->spool;
	overflow->filling.depth = next->depth + 1;
	pfree(next);
	spool_rewind(overflow->reading);
	return true;
}

void
overflow_clear(Overflow *overflow)
{
	while (overflow_advance(overflow))
		CHECK_FOR_INTERRUPTS();
	overflow->filling.depth = 0;
}
