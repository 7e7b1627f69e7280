/*
 * text_block.c
 *	  A block of packed terms, and its compression.
 *
 * A block is one Zstandard frame.  In it are the number of terms, the offset at
 * which each ends, all in four bytes, and then the terms as onto.term has them.
 */
#include "postgres.h"

#include <zstd.h>

#include "rdf/term_length.h"
#include "store/pack/little_endian.h"
#include "store/pack/text_block.h"

/* Larger blocks are smaller in sum, but each look-up decompresses a whole one.
 */
#define BLOCK_BYTES 4096
#define LARGEST_BLOCK ((Size) MAX_TERM_MB * 1024 * 1024 + BLOCK_BYTES)
#define COMPRESSION_LEVEL 1

#define WORD ((int) sizeof(uint32))

/* A few hundred kilobytes, kept for the life of the backend. */
static ZSTD_CCtx *compressor = NULL;
static ZSTD_DCtx *decompressor = NULL;

static void
require_memory(const void *context)
{
	if (context == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
}

void
text_block_begin(TextBlockBuilder *builder)
{
	builder->count = 0;
	initStringInfo(&builder->ends);
	initStringInfo(&builder->terms);
	append32(&builder->ends, 0);
}

bool
text_block_has_room(const TextBlockBuilder *builder, const Term *term)
{
	return builder->count == 0 ||
		   builder->ends.len + builder->terms.len + term_packed_size(term) <
			   BLOCK_BYTES;
}

void
text_block_add(TextBlockBuilder *builder, const Term *term)
{
	int size = term_packed_size(term);

	enlargeStringInfo(&builder->terms, size);
	term_pack(term, builder->terms.data + builder->terms.len);
	builder->terms.len += size;
	append32(&builder->ends, builder->terms.len);
	builder->count++;
}

void
text_block_compress(TextBlockBuilder *builder, StringInfo buffer)
{
	StringInfo block = &builder->ends;
	size_t size;

	if (compressor == NULL)
		require_memory(compressor = ZSTD_createCCtx());
	store32(block->data, builder->count);
	slice_append(block, slice_from_buffer(&builder->terms));
	size = ZSTD_compressBound(block->len);
	enlargeStringInfo(buffer, (int) size);
	size = ZSTD_compressCCtx(compressor, buffer->data + buffer->len, size,
							 block->data, block->len, COMPRESSION_LEVEL);
	if (ZSTD_isError(size))
		elog(ERROR, "could not compress terms: %s", ZSTD_getErrorName(size));
	buffer->len += (int) size;
	builder->count = builder->terms.len = 0;
	block->len = WORD;
}

bool
text_block_term(Slice block, int slot, Slice *packed)
{
	uint64 count = block.length >= WORD ? load32(block.data) : 0;
	uint64 terms = (count + 1) * WORD;
	const char *end_at = block.data + WORD;
	uint64 start;
	uint64 end;

	if ((uint64) slot >= count || terms > (uint64) block.length)
		return false;
	end_at += (Size) slot * WORD;
	start = terms + (slot > 0 ? load32(end_at - WORD) : 0);
	end = terms + load32(end_at);
	if (start >= end || end > (uint64) block.length)
		return false;
	*packed = slice_make(block.data + start, (int) (end - start));
	return true;
}

static bool
is_sound(Slice block)
{
	uint32 count = load32(block.data);
	Slice packed;

	for (uint32 slot = 0; slot < count; slot++)
	{
		if (!text_block_term(block, (int) slot, &packed) ||
			!term_packing_is_sound(packed))
			return false;
	}
	return true;
}

bool
text_block_decompress(Slice compressed, Slice *block)
{
	/* Its values for an error are larger than any block. */
	uint64 size = ZSTD_getFrameContentSize(compressed.data, compressed.length);
	char *bytes;

	if (size < WORD || size > LARGEST_BLOCK)
		return false;
	if (decompressor == NULL)
		require_memory(decompressor = ZSTD_createDCtx());
	bytes = palloc(size);
	*block = slice_make(bytes, (int) size);
	if (ZSTD_decompressDCtx(decompressor, bytes, size, compressed.data,
							compressed.length) == size &&
		is_sound(*block))
		return true;
	pfree(bytes);
	return false;
}
