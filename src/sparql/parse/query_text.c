/*
 * query_text.c
 *	  The text of a query: its escapes, and places in it.
 *
 * \u and \U may stand anywhere, so they are decoded before scanning.  Those
 * for a delimiter or a control character wait until their string or IRI has
 * been scanned, so that "\u0022" is a quotation mark, as it is in Turtle.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "sparql/parse/syntax.h"

#define MAX_TEXT_MB 256
#define EXCERPT_LENGTH 60 /* bytes */
#define BYTE_ORDER_MARK SLICE("\xEF\xBB\xBF")

/* The length of the \u or \U escape that starts the text, or 0. */
static int
read_code_unit(const char *text, const char *end, pg_wchar *code)
{
	int length;

	if (end - text < 2 || text[0] != '\\' || (text[1] != 'u' && text[1] != 'U'))
		return 0;
	length = text[1] == 'u' ? 6 : 10;
	if (end - text < length)
		return 0;
	*code = 0;
	for (int i = 2; i < length; i++)
	{
		unsigned char digit = pg_ascii_tolower(text[i]);

		if (!isxdigit(digit))
			return 0;
		*code = *code * 16 + (digit <= '9' ? digit - '0' : digit - 'a' + 10);
	}
	return length;
}

/* The same, taking a surrogate pair as one escape. */
static int
read_code_point(const char *text, const char *end, pg_wchar *code)
{
	int length = read_code_unit(text, end, code);
	int second_length;
	pg_wchar second;

	if (length == 0 || *code > 0x10FFFF || is_utf16_surrogate_second(*code))
		return 0;
	if (!is_utf16_surrogate_first(*code))
		return length;
	second_length = read_code_unit(text + length, end, &second);
	if (second_length == 0 || !is_utf16_surrogate_second(second))
		return 0;
	*code = surrogate_pair_to_codepoint(*code, second);
	return length + second_length;
}

static bool
is_decoded_late(pg_wchar code)
{
	return code <= ' ' ||
		   (code < 0x80 && strchr("\"'\\<>{}|^`", (int) code) != NULL);
}

/*
 * Moves one character or escape from the source to the buffer, and returns the
 * bytes written, at most four.
 */
static int
transcribe(const char **source, const char *end, char *buffer)
{
	const char *next = *source;
	pg_wchar code;
	int length = read_code_point(next, end, &code);

	if (length > 0 && !is_decoded_late(code))
	{
		*source += length;
		return pg_utf_mblen(unicode_to_utf8(code, (unsigned char *) buffer));
	}
	if (end - next >= 2 && next[0] == '\\' && next[1] == '\\')
		length = 2;
	else
		length = Min(pg_utf_mblen((const unsigned char *) next), end - next);
	memcpy(buffer, next, length);
	*source += length;
	return length;
}

/* Copies up to the next backslash, and returns the bytes copied. */
static Size
copy_plain(const char **source, const char *end, char *buffer)
{
	const char *backslash = memchr(*source, '\\', end - *source);
	Size length = (backslash != NULL ? backslash : end) - *source;

	CHECK_FOR_INTERRUPTS();
	memcpy(buffer, *source, length);
	*source += length;
	return length;
}

static const char *
source_start(Slice source)
{
	if (slice_starts_with(source, BYTE_ORDER_MARK))
		return source.data + BYTE_ORDER_MARK.length;
	return source.data;
}

/* Returns the buffer's size, with the two zero bytes that flex wants. */
Size
sparql_fill_buffer(SparqlParser *parser)
{
	const char *next = source_start(parser->source);
	const char *end = parser->source.data + parser->source.length;
	Size size = 0;

	if (parser->source.length > MAX_TEXT_MB * 1024 * 1024)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("SPARQL text is longer than %d MB", MAX_TEXT_MB),
			 errhint("Use onto.load() or onto.load_file() for bulk data.")));
	parser->buffer = palloc((Size) parser->source.length + 2);
	while (next < end)
	{
		size += copy_plain(&next, end, parser->buffer + size);
		if (next < end)
			size += transcribe(&next, end, parser->buffer + size);
	}
	parser->buffer[size++] = '\0';
	parser->buffer[size++] = '\0';
	return size;
}

static char
unescape_one(SparqlParser *parser, const char **text, const char *end)
{
	static const char letters[] = "tbnrf\"'\\";
	static const char characters[] = "\t\b\n\r\f\"'\\";
	const char *escape = *text;
	const char *letter = memchr(letters, escape[1], sizeof(letters) - 1);
	pg_wchar code;
	int length = read_code_point(escape, end, &code);

	*text += Max(length, 2);
	if (letter != NULL)
		return characters[letter - letters];
	if (length > 0 && is_decoded_late(code))
		return (char) code;
	sparql_error(parser, (int) (escape - parser->buffer),
				 pg_ascii_tolower(escape[1]) == 'u'
					 ? "Write a Unicode character as \\uXXXX or \\UXXXXXXXX."
					 : "Write a backslash as \\\\, in regular expressions too.",
				 "invalid escape sequence");
}

/* The value of a string or IRI, given the bytes between its delimiters. */
Slice
sparql_unescape(SparqlParser *parser, Slice text)
{
	const char *next = text.data;
	const char *end = text.data + text.length;
	char *value;
	Size length = 0;

	if (memchr(text.data, '\\', text.length) == NULL)
		return text;
	value = palloc(text.length);
	while (next < end)
	{
		length += copy_plain(&next, end, value + length);
		if (next < end)
			value[length++] = unescape_one(parser, &next, end);
	}
	return slice_make(value, (int) length);
}

/* The line and column, in characters of the text as the caller wrote it. */
char *
sparql_place(SparqlParser *parser, int offset)
{
	const char *next = source_start(parser->source);
	const char *end = parser->source.data + parser->source.length;
	const char *line_start = next;
	int line = 1;

	while (offset > 0 && next < end)
	{
		char character[MAX_MULTIBYTE_CHAR_LEN];

		CHECK_FOR_INTERRUPTS();
		offset -= transcribe(&next, end, character);
		if (*character == '\n' ||
			(*character == '\r' && (next == end || *next != '\n')))
		{
			line++;
			line_start = next;
		}
	}
	return psprintf(
		"line %d, column %d", line,
		1 + pg_mbstrlen_with_len(line_start, (int) (next - line_start)));
}

/* The start of a token or name, for a message. */
char *
sparql_excerpt(Slice text)
{
	int length = pg_mbcliplen(text.data, text.length, EXCERPT_LENGTH);

	return psprintf("%.*s%s", length, text.data,
					length < text.length ? "..." : "");
}
