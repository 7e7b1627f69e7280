/*
 * record_block.h
 *	  A block of records, which can be searched without unpacking it.
 */
#ifndef ONTO_RECORD_BLOCK_H
#define ONTO_RECORD_BLOCK_H

#include "base/slice.h"
#include "store/pack/little_endian.h"

/* A record is an array of int32, ordered by its columns from the first. */
#define MAX_RECORD_WIDTH 6
#define RECORDS_PER_BLOCK 256

/* So many bytes after a block must be readable. */
#define RECORD_BLOCK_SLACK 8

typedef struct PackedColumn
{
	const char *bytes;
	uint32 minimum;
	uint32 mask;
	uint32 bits;
} PackedColumn;

/* Borrows the block's bytes. */
typedef struct RecordBlock
{
	int count;
	int width;
	PackedColumn columns[MAX_RECORD_WIDTH];
} RecordBlock;

extern void record_block_encode(StringInfo buffer, const int32 *records,
								int count, int width);

/* False unless the bytes are a block of that many records, of that width. */
extern bool record_block_open(RecordBlock *block, Slice bytes, int count,
							  int width);

static inline int32
packed_column_value(const PackedColumn *column, int index)
{
	uint32 bit = index * column->bits;

	return (int32) (column->minimum +
					((uint32) (load64(column->bytes + bit / 8) >> bit % 8) &
					 column->mask));
}

/* Compares the first columns of a record with the key. */
static inline int
record_block_compare(const RecordBlock *block, int index, const int32 *key,
					 int key_count)
{
	for (int i = 0; i < key_count; i++)
	{
		int32 value = packed_column_value(&block->columns[i], index);

		if (value != key[i])
			return value < key[i] ? -1 : 1;
	}
	return 0;
}

/*
 * The first record from "start" on that is not less than the key or, with
 * "beyond", that is greater.  The count if there is none.
 */
extern int record_block_search(const RecordBlock *block, int start,
							   const int32 *key, int key_count, bool beyond);

/* Column i goes to places[i] of each record written. */
extern void record_block_decode(const RecordBlock *block, int start, int count,
								const uint8 *places, int32 *records);

static inline int
record_compare(const int32 *a, const int32 *b, int key_count)
{
	for (int i = 0; i < key_count; i++)
	{
		if (a[i] != b[i])
			return a[i] < b[i] ? -1 : 1;
	}
	return 0;
}

#endif /* ONTO_RECORD_BLOCK_H */
