/*
 * blocks.c
 *	  Hands an input to each decoder of blocks, as if its checksum were right.
 */
#include "postgres.h"

#include <zstd.h>

#include "store/pack/pack.h"
#include "store/pack/text_block.h"

#include "blocks.h"

static const uint8 in_order[MAX_RECORD_WIDTH] = {0, 1, 2, 3, 4, 5};

/* So that the red zone follows the slack at once. */
static Slice
with_slack(Slice input, int slack)
{
	return slice_make(
		memcpy(palloc0(input.length + slack), input.data, input.length),
		input.length);
}

/* Returns NULL if it is refused. */
static int32 *
decode_records(Slice input, int count, int width)
{
	int32 *records = palloc(sizeof(int32) * count * width);
	RecordBlock block;

	if (!record_block_open(&block, with_slack(input, RECORD_BLOCK_SLACK), count,
						   width))
		return NULL;
	record_block_decode(&block, 0, count / 3, in_order, records);
	record_block_decode(&block, count / 3, count - count / 3, in_order,
						records + (Size) count / 3 * width);
	for (int i = 0; i < count; i++)
	{
		const int32 *record = records + (Size) i * width;

		if (record_block_compare(&block, i, record, width) != 0 ||
			record_block_search(&block, 0, record, width, i % 2) > count)
			elog(ERROR, "a record reads differently in place");
	}
	return records;
}

static void
round_trip_records(Slice input, int width)
{
	int count =
		Min(input.length / (width * (int) sizeof(int32)), RECORDS_PER_BLOCK);
	const int32 *records = (const int32 *) with_slack(input, 0).data;
	const int32 *decoded;
	StringInfoData encoded;

	if (count == 0)
		return;
	initStringInfo(&encoded);
	record_block_encode(&encoded, records, count, width);
	decoded = decode_records(slice_from_buffer(&encoded), count, width);
	if (decoded == NULL ||
		memcmp(decoded, records, sizeof(int32) * count * width) != 0)
		elog(ERROR, "encoded records read as others");
}

static void
decode_text(Slice compressed)
{
	StringInfoData printed;
	Slice block;
	Slice packed;

	if (!text_block_decompress(with_slack(compressed, 0), &block))
		return;
	initStringInfo(&printed);
	for (int slot = 0; text_block_term(block, slot, &packed); slot++)
	{
		Term term = term_unpack(with_slack(packed, 0));

		term_append_ntriples(&printed, &term);
	}
	if (slice_find_invalid(slice_from_buffer(&printed)) >= 0)
		elog(ERROR, "a term of a block is not valid text");
}

/* Few changes to a frame leave it whole, so also try the input as its content.
 */
static void
decode_content(Slice input)
{
	size_t room = ZSTD_compressBound(input.length);
	char *frame = palloc(room);
	Slice packed;

	decode_text(slice_make(
		frame, (int) ZSTD_compress(frame, room, input.data, input.length, 1)));

	/* The cache gives bytes that nobody has checked, if they are being
	 * replaced. */
	if (text_block_term(with_slack(input, 0), input.length % 7, &packed))
		slice_copy(packed);
}

void
run_blocks(Slice input)
{
	Pack pack = {STORE_QUAD_BLOCKS};

	if (pack_decode_header(&pack, with_slack(input, 0)))
		run_cursor_close(run_cursor_open(pack_run(&pack, input.data[0] & 3)));
	for (int width = 2; width <= MAX_RECORD_WIDTH; width += 2)
	{
		round_trip_records(input, width);
		decode_records(input, 1, width);
		decode_records(input, 9, width);
		decode_records(input, RECORDS_PER_BLOCK, width);
	}
	decode_text(input);
	decode_content(input);
}
