/*
 * run.h
 *	  Sorted records in blocks, with a tree above them.
 */
#ifndef ONTO_RUN_H
#define ONTO_RUN_H

#include "store/pack/block_table.h"
#include "store/pack/record_block.h"

/* Of a run of up to 2^31 blocks. */
#define MAX_RUN_LEVELS 5
#define MAX_RUN_RECORDS ((int64) PG_INT32_MAX * RECORDS_PER_BLOCK)

typedef struct Run
{
	StoreRelation table;
	int64 pack;
	int number; /* among its pack's runs */
	int width;
	int64 count;
	bool may_vanish; /* then a missing block is its end, not an error */
} Run;

typedef struct RunWriter RunWriter;

/* Records are to come in ascending order.  Finishing returns their count. */
extern RunWriter *run_writer_begin(TableWriter *blocks, Run run);
extern void run_writer_add(RunWriter *writer, const int32 *record);
extern int64 run_writer_finish(RunWriter *writer);

extern void run_delete(TableWriter *blocks, Run run);

/* It holds only memory, of the context in which it was opened. */
typedef struct RunCursor RunCursor;

extern RunCursor *run_cursor_open(Run run);
extern void run_cursor_close(RunCursor *cursor);

/*
 * Moves to the first record that is not less than the key.  Reading ends where
 * one of the first "fixed_count" columns differs from the key.
 */
extern void run_seek(RunCursor *cursor, const int32 *key, int key_count,
					 int fixed_count);

/*
 * Returns up to "room" records, and none only at the end.  "places" is as for
 * record_block_decode().
 */
extern int run_read(RunCursor *cursor, const uint8 *places, int32 *records,
					int room);
extern bool run_next(RunCursor *cursor, int32 *record);

/* Passes over records, of which that many must be left. */
extern void run_skip(RunCursor *cursor, int64 count);

/* How many records are left to read.  The cursor needs a new seek after it. */
extern int64 run_count_remaining(RunCursor *cursor);

#endif /* ONTO_RUN_H */
