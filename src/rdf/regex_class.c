/*
 * regex_class.c
 *	  The parts of a regular expression that stand for one character.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "rdf/lexical.h"
#include "rdf/regex_class.h"

typedef struct Range
{
	uint32 first;
	uint32 last;
} Range;

#define LAST_CODE_POINT 0x10FFFF

#define MAX_HEX_DIGITS 8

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
	{"BasicLatin", {0x0, 0x7F}},
	{"Latin-1Supplement", {0x80, 0xFF}},
	{"LatinExtended-A", {0x100, 0x17F}},
	{"LatinExtended-B", {0x180, 0x24F}},
	{"IPAExtensions", {0x250, 0x2AF}},
	{"CombiningDiacriticalMarks", {0x300, 0x36F}},
	{"Greek", {0x370, 0x3FF}},
	{"GreekandCoptic", {0x370, 0x3FF}},
	{"Cyrillic", {0x400, 0x4FF}},
	{"Armenian", {0x530, 0x58F}},
	{"Hebrew", {0x590, 0x5FF}},
	{"Arabic", {0x600, 0x6FF}},
	{"Devanagari", {0x900, 0x97F}},
	{"Bengali", {0x980, 0x9FF}},
	{"Tamil", {0xB80, 0xBFF}},
	{"Thai", {0xE00, 0xE7F}},
	{"Georgian", {0x10A0, 0x10FF}},
	{"LatinExtendedAdditional", {0x1E00, 0x1EFF}},
	{"GreekExtended", {0x1F00, 0x1FFF}},
	{"GeneralPunctuation", {0x2000, 0x206F}},
	{"CurrencySymbols", {0x20A0, 0x20CF}},
	{"MathematicalOperators", {0x2200, 0x22FF}},
	{"Hiragana", {0x3040, 0x309F}},
	{"Katakana", {0x30A0, 0x30FF}},
	{"CJKUnifiedIdeographs", {0x4E00, 0x9FFF}},
	{"HangulSyllables", {0xAC00, 0xD7AF}},
};

/* Java's names for properties, where XPath has no block of that name. */
static const char *const java_properties[] = {
	"IsLatin", "IsHan", "IsAlphabetic", "IsLowercase", "IsUppercase"};

/* In ASCII, as in Oxigraph; PCRE2's own would follow Unicode. */
static const struct
{
	const char *name;
	Range set[5];
} posix_classes[] = {
	{"alnum:]", {{'0', '9'}, {'A', 'Z'}, {'a', 'z'}}},
	{"alpha:]", {{'A', 'Z'}, {'a', 'z'}}},
	{"ascii:]", {{0x0, 0x7F}}},
	{"blank:]", {{'\t', '\t'}, {' ', ' '}}},
	{"cntrl:]", {{0x0, 0x1F}, {0x7F, 0x7F}}},
	{"digit:]", {{'0', '9'}}},
	{"graph:]", {{'!', '~'}}},
	{"lower:]", {{'a', 'z'}}},
	{"print:]", {{' ', '~'}}},
	{"punct:]", {{'!', '/'}, {':', '@'}, {'[', '`'}, {'{', '~'}}},
	{"space:]", {{'\t', '\r'}, {' ', ' '}}},
	{"upper:]", {{'A', 'Z'}}},
	{"word:]", {{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}}},
	{"xdigit:]", {{'0', '9'}, {'A', 'F'}, {'a', 'f'}}},
};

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

/* XPath writes "Is" before the name of a block, and Java "In". */
static const Range *
find_block(Slice name)
{
	if (!lexical_skip_text(&name, "Is") && !lexical_skip_text(&name, "In"))
		return NULL;
	for (size_t i = 0; i < lengthof(blocks); i++)
	{
		if (slice_equal(name, slice_from_cstring(blocks[i].name)))
			return &blocks[i].range;
	}
	return NULL;
}

/* Java may write "Is" before a category too, as in IsL and IsLu. */
static Slice
property_name(Slice name)
{
	bool is_java = slice_starts_with(name, SLICE("Is")) && name.length <= 4;

	for (size_t i = 0; i < lengthof(java_properties); i++)
		is_java |= slice_equal(name, slice_from_cstring(java_properties[i]));
	if (is_java)
		lexical_take(&name, 2);
	return name;
}

/* After \p or \P.  A name of one letter needs no braces. */
static bool
translate_property(RegexText *text, bool complement)
{
	Slice *rest = &text->rest;
	const Range *block;
	Slice name;

	if (lexical_is_one_of(lexical_peek(rest), "CLMNPSZ"))
		name = lexical_take(rest, 1);
	else if (!lexical_skip(rest, '{') || !lexical_take_until(rest, "}", &name))
		return regex_refuse(text, "\\p needs a name in braces, as in \\p{Lu}.");
	block = find_block(name);
	if (block != NULL)
		append_set(&text->out, (Range[]){*block, {0}}, complement);
	else
	{
		appendStringInfoString(&text->out, complement ? "\\P{" : "\\p{");
		slice_append(&text->out, property_name(name));
		appendStringInfoChar(&text->out, '}');
	}
	return true;
}

/* So many digits, or any number of them in braces. */
static bool
read_hex(Slice *rest, int width, pg_wchar *code)
{
	bool braced = lexical_skip(rest, '{');
	int count = 0;

	*code = 0;
	for (; count < (braced ? MAX_HEX_DIGITS : width) &&
		   isxdigit((unsigned char) lexical_peek(rest));
		 count++)
	{
		int digit = pg_ascii_tolower(lexical_take(rest, 1).data[0]);

		*code = *code * 16 + (digit <= '9' ? digit - '0' : digit - 'a' + 10);
	}
	return braced ? count > 0 && lexical_skip(rest, '}') : count == width;
}

/* After \x, \u or \U.  As in Java, a surrogate pair is one character. */
static bool
translate_code_point(RegexText *text, char letter)
{
	int width = letter == 'x' ? 2 : letter == 'u' ? 4 : 8;
	pg_wchar code;
	pg_wchar second;

	if (!read_hex(&text->rest, width, &code))
		return regex_refuse(
			text, psprintf("\\%c needs %d hexadecimal digits.", letter, width));
	if (is_utf16_surrogate_first(code) &&
		lexical_skip_text(&text->rest, "\\u") &&
		read_hex(&text->rest, 4, &second) && is_utf16_surrogate_second(second))
		code = surrogate_pair_to_codepoint(code, second);
	if (code > LAST_CODE_POINT || is_utf16_surrogate_first(code) ||
		is_utf16_surrogate_second(code))
		return regex_refuse(text, psprintf("U+%04X is not a character.", code));
	appendStringInfo(&text->out, "\\x{%X}", code);
	return true;
}

/* Any character but an ASCII letter or digit stands for itself. */
static bool
translate_character(RegexText *text, char letter)
{
	if (lexical_is_one_of(letter, "xuU"))
		return translate_code_point(text, letter);
	if (letter == 'v') /* a class, to PCRE2 */
		appendStringInfoString(&text->out, "\\x{B}");
	else if (!isalnum((unsigned char) letter) ||
			 lexical_is_one_of(letter, "nrtfaehH"))
		appendStringInfo(&text->out, "\\%c", letter);
	else
		return regex_refuse(
			text, psprintf("The escape \\%c is not known here.", letter));
	return true;
}

bool
regex_translate_class_escape(RegexText *text)
{
	char letter = lexical_peek(&text->rest);
	bool complement = letter < 'a';
	StringInfo out = &text->out;

	if (letter == '\0')
		return regex_refuse(text, "A backslash has nothing to escape.");
	if (IS_HIGHBIT_SET(letter))
	{
		int length = pg_utf_mblen((const unsigned char *) text->rest.data);

		slice_append(out, lexical_take(&text->rest, length));
		return true;
	}
	lexical_take(&text->rest, 1);
	switch (pg_ascii_tolower(letter))
	{
		case 'p':
			return translate_property(text, complement);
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
			return translate_character(text, letter);
	}
}

/* Does nothing unless the text starts with a class such as [:alpha:]. */
static bool
translate_posix_class(RegexText *text)
{
	Slice rest = text->rest;
	bool complement;

	if (!lexical_skip_text(&rest, "[:"))
		return false;
	complement = lexical_skip(&rest, '^');
	for (size_t i = 0; i < lengthof(posix_classes); i++)
	{
		if (lexical_skip_text(&rest, posix_classes[i].name))
		{
			append_set(&text->out, posix_classes[i].set, complement);
			text->rest = rest;
			return true;
		}
	}
	return false;
}

static bool
ends_members(Slice rest)
{
	return rest.length == 0 || rest.data[0] == ']' ||
		   slice_starts_with(rest, SLICE("-[")) ||
		   slice_starts_with(rest, SLICE("&&["));
}

static bool
translate_member(RegexText *text)
{
	Slice *rest = &text->rest;
	bool is_set = translate_posix_class(text);

	if (!is_set && lexical_skip(rest, '\\'))
	{
		is_set = lexical_is_one_of(lexical_peek(rest), "pPdDwWsSiIcChH");
		if (!regex_translate_class_escape(text))
			return false;
	}
	else if (!is_set)
	{
		/* What PCRE2 could take for part of a POSIX class is escaped. */
		if (lexical_is_one_of(lexical_peek(rest), "[:.="))
			appendStringInfoChar(&text->out, '\\');
		slice_append(&text->out, lexical_take(rest, 1));
	}

	/* No range starts at a set, so a hyphen there is just a hyphen. */
	if (is_set && !ends_members(*rest) && lexical_skip(rest, '-'))
		appendStringInfoString(&text->out, "\\-");
	return true;
}

static bool
translate_members(RegexText *text)
{
	appendStringInfoString(&text->out,
						   lexical_skip(&text->rest, '^') ? "[^" : "[");

	/* No class is empty, so other engines take a first "]" for a member. */
	if (lexical_skip(&text->rest, ']'))
		appendStringInfoString(&text->out, "\\]");
	else if (text->rest.length > 0 && ends_members(text->rest))
		return regex_refuse(text, "A character class is empty.");
	while (!ends_members(text->rest))
	{
		CHECK_FOR_INTERRUPTS();
		if (!translate_member(text))
			return false;
	}
	appendStringInfoChar(&text->out, ']');
	return true;
}

/* [A-[B]] becomes (?:[A](?<![B])), and [A&&[B]] becomes (?:[A](?<=[B])). */
static bool
translate_operand(RegexText *text, int start, const char *lookbehind)
{
	StringInfo out = &text->out;
	Slice first = slice_copy(slice_make(out->data + start, out->len - start));

	out->len = start;
	appendStringInfoString(out, "(?:");
	slice_append(out, first);
	appendStringInfoString(out, lookbehind);
	if (!regex_translate_class(text))
		return false;
	appendStringInfoString(out, "))");
	return true;
}

bool
regex_translate_class(RegexText *text)
{
	bool is_negated = lexical_peek(&text->rest) == '^';
	int start = text->out.len;

	check_stack_depth();
	if (!translate_members(text))
		return false;
	if (lexical_skip_text(&text->rest, "-["))
	{
		if (!translate_operand(text, start, "(?<!"))
			return false;
	}
	else if (lexical_skip_text(&text->rest, "&&["))
	{
		/* Engines differ on how far the "^" reaches. */
		if (is_negated)
			return regex_refuse(text,
								"A class with \"&&\" cannot start with \"^\".");
		if (!translate_operand(text, start, "(?<="))
			return false;
	}
	return lexical_skip(&text->rest, ']') ||
		   regex_refuse(text, "A character class lacks its \"]\".");
}
