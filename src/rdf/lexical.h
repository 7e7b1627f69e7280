/*
 * lexical.h
 *	  Steps for reading a lexical form.  Each advances its slice.
 */
#ifndef ONTO_LEXICAL_H
#define ONTO_LEXICAL_H

#include "base/slice.h"

static inline bool
lexical_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool
lexical_is_one_of(char c, const char *set)
{
	return c != '\0' && strchr(set, c) != NULL;
}

/* Zero at the end. */
static inline char
lexical_peek(const Slice *rest)
{
	return (char) (rest->length > 0 ? rest->data[0] : '\0');
}

static inline Slice
lexical_take(Slice *rest, int length)
{
	Slice taken = slice_make(rest->data, length);

	rest->data += length;
	rest->length -= length;
	return taken;
}

static inline bool
lexical_skip(Slice *rest, char expected)
{
	if (rest->length == 0 || rest->data[0] != expected)
		return false;
	lexical_take(rest, 1);
	return true;
}

static inline bool
lexical_skip_text(Slice *rest, const char *expected)
{
	Slice text = slice_from_cstring(expected);

	if (!slice_starts_with(*rest, text))
		return false;
	lexical_take(rest, text.length);
	return true;
}

/* Takes what comes before "end", and skips that.  False if there is none. */
static inline bool
lexical_take_until(Slice *rest, const char *end, Slice *taken)
{
	for (Slice after = *rest; after.length > 0; lexical_take(&after, 1))
	{
		*taken = slice_make(rest->data, rest->length - after.length);
		if (lexical_skip_text(&after, end))
		{
			*rest = after;
			return true;
		}
	}
	return false;
}

/* True for a minus. */
static inline bool
lexical_sign(Slice *rest)
{
	return !lexical_skip(rest, '+') && lexical_skip(rest, '-');
}

static inline Slice
lexical_digits(Slice *rest)
{
	int length = 0;

	while (length < rest->length && lexical_is_digit(rest->data[length]))
		length++;
	return lexical_take(rest, length);
}

/* "high" followed by the digits.  The caller rules out an overflow. */
static inline int64
lexical_value(int64 high, Slice digits)
{
	for (int i = 0; i < digits.length; i++)
		high = high * 10 + (digits.data[i] - '0');
	return high;
}

static inline Slice
lexical_trim_start(Slice text, const char *set)
{
	while (lexical_is_one_of(lexical_peek(&text), set))
		lexical_take(&text, 1);
	return text;
}

static inline Slice
lexical_trim_end(Slice text, const char *set)
{
	while (text.length > 0 &&
		   lexical_is_one_of(text.data[text.length - 1], set))
		text.length--;
	return text;
}

#define LEXICAL_SPACE " \t\r\n"

static inline Slice
lexical_trim_space(Slice text)
{
	return lexical_trim_end(lexical_trim_start(text, LEXICAL_SPACE),
							LEXICAL_SPACE);
}

#endif /* ONTO_LEXICAL_H */
