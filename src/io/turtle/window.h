/*
 * window.h
 *	  The part of a text document that holds the statement being read.
 *
 * Looking past the end reads more, which may move the bytes but leaves their
 * offsets as they were.  Only window_release changes offsets.
 */
#ifndef ONTO_WINDOW_H
#define ONTO_WINDOW_H

#include "io/document.h"

typedef struct Window
{
	Input *input;
	StringInfoData bytes;
	Place origin; /* of offset 0 */
} Window;

extern void window_init(Window *window, Input *input);
extern bool window_extend(Window *window, int offset);

/* The byte at an offset, or EOF. */
static inline int
window_at(Window *window, int offset)
{
	if (unlikely(offset >= window->bytes.len) && !window_extend(window, offset))
		return EOF;
	return (unsigned char) window->bytes.data[offset];
}

/* Valid until the window is next looked into. */
static inline Slice
window_slice(const Window *window, int start, int end)
{
	return slice_make(window->bytes.data + start, end - start);
}

/* The next offset of one of these bytes, or of the end of the document. */
extern int window_find(Window *window, int offset, const char *bytes);

/* Lets go of what is before an offset, and returns that byte's new offset. */
extern int window_release(Window *window, int offset);

/* The offset of the first byte in a range that is not UTF-8; -1 if none. */
extern int window_find_invalid(const Window *window, int start, int end);

extern Place window_place(const Window *window, int offset);

#endif /* ONTO_WINDOW_H */
