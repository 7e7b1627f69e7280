/*
 * regex_syntax.c
 *	  Translates XPath's regular expressions into PCRE2's.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "rdf/lexical.h"
#include "sparql/expr/regex_syntax.h"

typedef struct Range
{
	uint32 first;
	uint32 last;
} Range;

#define LAST_CODE_POINT 0x10FFFF

#define CALLOUT "(?C)"

/* Beyond this many bytes, merely trying each position is a step. */
#define LONG_PATTERN 32

/* Each set is ascending, and ends with an empty entry. */
static const Range spaces[] = {{0x9, 0xA}, {0xD, 0xD}, {0x20, 0x20}, {0}};

/* XML's NameStartChar and NameChar. */
static const Range name_starts[] = {{':', ':'},
									{'A', 'Z'},
									{'_', '_'},
									{'a', 'z'},
									{0xC0, 0xD6},
									{0xD8, 0xF6},
									{0xF8, 0x2FF},
									{0x370, 0x37D},
									{0x37F, 0x1FFF},
									{0x200C, 0x200D},
									{0x2070, 0x218F},
									{0x2C00, 0x2FEF},
									{0x3001, 0xD7FF},
									{0xF900, 0xFDCF},
									{0xFDF0, 0xFFFD},
									{0x10000, 0xEFFFF},
									{0}};
static const Range name_characters[] = {{'-', '.'},
										{'0', ':'},
										{'A', 'Z'},
										{'_', '_'},
										{'a', 'z'},
										{0xB7, 0xB7},
										{0xC0, 0xD6},
										{0xD8, 0xF6},
										{0xF8, 0x37D},
										{0x37F, 0x1FFF},
										{0x200C, 0x200D},
										{0x203F, 0x2040},
										{0x2070, 0x218F},
										{0x2C00, 0x2FEF},
										{0x3001, 0xD7FF},
										{0xF900, 0xFDCF},
										{0xFDF0, 0xFFFD},
										{0x10000, 0xEFFFF},
										{0}};

/* PCRE2 knows no Unicode blocks; these are the ones in wide use. */
static const struct
{
	const char *name;
	Range range;
} blocks[] = {
	{"IsBasicLatin", {0x0, 0x7F}},
	{"IsLatin-1Supplement", {0x80, 0xFF}},
	{"IsLatinExtended-A", {0x100, 0x17F}},
	{"IsLatinExtended-B", {0x180, 0x24F}},
	{"IsIPAExtensions", {0x250, 0x2AF}},
	{"IsCombiningDiacriticalMarks", {0x300, 0x36F}},
	{"IsGreek", {0x370, 0x3FF}},
	{"IsGreekandCoptic", {0x370, 0x3FF}},
	{"IsCyrillic", {0x400, 0x4FF}},
	{"IsArmenian", {0x530, 0x58F}},
	{"IsHebrew", {0x590, 0x5FF}},
	{"IsArabic", {0x600, 0x6FF}},
	{"IsDevanagari", {0x900, 0x97F}},
	{"IsBengali", {0x980, 0x9FF}},
	{"IsTamil", {0xB80, 0xBFF}},
	{"IsThai", {0xE00, 0xE7F}},
	{"IsGeorgian", {0x10A0, 0x10FF}},
	{"IsLatinExtendedAdditional", {0x1E00, 0x1EFF}},
	{"IsGreekExtended", {0x1F00, 0x1FFF}},
	{"IsGeneralPunctuation", {0x2000, 0x206F}},
	{"IsCurrencySymbols", {0x20A0, 0x20CF}},
	{"IsMathematicalOperators", {0x2200, 0x22FF}},
	{"IsHiragana", {0x3040, 0x309F}},
	{"IsKatakana", {0x30A0, 0x30FF}},
	{"IsCJKUnifiedIdeographs", {0x4E00, 0x9FFF}},
	{"IsHangulSyllables", {0xAC00, 0xD7AF}},
};

bool
regex_read_flags(Slice letters, RegexFlags *flags)
{
	*flags = (RegexFlags){0};
	for (int i = 0; i < letters.length; i++)
	{
		char letter = letters.data[i];

		if (!lexical_is_one_of(letter, "smixq"))
			return false;
		flags->dot_all |= letter == 's';
		flags->multiline |= letter == 'm';
		flags->ignore_case |= letter == 'i';
		flags->free_space |= letter == 'x';
		flags->literal |= letter == 'q';
	}
	return true;
}

/* PCRE2 refuses a surrogate as a bound; none can occur in a subject. */
static void
append_range(StringInfo out, uint32 first, uint32 last)
{
	appendStringInfo(out, "\\x{%X}-\\x{%X}", first == 0xD800 ? 0xE000 : first,
					 last);
}

static void
append_set(StringInfo out, const Range *set, bool complement)
{
	uint32 next = 0;

	for (; set->last != 0; set++)
	{
		if (!complement)
			append_range(out, set->first, set->last);
		else if (next < set->first)
			append_range(out, next, set->first - 1);
		next = set->last + 1;
	}
	if (complement)
		append_range(out, next, LAST_CODE_POINT);
}

/* After \p or \P. */
static bool
translate_property(Slice *rest, bool complement, StringInfo out)
{
	const char *end = memchr(rest->data, '}', rest->length);
	Slice name;

	if (end == NULL || !lexical_skip(rest, '{'))
		return false;
	name = lexical_take(rest, (int) (end - rest->data));
	lexical_skip(rest, '}');
	for (size_t i = 0; i < lengthof(blocks); i++)
	{
		if (slice_equal(name, slice_from_cstring(blocks[i].name)))
		{
			append_set(out, (Range[]){blocks[i].range, {0}}, complement);
			return true;
		}
	}
	appendStringInfo(out, "\\%c{%.*s}", complement ? 'P' : 'p',
					 SLICE_ARGS(name));
	return true;
}

/* After the backslash: an escape that stands for characters, for a class. */
static bool
translate_class_escape(Slice *rest, StringInfo out)
{
	char letter = lexical_peek(rest);
	bool complement = letter < 'a';

	if (letter == '\0' || IS_HIGHBIT_SET(letter))
		return false;
	lexical_take(rest, 1);
	switch (pg_ascii_tolower(letter))
	{
		case 'p':
			return translate_property(rest, complement, out);
		case 'd':
			appendStringInfoString(out, complement ? "\\P{Nd}" : "\\p{Nd}");
			return true;
		case 'w':
			appendStringInfoString(out, complement
											? "\\p{P}\\p{Z}\\p{C}"
											: "\\p{L}\\p{M}\\p{N}\\p{S}");
			return true;
		case 's':
			append_set(out, spaces, complement);
			return true;
		case 'i':
			append_set(out, name_starts, complement);
			return true;
		case 'c':
			append_set(out, name_characters, complement);
			return true;
		default:
			appendStringInfo(out, "\\%c", letter);
			return !isalnum((unsigned char) letter) ||
				   lexical_is_one_of(letter, "nrt");
	}
}

static bool
translate_members(Slice *rest, StringInfo out)
{
	if (lexical_skip(rest, '^'))
		appendStringInfoChar(out, '^');
	if (lexical_peek(rest) == ']')
		return false;
	while (rest->length > 0 && lexical_peek(rest) != ']' &&
		   !slice_starts_with(*rest, SLICE("-[")))
	{
		char c = lexical_take(rest, 1).data[0];

		CHECK_FOR_INTERRUPTS();
		if (c == '\\')
		{
			bool is_set = lexical_is_one_of(lexical_peek(rest), "pPdDwWsSiIcC");

			if (!translate_class_escape(rest, out))
				return false;

			/* No range starts at a set, so a hyphen there is just a hyphen. */
			if (is_set && !slice_starts_with(*rest, SLICE("-[")) &&
				lexical_skip(rest, '-'))
				appendStringInfoString(out, "\\-");
		}
		else /* what PCRE2 could take for part of a POSIX class is escaped */
			appendStringInfo(out, "%s%c",
							 lexical_is_one_of(c, "[:.=") ? "\\" : "", c);
	}
	return true;
}

/* After the bracket.  [A-[B]] becomes (?:[A](?<![B])). */
static bool
translate_class(Slice *rest, StringInfo out)
{
	StringInfoData members;

	check_stack_depth();
	initStringInfo(&members);
	if (!translate_members(rest, &members))
		return false;
	if (lexical_skip(rest, '-'))
	{
		lexical_skip(rest, '[');
		appendStringInfoString(out, "(?:[");
		slice_append(out, slice_from_buffer(&members));
		appendStringInfoString(out, "](?<!");
		if (!translate_class(rest, out))
			return false;
		appendStringInfoString(out, "))");
	}
	else
	{
		appendStringInfoChar(out, '[');
		slice_append(out, slice_from_buffer(&members));
		appendStringInfoChar(out, ']');
	}
	pfree(members.data);
	return lexical_skip(rest, ']');
}

int
regex_read_group_number(Slice *rest, int group_count)
{
	int group = 0;

	while (lexical_is_digit(lexical_peek(rest)))
	{
		int64 longer = (int64) group * 10 + (lexical_peek(rest) - '0');

		if (longer > Max(group_count, 9))
			break;
		group = (int) longer;
		lexical_take(rest, 1);
	}
	return group;
}

/* After the backslash, outside a class.  \b and \B are not XPath's. */
static bool
translate_escape(Slice *rest, int group_count, StringInfo out)
{
	if (lexical_is_digit(lexical_peek(rest)))
	{
		appendStringInfo(out, "\\g{%d}",
						 regex_read_group_number(rest, group_count));
		return true;
	}
	if (lexical_is_one_of(lexical_peek(rest), "bB"))
	{
		appendStringInfo(out, "\\%c", lexical_take(rest, 1).data[0]);
		return true;
	}
	appendStringInfoChar(out, '[');
	if (!translate_class_escape(rest, out))
		return false;
	appendStringInfoChar(out, ']');
	return true;
}

/* After the parenthesis.  Lookaround and (?i) are not XPath's. */
static bool
translate_group(Slice *rest, StringInfo out)
{
	appendStringInfoChar(out, '(');
	if (!lexical_skip(rest, '?'))
		return lexical_peek(rest) != '*';
	appendStringInfoChar(out, '?');
	return lexical_is_one_of(lexical_peek(rest), ":=!<") ||
		   slice_starts_with(*rest, SLICE("i)"));
}

/* After the brace. */
static bool
translate_count(Slice *rest, StringInfo out)
{
	const char *start = rest->data - 1;

	if (lexical_digits(rest).length == 0)
		return false;
	if (lexical_skip(rest, ','))
		lexical_digits(rest);
	if (!lexical_skip(rest, '}'))
		return false;
	slice_append(out, slice_make(start, (int) (rest->data - start)));
	return true;
}

static bool
translate_token(Slice *rest, RegexFlags flags, int *group_count, StringInfo out)
{
	char c = lexical_take(rest, 1).data[0];

	switch (c)
	{
		case '\\':
			if (flags.free_space)
				*rest = lexical_trim_start(*rest, LEXICAL_SPACE);
			return translate_escape(rest, *group_count, out);
		case '[':
			return translate_class(rest, out);
		case '(':
			*group_count += lexical_peek(rest) != '?';
			return translate_group(rest, out);
		case '{':
			return translate_count(rest, out);
		case '.':
			appendStringInfoString(out, flags.dot_all ? "." : "[^\\n\\r]");
			return true;
		case '$':
			appendStringInfoString(
				out, flags.multiline ? "(?:(?=\\n)|(?<!\\n)\\z)" : "\\z");
			return true;
		default:
			appendStringInfoChar(out, c);
			return true;
	}
}

static bool
translate_pattern(Slice pattern, RegexFlags flags, StringInfo out)
{
	bool after_choice = false;
	int group_count = 0;

	while (pattern.length > 0)
	{
		char c = lexical_peek(&pattern);

		CHECK_FOR_INTERRUPTS();
		if (flags.free_space && lexical_is_one_of(c, LEXICAL_SPACE))
		{
			lexical_take(&pattern, 1);
			continue;
		}
		if (after_choice && !lexical_is_one_of(c, "*+?{"))
			appendStringInfoString(out, CALLOUT);
		after_choice = lexical_is_one_of(c, "*+?{)");
		if (!translate_token(&pattern, flags, &group_count, out))
			return false;
	}
	if (after_choice)
		appendStringInfoString(out, CALLOUT);
	return true;
}

static void
quote_pattern(Slice pattern, StringInfo out)
{
	for (int i = 0; i < pattern.length; i++)
	{
		if (lexical_is_one_of(pattern.data[i], "\\^$.[|()?*+{"))
			appendStringInfoChar(out, '\\');
		appendStringInfoChar(out, pattern.data[i]);
	}
}

bool
regex_translate(Slice pattern, RegexFlags flags, Slice *result)
{
	StringInfoData out;

	initStringInfo(&out);
	if (pattern.length > LONG_PATTERN)
		appendStringInfoString(&out, CALLOUT);
	if (flags.literal)
		quote_pattern(pattern, &out);
	else if (!translate_pattern(pattern, flags, &out))
		return false;
	*result = slice_from_buffer(&out);
	return true;
}
