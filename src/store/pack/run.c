/*
 * run.c
 *	  Sorted records in blocks, with a tree above them.
 *
 * Level 0 has the records.  Each level above has the last record of every block
 * of the one below, up to a level of one block.  All blocks but the last of a
 * level are full, so a record's position tells its block.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "store/pack/block_cache.h"
#include "store/pack/run.h"

#define PARTS_PER_RUN 16
#define NO_BLOCK (-1)

/* A scan that is this many blocks long reads past the cache, many at a time. */
#define LONG_SCAN 8
#define READ_AHEAD 32

typedef struct OpenLevel
{
	int64 count; /* of all its records so far */
	int32 records[RECORDS_PER_BLOCK * MAX_RECORD_WIDTH];
} OpenLevel;

struct RunWriter
{
	TableWriter *blocks;
	Run run;
	StringInfoData buffer;
	OpenLevel levels[MAX_RUN_LEVELS];
};

typedef struct Level
{
	int64 count;  /* of its records */
	int32 number; /* of the block in hand */
	Slice bytes;
	RecordBlock block;
} Level;

struct RunCursor
{
	MemoryContext context;
	Run run;
	int level_count;
	Level levels[MAX_RUN_LEVELS];
	int32 key[MAX_RECORD_WIDTH];
	int fixed_count;
	int64 position;
	int64 end; /* the run's count, until the end of the range is met */
	int steps; /* from block to block, since the seek */
	int ahead_next;
	int ahead_count;
	Slice *ahead;
};

static BlockAddress
address_of(const Run *run, int level, int64 number)
{
	return (BlockAddress){run->pack, (int32) number,
						  (int16) ((run->number + 1) * PARTS_PER_RUN + level),
						  (int16) run->table};
}

static inline int64
blocks_for(int64 records)
{
	return (records + RECORDS_PER_BLOCK - 1) / RECORDS_PER_BLOCK;
}

RunWriter *
run_writer_begin(TableWriter *blocks, Run run)
{
	RunWriter *writer = palloc(sizeof(RunWriter));

	writer->blocks = blocks;
	writer->run = run;
	initStringInfo(&writer->buffer);
	for (int level = 0; level < MAX_RUN_LEVELS; level++)
		writer->levels[level].count = 0;
	return writer;
}

/* Writes the level's last block, and returns that block's last record. */
static const int32 *
write_block(RunWriter *writer, int level)
{
	const OpenLevel *open = &writer->levels[level];
	int64 number = blocks_for(open->count) - 1;
	int count = (int) (open->count - number * RECORDS_PER_BLOCK);

	if (open->count > MAX_RUN_RECORDS - RECORDS_PER_BLOCK)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("pack is too large")));
	block_begin(&writer->buffer);
	record_block_encode(&writer->buffer, open->records, count,
						writer->run.width);
	block_write(writer->blocks, address_of(&writer->run, level, number),
				&writer->buffer);
	return open->records + (Size) (count - 1) * writer->run.width;
}

static inline int32 *
next_place(RunWriter *writer, int level)
{
	OpenLevel *open = &writer->levels[level];

	return open->records +
		   open->count++ % RECORDS_PER_BLOCK * writer->run.width;
}

static inline bool
block_is_full(const OpenLevel *open)
{
	return open->count > 0 && open->count % RECORDS_PER_BLOCK == 0;
}

/* A full block waits for the next record, which shows that it is no root. */
static void
close_block(RunWriter *writer, int level)
{
	const int32 *last = write_block(writer, level);

	if (block_is_full(&writer->levels[level + 1]))
		close_block(writer, level + 1);
	memcpy(next_place(writer, level + 1), last,
		   writer->run.width * sizeof(int32));
}

void
run_writer_add(RunWriter *writer, const int32 *record)
{
	int32 *place;

	if (block_is_full(&writer->levels[0]))
		close_block(writer, 0);
	place = next_place(writer, 0);
	for (int i = 0; i < writer->run.width; i++)
		place[i] = record[i];
}

int64
run_writer_finish(RunWriter *writer)
{
	int64 count = writer->levels[0].count;
	int level = 0;

	while (writer->levels[level].count > RECORDS_PER_BLOCK)
		close_block(writer, level++);
	if (count > 0)
		write_block(writer, level);
	pfree(writer->buffer.data);
	pfree(writer);
	return count;
}

void
run_delete(TableWriter *blocks, Run run)
{
	int64 count = run.count;

	for (int level = 0; count > 0; level++)
	{
		count = blocks_for(count);
		block_delete(blocks, address_of(&run, level, 0), (int) count);
		if (count == 1)
			break;
	}
}

RunCursor *
run_cursor_open(Run run)
{
	RunCursor *cursor = palloc0(sizeof(RunCursor));
	int64 count = run.count;

	cursor->context = CurrentMemoryContext;
	cursor->run = run;
	do
	{
		Level *level = &cursor->levels[cursor->level_count++];

		level->count = count;
		level->number = NO_BLOCK;
		count = blocks_for(count);
	} while (count > 1);
	cursor->end = run.count;
	return cursor;
}

static void
free_bytes(Slice bytes)
{
	if (bytes.data != NULL)
		pfree(unconstify(char *, bytes.data));
}

static void
drop_read_ahead(RunCursor *cursor)
{
	while (cursor->ahead_next < cursor->ahead_count)
		free_bytes(cursor->ahead[cursor->ahead_next++]);
}

void
run_cursor_close(RunCursor *cursor)
{
	drop_read_ahead(cursor);
	if (cursor->ahead != NULL)
		pfree(cursor->ahead);
	for (int level = 0; level < cursor->level_count; level++)
		free_bytes(cursor->levels[level].bytes);
	pfree(cursor);
}

static bool
copy_cached(BlockAddress address, Slice *bytes)
{
	CachedBlock cached;
	char *copy;

	if (!block_cache_find(address, &cached))
		return false;
	copy = palloc(cached.bytes.length + RECORD_BLOCK_SLACK);
	memcpy(copy, cached.bytes.data, cached.bytes.length);
	memset(copy + cached.bytes.length, 0, RECORD_BLOCK_SLACK);
	*bytes = slice_make(copy, cached.bytes.length);
	if (cached_block_was_intact(&cached))
		return true;
	pfree(copy);
	return false;
}

static bool
fetch_ahead(RunCursor *cursor, BlockAddress address, Slice *bytes)
{
	if (cursor->ahead == NULL)
		cursor->ahead = palloc(READ_AHEAD * sizeof(Slice));
	if (cursor->ahead_next == cursor->ahead_count)
	{
		cursor->ahead_count = block_read(address, READ_AHEAD, cursor->ahead);
		cursor->ahead_next = 0;
	}
	if (cursor->ahead_count == 0)
		return false;
	*bytes = cursor->ahead[cursor->ahead_next++];
	return true;
}

static bool
fetch(RunCursor *cursor, BlockAddress address, Slice *bytes)
{
	if (cursor->steps >= LONG_SCAN)
		return fetch_ahead(cursor, address, bytes);
	if (copy_cached(address, bytes))
		return true;
	if (block_read(address, 1, bytes) == 0)
		return false;
	block_cache_add(address, *bytes);
	return true;
}

/* False if the run has vanished. */
static bool
load_block(RunCursor *cursor, int height, int64 number)
{
	Level *level = &cursor->levels[height];
	BlockAddress address = address_of(&cursor->run, height, number);
	int64 count = level->count - number * RECORDS_PER_BLOCK;
	MemoryContext caller = MemoryContextSwitchTo(cursor->context);
	Slice bytes;
	bool found;

	CHECK_FOR_INTERRUPTS();
	found = fetch(cursor, address, &bytes);
	MemoryContextSwitchTo(caller);
	if (!found && !cursor->run.may_vanish)
		block_report_missing(address);
	if (!found)
		return false;
	level->number = NO_BLOCK;
	free_bytes(level->bytes);
	level->bytes = bytes;
	if (!record_block_open(&level->block, bytes,
						   (int) Min(count, RECORDS_PER_BLOCK),
						   cursor->run.width))
		block_report_damage(address);
	level->number = (int32) number;
	return true;
}

/* The position of what record_block_search() finds, in the whole run. */
static int64
descend(RunCursor *cursor, int key_count, bool beyond)
{
	const Level *leaves = &cursor->levels[0];
	int64 position = 0;

	if (leaves->number != NO_BLOCK)
	{
		int index = record_block_search(&leaves->block, 0, cursor->key,
										key_count, beyond);

		if (index > 0 && index < leaves->block.count)
			return (int64) leaves->number * RECORDS_PER_BLOCK + index;
	}
	for (int height = cursor->level_count - 1; height >= 0; height--)
	{
		const Level *level = &cursor->levels[height];

		if (position * RECORDS_PER_BLOCK >= level->count ||
			(level->number != position &&
			 !load_block(cursor, height, position)))
			return cursor->run.count;
		position = position * RECORDS_PER_BLOCK +
				   record_block_search(&level->block, 0, cursor->key, key_count,
									   beyond);
	}
	return position;
}

static void
leave_scan(RunCursor *cursor)
{
	cursor->steps = 0;
	drop_read_ahead(cursor);
}

void
run_seek(RunCursor *cursor, const int32 *key, int key_count, int fixed_count)
{
	leave_scan(cursor);
	for (int i = 0; i < key_count; i++)
		cursor->key[i] = key[i];
	cursor->fixed_count = fixed_count;
	cursor->position = key_count > 0 ? descend(cursor, key_count, false) : 0;
	cursor->end = cursor->run.count;
}

/* Most ranges are short, so look at the next few records before searching. */
static int
count_in_range(const RunCursor *cursor, int start, int limit)
{
	const RecordBlock *block = &cursor->levels[0].block;
	int count = 0;

	for (; count < Min(limit, 3); count++)
	{
		if (record_block_compare(block, start + count, cursor->key,
								 cursor->fixed_count) != 0)
			return count;
	}
	if (record_block_compare(block, start + limit - 1, cursor->key,
							 cursor->fixed_count) == 0)
		return limit;
	count = record_block_search(block, start + count, cursor->key,
								cursor->fixed_count, true) -
			start;
	return Min(count, limit);
}

int
run_read(RunCursor *cursor, const uint8 *places, int32 *records, int room)
{
	const Level *leaves = &cursor->levels[0];
	int64 number = cursor->position / RECORDS_PER_BLOCK;
	int start = (int) (cursor->position % RECORDS_PER_BLOCK);
	int count;

	if (cursor->position >= cursor->end)
		return 0;
	if (leaves->number != number)
	{
		cursor->steps++;
		if (!load_block(cursor, 0, number))
			return 0;
	}
	room = Min(room, leaves->block.count - start);
	count = count_in_range(cursor, start, room);
	record_block_decode(&leaves->block, start, count, places, records);
	cursor->position += count;
	if (count < room)
		cursor->end = cursor->position;
	return count;
}

bool
run_next(RunCursor *cursor, int32 *record)
{
	static const uint8 in_order[MAX_RECORD_WIDTH] = {0, 1, 2, 3, 4, 5};

	return run_read(cursor, in_order, record, 1) == 1;
}

void
run_skip(RunCursor *cursor, int64 count)
{
	leave_scan(cursor);
	cursor->position += count;
}

int64
run_count_remaining(RunCursor *cursor)
{
	int64 end;

	leave_scan(cursor);
	end = descend(cursor, cursor->fixed_count, true);
	return Max(end - cursor->position, 0);
}
