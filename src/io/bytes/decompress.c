/*
 * decompress.c
 *	  The stage of an input that undoes gzip, bzip2, xz or Zstandard.
 *
 * libarchive has filters for these too, but they skip gzip's checksum, pass
 * over what follows a stream in silence, and take any amount of memory.
 */
#include "postgres.h"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "io/bytes/decompress.h"
#include "io/bytes/stage.h"

#define GZIP_WINDOW_BITS (MAX_WBITS + 16)
#define MAX_WINDOW_BITS 28
#define MAX_WINDOW_MB (1 << (MAX_WINDOW_BITS - 20))

typedef struct Decoder Decoder;

typedef struct Codec
{
	const char *name;
	bool (*begin)(Decoder *decoder); /* fails only for lack of memory */
	bool (*step)(Decoder *decoder);	 /* true at the end of a stream */
	void (*end)(Decoder *decoder);
} Codec;

struct Decoder
{
	const Codec *codec;
	Input *from;
	char *to; /* where the next step writes */
	int room;
	bool in_stream; /* between "begin" and "end" */
	union
	{
		z_stream gzip;
		bz_stream bzip2;
		lzma_stream xz;
		ZSTD_DStream *zstd;
	};
	MemoryContextCallback cleanup;
};

static void
report_damage(const Decoder *decoder, const char *reason)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
					errmsg("could not decompress %s data: %s",
						   decoder->codec->name, reason)));
}

static void
report_no_memory(void)
{
	ereport(ERROR, (errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
}

static void
report_large_window(const Decoder *decoder)
{
	ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("%s data needs more than %d MB to be decompressed",
						   decoder->codec->name, MAX_WINDOW_MB),
					errhint("Decompress the file first.")));
}

/* Takes what a step has left of its input and of its room. */
static void
advance(Decoder *decoder, size_t unread, size_t room)
{
	stage_consume(decoder->from, decoder->from->unread.length - (int) unread);
	decoder->to += decoder->room - room;
	decoder->room = (int) room;
}

static bool
gzip_begin(Decoder *decoder)
{
	decoder->gzip = (z_stream){0};
	return inflateInit2(&decoder->gzip, GZIP_WINDOW_BITS) == Z_OK;
}

static bool
gzip_step(Decoder *decoder)
{
	z_stream *stream = &decoder->gzip;
	int status;

	stream->next_in = (Bytef *) decoder->from->unread.data;
	stream->avail_in = decoder->from->unread.length;
	stream->next_out = (Bytef *) decoder->to;
	stream->avail_out = decoder->room;
	status = inflate(stream, Z_NO_FLUSH);
	advance(decoder, stream->avail_in, stream->avail_out);
	if (status == Z_MEM_ERROR)
		report_no_memory();
	if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
		report_damage(decoder,
					  stream->msg != NULL ? stream->msg : zError(status));
	return status == Z_STREAM_END;
}

static void
gzip_end(Decoder *decoder)
{
	inflateEnd(&decoder->gzip);
}

static bool
bzip2_begin(Decoder *decoder)
{
	decoder->bzip2 = (bz_stream){0};
	return BZ2_bzDecompressInit(&decoder->bzip2, 0, false) == BZ_OK;
}

static bool
bzip2_step(Decoder *decoder)
{
	bz_stream *stream = &decoder->bzip2;
	int status;

	stream->next_in = unconstify(char *, decoder->from->unread.data);
	stream->avail_in = decoder->from->unread.length;
	stream->next_out = decoder->to;
	stream->avail_out = decoder->room;
	status = BZ2_bzDecompress(stream);
	advance(decoder, stream->avail_in, stream->avail_out);
	if (status == BZ_MEM_ERROR)
		report_no_memory();
	if (status != BZ_OK && status != BZ_STREAM_END)
		report_damage(decoder, "it is damaged");
	return status == BZ_STREAM_END;
}

static void
bzip2_end(Decoder *decoder)
{
	BZ2_bzDecompressEnd(&decoder->bzip2);
}

static bool
xz_begin(Decoder *decoder)
{
	/* The spare megabyte is for the decoder's own state. */
	uint64 limit = (uint64) (MAX_WINDOW_MB + 1) * 1024 * 1024;

	decoder->xz = (lzma_stream) LZMA_STREAM_INIT;
	return lzma_stream_decoder(&decoder->xz, limit, 0) == LZMA_OK;
}

static bool
xz_step(Decoder *decoder)
{
	lzma_stream *stream = &decoder->xz;
	lzma_ret status;

	stream->next_in = (const uint8 *) decoder->from->unread.data;
	stream->avail_in = decoder->from->unread.length;
	stream->next_out = (uint8 *) decoder->to;
	stream->avail_out = decoder->room;
	status = lzma_code(stream, LZMA_RUN);
	advance(decoder, stream->avail_in, stream->avail_out);
	if (status == LZMA_MEM_ERROR)
		report_no_memory();
	if (status == LZMA_MEMLIMIT_ERROR)
		report_large_window(decoder);
	if (status != LZMA_OK && status != LZMA_STREAM_END &&
		status != LZMA_BUF_ERROR)
		report_damage(decoder, "it is damaged");
	return status == LZMA_STREAM_END;
}

static void
xz_end(Decoder *decoder)
{
	lzma_end(&decoder->xz);
}

static bool
zstd_begin(Decoder *decoder)
{
	decoder->zstd = ZSTD_createDStream();
	if (decoder->zstd == NULL)
		return false;
	ZSTD_DCtx_setParameter(decoder->zstd, ZSTD_d_windowLogMax, MAX_WINDOW_BITS);
	return true;
}

static bool
zstd_step(Decoder *decoder)
{
	Slice unread = decoder->from->unread;
	ZSTD_inBuffer in = {unread.data, unread.length};
	ZSTD_outBuffer out = {decoder->to, decoder->room};
	size_t status = ZSTD_decompressStream(decoder->zstd, &out, &in);

	advance(decoder, in.size - in.pos, out.size - out.pos);
	if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation)
		report_no_memory();
	if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge)
		report_large_window(decoder);
	if (ZSTD_isError(status))
		report_damage(decoder, ZSTD_getErrorName(status));
	return status == 0;
}

static void
zstd_end(Decoder *decoder)
{
	ZSTD_freeDStream(decoder->zstd);
}

static const Codec *
codec_for(Slice head)
{
	static const Codec gzip = {"gzip", gzip_begin, gzip_step, gzip_end};
	static const Codec bzip2 = {"bzip2", bzip2_begin, bzip2_step, bzip2_end};
	static const Codec xz = {"xz", xz_begin, xz_step, xz_end};
	static const Codec zstd = {"Zstandard", zstd_begin, zstd_step, zstd_end};

	if (slice_starts_with(head, SLICE("\x1F\x8B")))
		return &gzip;
	if (slice_starts_with(head, SLICE("BZh")))
		return &bzip2;
	if (slice_starts_with(head, SLICE("\xFD\x37zXZ")))
		return &xz;

	/* The second is the skippable frame with which pzstd starts. */
	if (slice_starts_with(head, SLICE("\x28\xB5\x2F\xFD")) ||
		slice_starts_with(head, SLICE("\x50\x2A\x4D\x18")))
		return &zstd;
	return NULL;
}

static void
end_stream(void *argument)
{
	Decoder *decoder = argument;

	if (decoder->in_stream)
		decoder->codec->end(decoder);
	decoder->in_stream = false;
}

/* Concatenated files are one file, and zeros may pad each.  False at its end.
 */
static bool
begin_stream(Decoder *decoder)
{
	Input *from = decoder->from;

	while (from->unread.length > 0 || stage_refill(from))
	{
		if (from->unread.data[0] != '\0')
		{
			decoder->in_stream = decoder->codec->begin(decoder);
			if (!decoder->in_stream)
				report_no_memory();
			return true;
		}
		stage_consume(from, 1);
	}
	return false;
}

static int
produce_decompressed(void *state, char *to, int size)
{
	Decoder *decoder = state;
	Input *from = decoder->from;

	decoder->to = to;
	decoder->room = size;
	while (decoder->to == to && (decoder->in_stream || begin_stream(decoder)))
	{
		/* A library may hold output still when it has taken all the input. */
		bool is_exhausted = from->unread.length == 0 && !stage_refill(from);

		if (decoder->codec->step(decoder))
			end_stream(decoder);
		else if (is_exhausted && decoder->to == to)
			report_damage(decoder, "it is cut short");
	}
	stage_count_expansion(from, size - decoder->room);
	return size - decoder->room;
}

Input *
input_decompressed(Input *input)
{
	const Codec *codec = codec_for(input_head(input));
	Decoder *decoder;

	if (codec == NULL || input->source->is_text)
		return input;
	decoder = palloc0(sizeof(Decoder));
	decoder->codec = codec;
	decoder->from = input;
	decoder->cleanup.func = end_stream;
	decoder->cleanup.arg = decoder;
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &decoder->cleanup);
	return stage_create(input->source, produce_decompressed, decoder);
}
