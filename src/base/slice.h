/*
 * slice.h
 *	  Counted strings.  RDF text may hold U+0000, so it is never a C string.
 */
#ifndef ONTO_SLICE_H
#define ONTO_SLICE_H

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "base/compat.h"

/* Borrowed bytes; not terminated. */
typedef struct Slice
{
	const char *data;
	int length;
} Slice;

#define SLICE(literal) ((Slice){"" literal, sizeof(literal) - 1})

/* Arguments for a "%.*s" conversion. */
#define SLICE_ARGS(slice) (slice).length, (slice).data

static inline Slice
slice_make(const char *data, int length)
{
	return (Slice){data, length};
}

static inline Slice
slice_from_cstring(const char *string)
{
	return slice_make(string, (int) strlen(string));
}

static inline Slice
slice_from_buffer(const StringInfoData *buffer)
{
	return slice_make(buffer->data, buffer->len);
}

/* The contents of a detoasted text or bytea. */
static inline Slice
slice_from_varlena(const struct varlena *value)
{
	return slice_make(VARDATA_ANY(value), (int) VARSIZE_ANY_EXHDR(value));
}

static inline bool
slice_equal(Slice a, Slice b)
{
	return a.length == b.length &&
		   (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

static inline bool
slice_starts_with(Slice slice, Slice prefix)
{
	return slice.length >= prefix.length &&
		   slice_equal(slice_make(slice.data, prefix.length), prefix);
}

/* Byte order, which for UTF-8 is code point order. */
static inline int
slice_compare(Slice a, Slice b)
{
	int common = Min(a.length, b.length);
	int order = common > 0 ? memcmp(a.data, b.data, common) : 0;

	return order != 0 ? order : (a.length > b.length) - (a.length < b.length);
}

/* The offset of the first byte that is not UTF-8, or -1. */
static inline int
slice_find_invalid(Slice slice)
{
	for (int offset = 0; offset < slice.length; offset++)
	{
		offset += pg_encoding_verifymbstr(PG_UTF8, slice.data + offset,
										  slice.length - offset);
		if (offset < slice.length && slice.data[offset] != '\0')
			return offset;
	}
	return -1;
}

/* A palloc'd copy, with a terminator after its last byte. */
static inline Slice
slice_copy(Slice slice)
{
	char *copy = palloc((Size) slice.length + 1);

	if (slice.length > 0)
		memcpy(copy, slice.data, slice.length);
	copy[slice.length] = '\0';
	return slice_make(copy, slice.length);
}

/* Inline, since most of what writers append is a few constant bytes. */
static inline void
slice_append(StringInfo buffer, Slice slice)
{
	if (slice.length <= 0)
		return;
	if (unlikely(slice.length >= buffer->maxlen - buffer->len))
		enlargeStringInfo(buffer, slice.length);
	memcpy(buffer->data + buffer->len, slice.data, slice.length);
	buffer->len += slice.length;
	buffer->data[buffer->len] = '\0';
}

#endif /* ONTO_SLICE_H */
