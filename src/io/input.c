/*
 * input.c
 *	  The bytes of a document, uncompressed and converted to UTF-8.
 *
 * An input is a chain of stages, each with a buffer that it fills from the
 * stage before: the file, value or client, then gzip, then an encoding.  The
 * last two are there only if the first bytes of the stage before call for them.
 */
#include "postgres.h"

#include <iconv.h>
#include <sys/stat.h>
#include <zlib.h>

#include "miscadmin.h"
#include "storage/fd.h"

#include "io/client_copy.h"
#include "io/input.h"

#define STAGE_SIZE 65536
#define UNKNOWN_SIZE (-1)
#define GZIP_MAGIC SLICE("\x1F\x8B")
#define GZIP_WINDOW_BITS (MAX_WBITS + 16)
#define UTF8_BOM SLICE("\xEF\xBB\xBF")

typedef struct Stage Stage;

/* Returns the bytes that it wrote, 0 at the end. */
typedef int (*Producer)(Input *input, Stage *from, char *to, int size);

struct Stage
{
	Producer produce;
	Stage *from;
	Slice unread; /* within the buffer */
	char buffer[STAGE_SIZE];
};

struct Input
{
	Stage *last;

	const char *path;
	FILE *file;
	Slice value; /* if there is no file */
	int64 size;	 /* of either, in bytes; or UNKNOWN_SIZE */
	int64 position;
	StringInfo message; /* the client's latest; NULL after its last */

	z_stream gzip;
	bool in_gzip_member;

	const char *encoding; /* NULL for UTF-8 */
	iconv_t converter;	  /* valid if there is an encoding */
	int64 lines_converted;
	MemoryContextCallback cleanup;
};

static void
consume(Stage *stage, int length)
{
	stage->unread.data += length;
	stage->unread.length -= length;
}

/* Adds to the unread bytes; false if the stage has no more. */
static bool
refill(Input *input, Stage *stage)
{
	int kept = stage->unread.length;
	int added;

	CHECK_FOR_INTERRUPTS();
	memmove(stage->buffer, stage->unread.data, kept);
	added = stage->produce(input, stage->from, stage->buffer + kept,
						   STAGE_SIZE - kept);
	stage->unread = slice_make(stage->buffer, kept + added);
	return added > 0;
}

static void
add_stage(Input *input, Producer produce)
{
	Stage *stage = palloc(sizeof(Stage));

	stage->produce = produce;
	stage->from = input->last;
	stage->unread = SLICE("");
	input->last = stage;
	while (stage->unread.length < STAGE_SIZE / 2 && refill(input, stage))
		;
}

static int
produce_from_value(Input *input, Stage *from, char *to, int size)
{
	int length = (int) Min(size, input->size - input->position);

	memcpy(to, input->value.data + input->position, length);
	input->position += length;
	return length;
}

static int
produce_from_file(Input *input, Stage *from, char *to, int size)
{
	int length = (int) fread(to, 1, size, input->file);

	if (ferror(input->file))
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read file \"%s\": %m", input->path)));
	input->position += length;
	return length;
}

static int
produce_from_client(Input *input, Stage *from, char *to, int size)
{
	int length = 0;

	if (input->message != NULL)
		length = client_copy_read(input->message, to, size);
	if (length == 0)
		input->message = NULL;
	return length;
}

static void
report_bad_gzip(const char *reason)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
					errmsg("could not decompress gzip data: %s", reason)));
}

/* Concatenated gzip files are one file, and zeros may pad the last. */
static int
produce_inflated(Input *input, Stage *from, char *to, int size)
{
	z_stream *gzip = &input->gzip;

	gzip->next_out = (Bytef *) to;
	gzip->avail_out = size;
	while (gzip->avail_out == size &&
		   (from->unread.length > 0 || refill(input, from)))
	{
		int status;

		if (!input->in_gzip_member && from->unread.data[0] == '\0')
		{
			consume(from, 1);
			continue;
		}
		gzip->next_in = (Bytef *) from->unread.data;
		gzip->avail_in = from->unread.length;
		status = inflate(gzip, Z_NO_FLUSH);
		consume(from, from->unread.length - (int) gzip->avail_in);
		if (status != Z_OK && status != Z_STREAM_END)
			report_bad_gzip(gzip->msg != NULL ? gzip->msg : zError(status));
		input->in_gzip_member = status == Z_OK;
		if (status == Z_STREAM_END)
			inflateReset(gzip);
	}
	if (gzip->avail_out == size && input->in_gzip_member)
		report_bad_gzip("it is cut short");
	return size - (int) gzip->avail_out;
}

static voidpf
gzip_allocate(voidpf context, uInt items, uInt size)
{
	return MemoryContextAllocExtended(context, (Size) items * size,
									  MCXT_ALLOC_NO_OOM);
}

static void
gzip_free(voidpf context, voidpf address)
{
	pfree(address);
}

static void
add_gzip_stage(Input *input)
{
	int status;

	input->gzip.zalloc = gzip_allocate;
	input->gzip.zfree = gzip_free;
	input->gzip.opaque = CurrentMemoryContext;
	status = inflateInit2(&input->gzip, GZIP_WINDOW_BITS);
	if (status != Z_OK)
		report_bad_gzip(zError(status));
	add_stage(input, produce_inflated);
}

static int
produce_converted(Input *input, Stage *from, char *to, int size)
{
	char *next = to;
	size_t room = size;
	bool invalid = false;

	while (next == to && !invalid)
	{
		char *source = (char *) from->unread.data;
		size_t left = from->unread.length;

		invalid = iconv(input->converter, &source, &left, &next, &room) ==
					  (size_t) -1 &&
				  errno == EILSEQ;
		consume(from, from->unread.length - (int) left);
		if (next == to && !invalid && !refill(input, from))
			break;
	}
	for (const char *c = to; c < next; c++)
		input->lines_converted += *c == '\n';
	if (next == to && from->unread.length > 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
			 errmsg("invalid byte sequence for encoding \"%s\" at line %lld",
					input->encoding, (long long) input->lines_converted + 1)));
	return (int) (next - to);
}

static void
close_converter(void *input)
{
	iconv_close(((Input *) input)->converter);
}

static void
add_encoding_stage(Input *input, const char *encoding)
{
	input->converter = iconv_open("UTF-8", encoding);
	if ((intptr_t) input->converter == -1)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("document declares unknown encoding \"%s\"", encoding),
				 errhint("Convert it to UTF-8.")));
	input->encoding = encoding;
	input->cleanup.func = close_converter;
	input->cleanup.arg = input;
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &input->cleanup);
	add_stage(input, produce_converted);
}

/* By a byte-order mark, or by the zeros around a first ASCII character. */
static const char *
wide_encoding(Slice head)
{
	const char *b = head.data;

	if (head.length >= 4 && b[0] == 0 && b[1] == 0 && b[3] != 0)
		return "UTF-32BE";
	if (head.length >= 4 && b[0] != 0 && b[2] == 0 && b[3] == 0)
		return "UTF-32LE";
	if (slice_starts_with(head, SLICE("\xFE\xFF")) ||
		(head.length >= 4 && b[0] == 0 && b[1] != 0))
		return "UTF-16BE";
	if (slice_starts_with(head, SLICE("\xFF\xFE")) ||
		(head.length >= 4 && b[0] != 0 && b[1] == 0 && b[3] == 0))
		return "UTF-16LE";
	return NULL;
}

/*
 * The encoding in an XML declaration, unless it is one of Unicode's: a
 * declaration that can be read as ASCII is in UTF-8, whichever it names.
 */
static const char *
declared_encoding(Slice head)
{
	char *text = pnstrdup(head.data, head.length);
	char *end = strstr(text, "?>");
	char *name;

	text += strspn(text, " \t\r\n");
	if (strncmp(text, "<?xml", strlen("<?xml")) != 0 || end == NULL)
		return NULL;
	*end = '\0';
	name = strstr(text, "encoding");
	if (name == NULL)
		return NULL;
	name += strlen("encoding");
	name += strspn(name, " \t\r\n=\"'");
	name[strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
					  "0123456789._-")] = '\0';
	return *name == '\0' || pg_strncasecmp(name, "utf", 3) == 0 ? NULL : name;
}

static Input *
skip_byte_order_mark(Input *input)
{
	while (slice_starts_with(input_head(input), UTF8_BOM))
		consume(input->last, UTF8_BOM.length);
	return input;
}

static Input *
add_decoding_stages(Input *input)
{
	const char *encoding;

	if (slice_starts_with(input_head(input), GZIP_MAGIC))
		add_gzip_stage(input);
	encoding = wide_encoding(input_head(input));
	if (encoding == NULL)
		encoding = declared_encoding(input_head(input));
	if (encoding != NULL)
		add_encoding_stage(input, encoding);
	return skip_byte_order_mark(input);
}

static Input *
open_value(Slice value)
{
	Input *input = palloc0(sizeof(Input));

	input->value = value;
	input->size = value.length;
	add_stage(input, produce_from_value);
	return input;
}

Input *
input_from_text(Slice text)
{
	return skip_byte_order_mark(open_value(text));
}

Input *
input_from_bytes(Slice bytes)
{
	return add_decoding_stages(open_value(bytes));
}

Input *
input_from_file(const char *path)
{
	Input *input = palloc0(sizeof(Input));
	struct stat status;

	/* Opening or reading a pipe could wait for ever, deaf to a cancel. */
	if (stat(path, &status) == 0)
	{
		if (!S_ISREG(status.st_mode))
			ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
							errmsg("\"%s\" is not a regular file", path)));
		input->size = status.st_size;
		input->file = AllocateFile(path, PG_BINARY_R);
	}
	if (input->file == NULL)
		ereport(ERROR,
				(errcode_for_file_access(),
				 errmsg("could not open file \"%s\" for reading: %m", path),
				 errhint("The server process reads the file. To load a file "
						 "from the client, pass its content to onto.load().")));
	input->path = path;
	add_stage(input, produce_from_file);
	return add_decoding_stages(input);
}

Input *
input_from_client(void)
{
	Input *input = palloc0(sizeof(Input));

	input->size = UNKNOWN_SIZE;
	input->message = client_copy_begin_in();
	add_stage(input, produce_from_client);
	return add_decoding_stages(input);
}

/* After an error, the end of the transaction closes the file. */
void
input_close(Input *input)
{
	char unread[BLCKSZ];

	/* The client may yet give the document up. */
	while (produce_from_client(input, NULL, unread, sizeof(unread)) > 0)
		continue;
	if (input->file != NULL)
		FreeFile(input->file);
	input->file = NULL;
}

Slice
input_head(const Input *input)
{
	return input->last->unread;
}

int
input_read(Input *input, char *destination, int size)
{
	Stage *stage = input->last;
	int length;

	if (stage->unread.length == 0 && !refill(input, stage))
		return 0;
	length = Min(size, stage->unread.length);
	memcpy(destination, stage->unread.data, length);
	consume(stage, length);
	return length;
}

int
input_percent_read(const Input *input)
{
	if (input->size == UNKNOWN_SIZE)
		return -1;
	if (input->position >= input->size)
		return 100;
	return (int) (100 * input->position / input->size);
}
