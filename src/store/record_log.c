/*
 * record_log.c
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

#include "store/record_log.h"

#define BYTES_IN_MEMORY ((Size) 16 * 1024 * 1024)

struct RecordLog
{
	BufFile *file;	/* NULL until needed */
	int64 spilled;	/* how much of it is in use */
	int64 position; /* in the file; -1 if it is not known */
	StringInfoData tail;
	StringInfoData record; /* the last one read from the file */
};

RecordLog *
record_log_open(void)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	RecordLog *log = palloc0(sizeof(RecordLog));

	initStringInfo(&log->tail);
	initStringInfo(&log->record);
	MemoryContextSwitchTo(caller);
	return log;
}

void
record_log_close(RecordLog *log)
{
	if (log->file != NULL)
		BufFileClose(log->file);
	pfree(log->tail.data);
	pfree(log->record.data);
	pfree(log);
}

int64
record_log_end(const RecordLog *log)
{
	return log->spilled + log->tail.len;
}

void
record_log_cut(RecordLog *log, int64 end)
{
	log->spilled = Min(log->spilled, end);
	log->tail.len = (int) (end - log->spilled);
}

/* An error before the position is set again leaves it unknown. */
static void
seek(RecordLog *log, int64 offset)
{
	bool is_there = log->position == offset;

	log->position = -1;
	if (!is_there && BufFileSeek(log->file, 0, offset, SEEK_SET) != 0)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not seek in temporary file")));
}

/* The file must outlast the subtransaction that happens to fill the memory. */
static void
spill(RecordLog *log)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	ResourceOwner owner = CurrentResourceOwner;

	CurrentResourceOwner = TopTransactionResourceOwner;
	if (log->file == NULL)
		log->file = BufFileCreateTemp(false);
	CurrentResourceOwner = owner;
	seek(log, log->spilled);
	BufFileWrite(log->file, log->tail.data, log->tail.len);
	log->spilled += log->tail.len;
	log->tail.len = 0;
	MemoryContextSwitchTo(caller);
}

void *
record_log_append(RecordLog *log, Size size)
{
	Size whole = sizeof(int32) + INTALIGN(size);
	int32 *header;

	if (log->tail.len > 0 && log->tail.len + whole > BYTES_IN_MEMORY)
		spill(log);
	enlargeStringInfo(&log->tail, (int) Min(whole, MaxAllocSize));
	header = (int32 *) (log->tail.data + log->tail.len);
	header[whole / sizeof(int32) - 1] = 0; /* no stray bytes in the file */
	*header = (int32) (whole - sizeof(int32));
	log->tail.len += (int) whole;
	return header + 1;
}

static void
read_bytes(RecordLog *log, void *bytes, size_t size)
{
	if (BufFileRead(log->file, bytes, size) != size)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read from temporary file")));
}

const void *
record_log_read(RecordLog *log, int64 *offset)
{
	const void *record;
	int32 size;

	if (*offset >= log->spilled)
	{
		const int32 *header =
			(const int32 *) (log->tail.data + (*offset - log->spilled));

		size = *header;
		record = header + 1;
	}
	else
	{
		seek(log, *offset);
		read_bytes(log, &size, sizeof(size));
		enlargeStringInfo(&log->record, size);
		read_bytes(log, log->record.data, size);
		log->position = *offset + (int64) sizeof(size) + size;
		record = log->record.data;
	}
	*offset += (int64) sizeof(size) + size;
	return record;
}
