/*
 * term_length.h
 *	  The limit on the length of a term, for code that builds one by pieces.
 */
#ifndef ONTO_TERM_LENGTH_H
#define ONTO_TERM_LENGTH_H

#include "base/slice.h"

/* As much as a jsonb string can hold. */
#define MAX_TERM_MB 256

static inline void
term_check_length(Size length)
{
	if (unlikely(length >= (Size) MAX_TERM_MB * 1024 * 1024))
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("literal or IRI is too long"),
				 errdetail("A term must be shorter than %d MB.", MAX_TERM_MB)));
}

/* Refuses before the buffer grows, since a short input can ask for much. */
static inline void
term_text_append(StringInfo text, Slice piece)
{
	term_check_length((Size) text->len + piece.length);
	slice_append(text, piece);
}

#endif /* ONTO_TERM_LENGTH_H */
