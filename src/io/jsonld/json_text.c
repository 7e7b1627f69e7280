/*
 * json_text.c
 *	  A JSON text that can be read at any offset, and the limits on reading it.
 *
 * The keys of an object come in any order, so its last one, be that "@context"
 * or "@id", can change the meaning of all before it.  A long document therefore
 * waits in a temporary file, where its long arrays are read a second time.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/jsonld/json_text.h"

#define MEGABYTE (INT64CONST(1024) * 1024)
#define READ_SIZE 65536
#define MAX_TEXT_IN_MEMORY MEGABYTE

/* The work may be so many times the bytes given, beyond an allowance. */
#define MAX_AMPLIFICATION 100
#define WORK_ALLOWANCE (64 * MEGABYTE)
#define MAX_MEMORY_MB 1024
#define CHECK_INTERVAL 65536 /* in bytes spent */

typedef struct KnownPlace
{
	int64 offset;
	Place place;
} KnownPlace;

JsonText
json_text_of(JsonGuard *guard, Slice bytes)
{
	guard->bytes_given += bytes.length;
	return (JsonText){guard, false, bytes.length, bytes.data};
}

/* False if the input has ended. */
static bool
fill(StringInfo buffer, Input *input)
{
	while (buffer->len < MAX_TEXT_IN_MEMORY)
	{
		int added;

		enlargeStringInfo(buffer, READ_SIZE);
		added = input_read(input, buffer->data + buffer->len, READ_SIZE);
		if (added == 0)
			return false;
		buffer->len += added;
	}
	return true;
}

JsonText
json_text_read(JsonGuard *guard, Input *input)
{
	JsonText text = {guard, true};
	StringInfoData buffer;

	initStringInfo(&buffer);
	if (fill(&buffer, input))
		text.file = BufFileCreateTemp(false);
	else
		text.bytes = buffer.data;
	text.length = buffer.len;
	while (text.file != NULL && buffer.len > 0)
	{
		BufFileWrite(text.file, buffer.data, buffer.len);
		buffer.len = input_read(input, buffer.data, READ_SIZE);
		text.length += buffer.len;
	}
	guard->bytes_given += text.length;
	return text;
}

void
json_text_close(JsonText *text)
{
	if (text->file != NULL)
		BufFileClose(text->file);
}

Slice
json_text_part(const JsonText *text, int64 offset, int size, StringInfo buffer)
{
	CHECK_FOR_INTERRUPTS();
	size = (int) Min(size, text->length - offset);
	if (text->bytes != NULL)
		return slice_make(text->bytes + offset, size);
	resetStringInfo(buffer);
	enlargeStringInfo(buffer, size);
	if (BufFileSeek(text->file, 0, offset, SEEK_SET) != 0 ||
		BufFileRead(text->file, buffer->data, size) != (size_t) size)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read from temporary file")));
	return slice_make(buffer->data, size);
}

/* A line ends with LF, CR LF or CR. */
static Place
count_to(const JsonText *text, int64 end)
{
	Place place = {1, 1};
	StringInfoData buffer;
	char before = '\0';

	initStringInfo(&buffer);
	for (int64 offset = 0; offset < end; offset += READ_SIZE)
	{
		Slice part = json_text_part(
			text, offset, (int) Min(READ_SIZE, end - offset), &buffer);

		for (int i = 0; i < part.length; before = part.data[i++])
		{
			char c = part.data[i];

			if (c == '\r' || (c == '\n' && before != '\r'))
				place = (Place){place.line + 1, 1};
			else if (c != '\n' && (c & 0xC0) != 0x80)
				place.column++;
		}
	}
	pfree(buffer.data);
	return place;
}

/* Few places are ever shown, but a fault in a context can recur endlessly. */
Place
json_text_place(JsonText *text, int64 offset)
{
	MemoryContext caller;
	KnownPlace *known;
	ListCell *cell;

	foreach (cell, text->places)
	{
		known = lfirst(cell);
		if (known->offset == offset)
			return known->place;
	}
	caller = MemoryContextSwitchTo(text->guard->memory);
	known = palloc(sizeof(KnownPlace));
	*known = (KnownPlace){offset, count_to(text, offset)};
	text->places = lappend(text->places, known);
	MemoryContextSwitchTo(caller);
	return known->place;
}

void
json_refuse(JsonGuard *guard, int sqlstate, const char *message,
			const char *hint)
{
	guard->raise(guard, sqlstate, message, hint);
	pg_unreachable();
}

void
json_check_limits(JsonGuard *guard)
{
	CHECK_FOR_INTERRUPTS();
	guard->next_check = guard->bytes_spent + CHECK_INTERVAL;
	if (guard->bytes_spent >
		WORK_ALLOWANCE + MAX_AMPLIFICATION * guard->bytes_given)
		json_refuse(guard, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
					psprintf("contexts and names expand to more than %d times "
							 "the size of the document",
							 MAX_AMPLIFICATION),
					NULL);
	if (MemoryContextMemAllocated(guard->memory, true) >
		MAX_MEMORY_MB * MEGABYTE)
		json_refuse(
			guard, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
			psprintf("an object takes more than %d MB of memory",
					 MAX_MEMORY_MB),
			"Put its parts in an array, which is read an item at a time.");
}
