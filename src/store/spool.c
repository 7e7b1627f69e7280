/*
 * spool.c
 *	  Records that are appended, read back, and cut off at the end.
 *
 * The newest are in memory, and the others in a temporary file.  Each starts
 * with its size, and is wholly in one place or the other.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "storage/buffile.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "store/spool.h"

#define BYTES_IN_MEMORY ((Size) 16 * 1024 * 1024)

struct Spool
{
	BufFile *file;	/* NULL until needed */
	int64 spilled;	/* how much of it is in use */
	int64 position; /* in the file; -1 if it is not known */
	StringInfoData tail;
	StringInfoData record; /* the last one read from the file */
};

Spool *
spool_open(void)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	Spool *spool = palloc0(sizeof(Spool));

	initStringInfo(&spool->tail);
	initStringInfo(&spool->record);
	MemoryContextSwitchTo(caller);
	return spool;
}

void
spool_close(Spool *spool)
{
	if (spool->file != NULL)
		BufFileClose(spool->file);
	pfree(spool->tail.data);
	pfree(spool->record.data);
	pfree(spool);
}

int64
spool_end(const Spool *spool)
{
	return spool->spilled + spool->tail.len;
}

void
spool_cut(Spool *spool, int64 end)
{
	spool->spilled = Min(spool->spilled, end);
	spool->tail.len = (int) (end - spool->spilled);
}

/* An error before the position is set again leaves it unknown. */
static void
seek(Spool *spool, int64 offset)
{
	bool is_there = spool->position == offset;

	spool->position = -1;
	if (!is_there && BufFileSeek(spool->file, 0, offset, SEEK_SET) != 0)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not seek in temporary file")));
}

/* The file must outlast the subtransaction that happens to fill the memory. */
static void
spill(Spool *spool)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	ResourceOwner owner = CurrentResourceOwner;

	CurrentResourceOwner = TopTransactionResourceOwner;
	if (spool->file == NULL)
		spool->file = BufFileCreateTemp(false);
	CurrentResourceOwner = owner;
	seek(spool, spool->spilled);
	BufFileWrite(spool->file, spool->tail.data, spool->tail.len);
	spool->spilled += spool->tail.len;
	spool->tail.len = 0;
	MemoryContextSwitchTo(caller);
}

void *
spool_append(Spool *spool, Size size)
{
	Size whole = sizeof(int32) + INTALIGN(size);
	int32 *header;

	if (spool->tail.len > 0 && spool->tail.len + whole > BYTES_IN_MEMORY)
		spill(spool);
	enlargeStringInfo(&spool->tail, (int) Min(whole, MaxAllocSize));
	header = (int32 *) (spool->tail.data + spool->tail.len);
	header[whole / sizeof(int32) - 1] = 0; /* no stray bytes in the file */
	*header = (int32) (whole - sizeof(int32));
	spool->tail.len += (int) whole;
	return header + 1;
}

static void
read_bytes(Spool *spool, void *bytes, size_t size)
{
	if (BufFileRead(spool->file, bytes, size) != size)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read from temporary file")));
}

const void *
spool_read(Spool *spool, int64 *offset)
{
	const void *record;
	int32 size;

	if (*offset >= spool->spilled)
	{
		const int32 *header =
			(const int32 *) (spool->tail.data + (*offset - spool->spilled));

		size = *header;
		record = header + 1;
	}
	else
	{
		seek(spool, *offset);
		read_bytes(spool, &size, sizeof(size));
		enlargeStringInfo(&spool->record, size);
		read_bytes(spool, spool->record.data, size);
		spool->position = *offset + (int64) sizeof(size) + size;
		record = spool->record.data;
	}
	*offset += (int64) sizeof(size) + size;
	return record;
}
