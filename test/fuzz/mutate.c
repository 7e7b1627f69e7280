/*
 * mutate.c
 *	  Makes new inputs from old ones.
 *
 * Most changes trade a word, a bracketed group or an element for another of
 * its kind, so that many inputs get past the scanner without a grammar here.
 */
#include "postgres.h"

#include <ctype.h>

#include "common/pg_prng.h"
#include "mb/pg_wchar.h"

#include "mutate.h"

typedef struct Span
{
	int start;
	int end;
} Span;

/* Finds a piece of the text at or after the offset; it may be empty. */
typedef Span (*SpanFinder)(Slice text, int offset);

/* Separated by spaces. */
static const char troublemakers[] =
	"0 -0 -1 1e308 1e-400 1e99999999999 .5 5. NaN -INF 255 65536 2147483647 "
	"2147483648 -2147483648 4294967296 9223372036854775807 "
	"-9223372036854775808 18446744073709551616 0.000000000000000000001 "
	"170141183460469231731687303715884105727 \\ \\u \\u0000 \\uD800 \\uFFFF "
	"\\U0010FFFF \\U00110000 \\UFFFFFFFF \\u0022 \\u005C \\u000A % %00 %f "
	"\" ' \"\"\" ''' \"\" < > <> ( ) () [ ] [] { } {} # @ ^^ _: : . .. ../ // "
	"; , ? $ * + | ! = - \r \n \r\n \t \x7F \xC2\xA0 \xC3\x9F \xCC\x81 "
	"\xEF\xBB\xBF \xEF\xBF\xBF \xF0\x9F\x98\x80 \xF4\x8F\xBF\xBF \xC3 \xFF "
	"\xED\xA0\x80 & &#0; &#x10FFFF; &amp; &e; %e; <![CDATA[ ]]> <!--a--> <?a?>";

static pg_prng_state dice;
static char bytes[LONGEST_INPUT];
static int length;

void
mutate_seed(uint64 seed)
{
	pg_prng_seed(&dice, seed);
}

static int
below(int limit)
{
	return limit > 0 ? (int) (pg_prng_uint32(&dice) % limit) : 0;
}

static Span
find_bytes(Slice text, int offset)
{
	int end = offset + below(5);

	return (Span){offset, Min(end, text.length)};
}

static Span
find_run(Slice text, int offset, int (*belongs)(int))
{
	const unsigned char *data = (const unsigned char *) text.data;
	Span span;

	while (offset < text.length && !belongs(data[offset]))
		offset++;
	span = (Span){offset, offset};
	while (span.start > 0 && belongs(data[span.start - 1]))
		span.start--;
	while (span.end < text.length && belongs(data[span.end]))
		span.end++;
	return span;
}

static int
is_in_token(int c)
{
	return c > ' ';
}

static int
is_in_line(int c)
{
	return c != '\n';
}

static int
is_in_string(int c)
{
	return c != '"';
}

static Span
find_word(Slice text, int offset)
{
	return find_run(text, offset, isalnum);
}

static Span
find_number(Slice text, int offset)
{
	return find_run(text, offset, isdigit);
}

static Span
find_token(Slice text, int offset)
{
	return find_run(text, offset, is_in_token);
}

static Span
find_line(Slice text, int offset)
{
	return find_run(text, offset, is_in_line);
}

static Span
find_string(Slice text, int offset)
{
	return find_run(text, offset, is_in_string);
}

static Span
find_group(Slice text, int offset, char open, char close)
{
	int depth = 0;

	while (offset < text.length && text.data[offset] != open)
		offset++;
	for (int i = offset; i < text.length; i++)
	{
		depth += (text.data[i] == open) - (text.data[i] == close);
		if (depth == 0)
			return (Span){offset, i + 1};
	}
	return (Span){offset, offset};
}

static Span
find_brackets(Slice text, int offset)
{
	int first = below(4);
	Span span = {0};

	for (int i = first; i < first + 4 && span.start == span.end; i++)
		span = find_group(text, offset, "({[<"[i % 4], ")}]>"[i % 4]);
	return span;
}

static Span
find_element(Slice text, int offset)
{
	int start = -1;
	int depth = 0;

	for (;;)
	{
		Span tag = find_group(text, offset, '<', '>');

		if (tag.start == tag.end)
			return find_token(text, below(text.length));
		offset = tag.end;
		if (text.data[tag.start + 1] == '/')
			depth -= start >= 0;
		else if (isalpha((unsigned char) text.data[tag.start + 1]))
		{
			start = start >= 0 ? start : tag.start;
			depth += text.data[tag.end - 2] != '/';
		}
		if (start >= 0 && depth == 0)
			return (Span){start, tag.end};
	}
}

static const SpanFinder finders[] = {
	find_bytes,	  find_word,	find_word,	   find_number,
	find_token,	  find_token,	find_line,	   find_string,
	find_element, find_element, find_brackets, find_brackets};

static Slice
piece_of(Slice text, SpanFinder find)
{
	Span span = find(text, below(text.length));

	return slice_make(text.data + span.start, span.end - span.start);
}

static Slice
any_input(List *corpus)
{
	return slice_from_varlena(list_nth(corpus, below(list_length(corpus))));
}

static Slice
any_troublemaker(void)
{
	const char *start = troublemakers;

	for (int skipped = below(sizeof(troublemakers) / 5); skipped > 0; skipped--)
	{
		const char *space = strchr(start, ' ');

		start = space != NULL ? space + 1 : troublemakers;
	}
	return slice_make(start, (int) strcspn(start, " "));
}

/* The piece may lie in the input itself, if it is before the span. */
static void
replace(Span span, Slice piece)
{
	int growth = piece.length - (span.end - span.start);

	if (length + growth > LONGEST_INPUT)
		return;
	memmove(bytes + span.end + growth, bytes + span.end, length - span.end);
	memcpy(bytes + span.start, piece.data, piece.length);
	length += growth;
}

static void
change_once(List *corpus)
{
	SpanFinder find = finders[below(lengthof(finders))];
	Span span = find(slice_make(bytes, length), below(length));
	Span after = {span.end, span.end};
	char byte = (char) below(below(4) > 0 ? 128 : 256);
	int choice = below(32);

	if (choice < 12)
		replace(span, piece_of(any_input(corpus), find));
	else if (choice < 17)
		replace(after, piece_of(any_input(corpus), find));
	else if (choice < 20)
		replace(span, SLICE(""));
	else if (choice < 26)
		replace(below(2) ? span : after, any_troublemaker());
	else if (choice < 29)
		replace(below(2) ? span : after, slice_make(&byte, 1));
	else if (choice < 31)
	{
		for (int copies = 1 << below(1 + below(8)); copies > 0; copies--)
			replace(after,
					slice_make(bytes + span.start, span.end - span.start));
	}
	else
		length = span.end;
}

/* The server passes no other text to a function. */
static void
make_valid_text(void)
{
	int valid = 0;

	while ((valid += pg_encoding_verifymbstr(PG_UTF8, bytes + valid,
											 length - valid)) < length)
		bytes[valid] = ' ';
}

Slice
mutate(List *corpus, bool as_text)
{
	Slice first = any_input(corpus);
	Slice second = any_input(corpus);

	/* Short inputs run faster. */
	length = 0;
	replace((Span){0, 0}, first.length < second.length ? first : second);
	for (int changes = 1 + below(1 + below(5)); changes > 0; changes--)
		change_once(corpus);
	if (as_text)
		make_valid_text();
	return slice_make(bytes, length);
}
