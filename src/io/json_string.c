/*
 * json_string.c
 *	  Unescapes JSON strings.  The server would refuse U+0000.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "io/json_string.h"

/* 0 unless a \u escape starts here, whose digits the lexer has checked. */
static pg_wchar
code_unit_at(const char *text)
{
	uint8 bytes[2];

	if (text[0] != '\\' || text[1] != 'u')
		return 0;
	hex_decode(text + 2, 4, (char *) bytes);
	return bytes[0] << 8 | bytes[1];
}

/* Steps over one escape, or a pair of them.  False if it is faulty. */
static bool
take_escape(const char **from, pg_wchar *code)
{
	static const char meanings[] = {
		['"'] = '"',  ['\\'] = '\\', ['/'] = '/',  ['b'] = '\b',
		['f'] = '\f', ['n'] = '\n',	 ['r'] = '\r', ['t'] = '\t'};
	unsigned char letter = (*from)[1];

	if (letter != 'u')
	{
		*code = (unsigned char) meanings[letter];
		*from += 2;

		/* The lexer looks the letter up with strchr(), which finds a zero. */
		return letter != '\0';
	}
	*code = code_unit_at(*from);
	*from += JSON_UNICODE_ESCAPE_LENGTH;
	if (is_utf16_surrogate_first(*code) &&
		is_utf16_surrogate_second(code_unit_at(*from)))
	{
		*code = surrogate_pair_to_codepoint(*code, code_unit_at(*from));
		*from += JSON_UNICODE_ESCAPE_LENGTH;
	}
	return !is_utf16_surrogate_first(*code) &&
		   !is_utf16_surrogate_second(*code);
}

/* No character is longer than its escape. */
const char *
json_unescape(Slice token, Slice *string)
{
	const char *from = token.data + 1;
	const char *end = from + token.length - 2;
	unsigned char *start = palloc(end - from);
	unsigned char *to = start;

	while (from < end)
	{
		const char *escape = memchr(from, '\\', end - from);
		Size plain = (escape != NULL ? escape : end) - from;
		pg_wchar code;

		memcpy(to, from, plain);
		to += plain;
		from += plain;
		if (escape == NULL)
			break;
		if (!take_escape(&from, &code))
			return escape;
		to += pg_utf_mblen(unicode_to_utf8(code, to));
	}
	*string = slice_make((char *) start, (int) (to - start));
	return NULL;
}
