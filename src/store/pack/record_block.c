/*
 * record_block.c
 *	  A block of records, which can be searched without unpacking it.
 *
 * The columns come one after another.  Each has its minimum in four bytes, a
 * number of bits in one, and then each value less the minimum in so many bits,
 * from the lowest bit of the lowest byte.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "store/pack/record_block.h"

#define COLUMN_HEADER 5

static inline int
packed_size(int count, uint32 bits)
{
	return (int) ((count * bits + 7) / 8);
}

static void
pack_values(char *bytes, const int32 *values, int count, int width,
			uint32 minimum, uint32 bits)
{
	uint64 waiting = 0;
	uint32 waiting_bits = 0;

	for (int i = 0; i < count; i++, values += width)
	{
		waiting |= (uint64) ((uint32) *values - minimum) << waiting_bits;
		waiting_bits += bits;
		if (waiting_bits >= 32)
		{
			store32(bytes, (uint32) waiting);
			bytes += sizeof(uint32);
			waiting >>= 32;
			waiting_bits -= 32;
		}
	}
	store32(bytes, (uint32) waiting);
}

static void
encode_column(StringInfo buffer, const int32 *values, int count, int width)
{
	int32 minimum = PG_INT32_MAX;
	int32 maximum = PG_INT32_MIN;
	uint32 bits = 0;

	for (int i = 0; i < count * width; i += width)
	{
		minimum = Min(minimum, values[i]);
		maximum = Max(maximum, values[i]);
	}
	if (maximum > minimum)
		bits = pg_leftmost_one_pos32((uint32) maximum - (uint32) minimum) + 1;
	append32(buffer, (uint32) minimum);
	appendStringInfoChar(buffer, (char) bits);
	enlargeStringInfo(buffer, packed_size(count, bits) + (int) sizeof(uint32));
	pack_values(buffer->data + buffer->len, values, count, width,
				(uint32) minimum, bits);
	buffer->len += packed_size(count, bits);
}

void
record_block_encode(StringInfo buffer, const int32 *records, int count,
					int width)
{
	for (int i = 0; i < width; i++)
		encode_column(buffer, records + i, count, width);
}

bool
record_block_open(RecordBlock *block, Slice bytes, int count, int width)
{
	int offset = 0;

	block->count = count;
	block->width = width;
	for (PackedColumn *column = block->columns; column < block->columns + width;
		 column++)
	{
		if (offset + COLUMN_HEADER > bytes.length)
			return false;
		column->minimum = load32(bytes.data + offset);
		column->bits = (uint8) bytes.data[offset + sizeof(uint32)];
		if (column->bits > 32)
			return false;
		column->mask = (uint32) ((UINT64CONST(1) << column->bits) - 1);
		column->bytes = bytes.data + offset + COLUMN_HEADER;
		offset += COLUMN_HEADER + packed_size(count, column->bits);
	}
	return offset == bytes.length;
}

int
record_block_search(const RecordBlock *block, int start, const int32 *key,
					int key_count, bool beyond)
{
	int end = block->count;

	while (start < end)
	{
		int middle = (start + end) / 2;

		if (record_block_compare(block, middle, key, key_count) < (int) beyond)
			start = middle + 1;
		else
			end = middle;
	}
	return start;
}

/* One load has at least 57 bits from a value's start on, so often several. */
static pg_attribute_always_inline void
decode_column(PackedColumn column, int start, int count, int32 *values,
			  int width, int per_load)
{
	uint32 bit = start * column.bits;
	int done = 0;

	for (; done + per_load <= count;
		 done += per_load, bit += per_load * column.bits)
	{
		uint64 word = load64(column.bytes + bit / 8) >> bit % 8;

#pragma GCC unroll 8
		for (int i = 0; i < per_load;
			 i++, word >>= column.bits, values += width)
			*values = (int32) (column.minimum + ((uint32) word & column.mask));
	}
	for (; done < count; done++, values += width)
		*values = packed_column_value(&column, start + done);
}

void
record_block_decode(const RecordBlock *block, int start, int count,
					const uint8 *places, int32 *records)
{
	for (int i = 0; i < block->width; i++)
	{
		PackedColumn column = block->columns[i];
		int32 *values = records + places[i];

		if (column.bits <= 7)
			decode_column(column, start, count, values, block->width, 8);
		else if (column.bits <= 19)
			decode_column(column, start, count, values, block->width, 3);
		else
			decode_column(column, start, count, values, block->width, 1);
	}
}
