/*
 * window.c
 *	  The part of a text document that holds the statement being read.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/memutils.h"

#include "io/turtle/window.h"

#define READ_SIZE 65536
#define MAX_WINDOW_MB 512

void
window_init(Window *window, Input *input)
{
	window->input = input;
	initStringInfo(&window->bytes);
	window->origin = (Place){1, 1};
}

/* Reads until the window holds the offset; false if the document does not. */
bool
window_extend(Window *window, int offset)
{
	StringInfo bytes = &window->bytes;

	while (offset >= bytes->len)
	{
		int added;

		if (bytes->len > MAX_WINDOW_MB * 1024 * 1024)
			ereport(ERROR,
					(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					 errmsg("statement near line %lld is longer than %d MB",
							(long long) window->origin.line, MAX_WINDOW_MB)));
		enlargeStringInfo(bytes, READ_SIZE);
		added = input_read(window->input, bytes->data + bytes->len, READ_SIZE);
		if (added == 0)
			return false;
		bytes->len += added;
		bytes->data[bytes->len] = '\0';
	}
	return true;
}

int
window_find(Window *window, int offset, const char *bytes)
{
	while (window_at(window, offset) != EOF)
	{
		offset += (int) strcspn(window->bytes.data + offset, bytes);
		if (window->bytes.data[offset] != '\0')
			return offset;
		if (offset < window->bytes.len)
			offset++; /* a zero byte of the document's own */
	}
	return window->bytes.len;
}

/* A line ends with LF, CR LF or CR. */
Place
window_place(const Window *window, int offset)
{
	const char *start = window->bytes.data;
	const char *end = start + offset;
	const char *line = start;
	Place place = window->origin;

	for (const char *c = start; (c = memchr(c, '\n', end - c)) != NULL;)
	{
		place.line++;
		line = ++c;
	}
	for (const char *c = start; (c = memchr(c, '\r', end - c)) != NULL;)
	{
		if (*++c == '\n')
			continue;
		place.line++;
		line = Max(line, c);
	}
	if (line > start)
		place.column = 1;
	for (; line < end; line++)
		place.column += (*line & 0xC0) != 0x80;
	return place;
}

int
window_release(Window *window, int offset)
{
	StringInfo bytes = &window->bytes;

	/* Looking at the offset also lets a CR before it see its LF. */
	if (offset < READ_SIZE || window_at(window, offset) == EOF)
		return offset;
	window->origin = window_place(window, offset);
	bytes->len -= offset;
	memmove(bytes->data, bytes->data + offset, bytes->len + 1);
	return 0;
}

int
window_find_invalid(const Window *window, int start, int end)
{
	int offset = slice_find_invalid(window_slice(window, start, end));

	return offset < 0 ? -1 : start + offset;
}
