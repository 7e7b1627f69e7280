/*
 * transcode.c
 *	  The stage of an input that converts it to UTF-8.
 */
#include "postgres.h"

#include <iconv.h>

#include "io/bytes/stage.h"
#include "io/bytes/transcode.h"

#define UTF8_BOM SLICE("\xEF\xBB\xBF")

typedef struct Transcoder
{
	Input *from;
	const char *encoding;
	iconv_t converter;
	int64 lines_converted;
	MemoryContextCallback cleanup;
} Transcoder;

static int
produce_converted(void *state, char *to, int size)
{
	Transcoder *transcoder = state;
	Input *from = transcoder->from;
	char *next = to;
	size_t room = size;
	bool invalid = false;

	while (next == to && !invalid)
	{
		char *source = (char *) from->unread.data;
		size_t left = from->unread.length;

		invalid = iconv(transcoder->converter, &source, &left, &next, &room) ==
					  (size_t) -1 &&
				  errno == EILSEQ;
		stage_consume(from, from->unread.length - (int) left);
		if (next == to && !invalid && !stage_refill(from))
			break;
	}
	for (const char *c = to; c < next; c++)
		transcoder->lines_converted += *c == '\n';
	if (next == to && from->unread.length > 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
			 errmsg("invalid byte sequence for encoding \"%s\" at line %lld",
					transcoder->encoding,
					(long long) transcoder->lines_converted + 1)));
	return (int) (next - to);
}

static void
close_converter(void *transcoder)
{
	iconv_close(((Transcoder *) transcoder)->converter);
}

static Input *
convert(Input *from, const char *encoding)
{
	Transcoder *transcoder = palloc0(sizeof(Transcoder));

	transcoder->converter = iconv_open("UTF-8", encoding);
	if ((intptr_t) transcoder->converter == -1)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("document declares unknown encoding \"%s\"", encoding),
				 errhint("Convert it to UTF-8.")));
	transcoder->from = from;
	transcoder->encoding = encoding;
	transcoder->cleanup.func = close_converter;
	transcoder->cleanup.arg = transcoder;
	MemoryContextRegisterResetCallback(CurrentMemoryContext,
									   &transcoder->cleanup);
	return stage_create(from->source, produce_converted, transcoder);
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

Input *
input_in_utf8(Input *input)
{
	if (!input->source->is_text)
	{
		const char *encoding = wide_encoding(input_head(input));

		if (encoding == NULL)
			encoding = declared_encoding(input_head(input));
		if (encoding != NULL)
			input = convert(input, encoding);
	}
	while (slice_starts_with(input_head(input), UTF8_BOM))
		stage_consume(input, UTF8_BOM.length);
	return input;
}
