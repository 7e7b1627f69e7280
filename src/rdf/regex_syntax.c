/*
 * regex_syntax.c
 *	  Translates XPath's regular expressions into PCRE2's.
 *
 * What XPath refuses and the engines of other stores agree on is taken too.
 * The rest must not reach PCRE2, which has verbs, recursion and \C.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/pg_list.h"

#include "rdf/lexical.h"
#include "rdf/regex_class.h"
#include "rdf/regex_syntax.h"

#define CALLOUT "(?C)"
#define NAME_CHARACTERS                                                        \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

/* Beyond this many bytes, merely trying each position is a step. */
#define LONG_PATTERN 32

typedef struct Translation
{
	RegexText text;
	RegexFlags flags; /* in force here */
	List *outer;	  /* of RegexFlags: those around each open group */
	int group_count;
} Translation;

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

bool
regex_is_replacement(Slice rest)
{
	while (rest.length > 0)
	{
		char c = lexical_take(&rest, 1).data[0];

		if (c == '$' && !lexical_is_digit(lexical_peek(&rest)))
			return false;
		if (c == '\\' && !lexical_skip(&rest, '\\') &&
			!lexical_skip(&rest, '$'))
			return false;
	}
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

/* After \Q: up to \E or the end.  PCRE2 ignores the \E, which parts tokens. */
static void
translate_quotation(RegexText *text)
{
	Slice quoted;

	if (!lexical_take_until(&text->rest, "\\E", &quoted))
		quoted = lexical_take(&text->rest, text->rest.length);
	quote_pattern(quoted, &text->out);
	appendStringInfoString(&text->out, "\\E");
}

/* A group's name, up to "closing".  It is written with ">" after it. */
static bool
translate_name(RegexText *text, const char *opening, char closing)
{
	Slice *rest = &text->rest;

	appendStringInfoString(&text->out, opening);
	while (lexical_is_one_of(lexical_peek(rest), NAME_CHARACTERS))
		slice_append(&text->out, lexical_take(rest, 1));
	appendStringInfoChar(&text->out, '>');
	return lexical_skip(rest, closing) ||
		   regex_refuse(
			   text, "A group's name may have only letters, digits and \"_\".");
}

/* After the backslash, outside a class. */
static bool
translate_escape(Translation *translation)
{
	RegexText *text = &translation->text;
	Slice *rest = &text->rest;

	if (translation->flags.free_space && !translation->flags.comments)
		*rest = lexical_trim_start(*rest, LEXICAL_SPACE);
	if (lexical_is_digit(lexical_peek(rest)))
		appendStringInfo(
			&text->out, "\\g{%d}",
			regex_read_group_number(rest, translation->group_count));
	else if (lexical_is_one_of(lexical_peek(rest), "bBAzZR"))
		appendStringInfo(&text->out, "\\%c", lexical_take(rest, 1).data[0]);
	else if (lexical_skip(rest, 'Q'))
		translate_quotation(text);
	else if (lexical_skip_text(rest, "k<"))
		return translate_name(text, "\\k<", '>');
	else
	{
		appendStringInfoChar(&text->out, '[');
		if (!regex_translate_class_escape(text))
			return false;
		appendStringInfoChar(&text->out, ']');
	}
	return true;
}

static void
enter_group(Translation *translation, RegexFlags outer)
{
	RegexFlags *copy = palloc(sizeof(RegexFlags));

	*copy = outer;
	translation->outer = lappend(translation->outer, copy);
}

/* PCRE2 finds a parenthesis too many. */
static void
leave_group(Translation *translation)
{
	if (translation->outer == NIL)
		return;
	translation->flags = *(RegexFlags *) llast(translation->outer);
	translation->outer = list_delete_last(translation->outer);
}

/* Matching is always by Unicode, so "u" may be set but not cleared. */
static int
read_inline_flags(Slice *rest, RegexFlags *flags, bool value)
{
	int count = 0;

	for (; lexical_is_one_of(lexical_peek(rest), value ? "smixu" : "smix");
		 count++)
	{
		char letter = lexical_take(rest, 1).data[0];

		if (letter == 's')
			flags->dot_all = value;
		else if (letter == 'm')
			flags->multiline = value;
		else if (letter == 'i')
			flags->ignore_case = value;
		else if (letter == 'x')
			flags->free_space = flags->comments = value;
	}
	return count;
}

/* After "(?": flags for the rest of the group, or for a group of their own. */
static bool
translate_inline_flags(Translation *translation)
{
	RegexText *text = &translation->text;
	RegexFlags *flags = &translation->flags;
	RegexFlags outer = *flags;
	int count = read_inline_flags(&text->rest, flags, true);

	if (lexical_skip(&text->rest, '-'))
		count = read_inline_flags(&text->rest, flags, false);
	if (count == 0 || !lexical_is_one_of(lexical_peek(&text->rest), ":)"))
		return regex_refuse(text,
							"\"(?\" starts no known kind of group or flag.");
	if (lexical_peek(&text->rest) == ':')
		enter_group(translation, outer);

	/*
	 * PCRE2 is told of "i" and "m"; the others act on the translation.  Its own
	 * "x" is never on, and only keeps the list after the hyphen from being
	 * empty.
	 */
	appendStringInfo(&text->out, "(?%s%s-x%s%s%c",
					 flags->ignore_case ? "i" : "", flags->multiline ? "m" : "",
					 flags->ignore_case ? "" : "i", flags->multiline ? "" : "m",
					 lexical_take(&text->rest, 1).data[0]);
	return true;
}

static bool
translate_comment(RegexText *text)
{
	Slice comment;

	appendStringInfoString(&text->out, "(?#)");
	return lexical_take_until(&text->rest, ")", &comment) ||
		   regex_refuse(text, "A comment lacks its \")\".");
}

/* After "(?".  Only "(?:" is XPath's. */
static bool
translate_special_group(Translation *translation)
{
	static const char *const kinds[] = {":", "=", "!", "<=", "<!", ">"};
	RegexText *text = &translation->text;

	for (size_t i = 0; i < lengthof(kinds); i++)
	{
		if (lexical_skip_text(&text->rest, kinds[i]))
		{
			enter_group(translation, translation->flags);
			appendStringInfo(&text->out, "(?%s", kinds[i]);
			return true;
		}
	}
	if (lexical_skip(&text->rest, '<') || lexical_skip_text(&text->rest, "P<"))
	{
		enter_group(translation, translation->flags);
		translation->group_count++;
		return translate_name(text, "(?P<", '>');
	}
	if (lexical_skip_text(&text->rest, "P="))
		return translate_name(text, "\\k<", ')');
	if (lexical_skip(&text->rest, '#'))
		return translate_comment(text);
	return translate_inline_flags(translation);
}

/* Skips what the flag "x" leaves out, and says whether any text remains. */
static bool
skip_free_space(Translation *translation)
{
	Slice *rest = &translation->text.rest;
	Slice comment;

	while (translation->flags.free_space)
	{
		*rest = lexical_trim_start(*rest, LEXICAL_SPACE);
		if (!translation->flags.comments || !lexical_skip(rest, '#'))
			break;
		if (!lexical_take_until(rest, "\n", &comment))
			lexical_take(rest, rest->length);
	}
	return rest->length > 0;
}

/* After the parenthesis. */
static bool
translate_group(Translation *translation)
{
	RegexText *text = &translation->text;

	skip_free_space(translation);
	if (lexical_skip(&text->rest, '?'))
	{
		skip_free_space(translation);
		return translate_special_group(translation);
	}
	if (lexical_peek(&text->rest) == '*')
		return regex_refuse(text, "A \"*\" has nothing to repeat.");
	enter_group(translation, translation->flags);
	translation->group_count++;
	appendStringInfoChar(&text->out, '(');
	return true;
}

/* Says whether there were any. */
static bool
copy_digits(Translation *translation)
{
	RegexText *text = &translation->text;
	int start = text->out.len;

	while (skip_free_space(translation) &&
		   lexical_is_digit(lexical_peek(&text->rest)))
		slice_append(&text->out, lexical_digits(&text->rest));
	return text->out.len > start;
}

/* After the brace. */
static bool
translate_count(Translation *translation)
{
	RegexText *text = &translation->text;
	bool has_least;

	appendStringInfoChar(&text->out, '{');
	has_least = copy_digits(translation);
	if (lexical_skip(&text->rest, ','))
	{
		appendStringInfoChar(&text->out, ',');
		copy_digits(translation);
	}
	appendStringInfoChar(&text->out, '}');
	return (has_least && lexical_skip(&text->rest, '}')) ||
		   regex_refuse(text,
						"A \"{\" must start a count, as in {2} or {0,3}.");
}

static bool
translate_token(Translation *translation)
{
	RegexText *text = &translation->text;
	RegexFlags flags = translation->flags;
	char c = lexical_take(&text->rest, 1).data[0];

	switch (c)
	{
		case '\\':
			return translate_escape(translation);
		case '[':
			return regex_translate_class(text);
		case '(':
			return translate_group(translation);
		case '{':
			return translate_count(translation);
		case '.':
			appendStringInfoString(&text->out,
								   flags.dot_all ? "." : "[^\\n\\r]");
			return true;
		case '$':
			appendStringInfoString(&text->out, flags.multiline
												   ? "(?:(?=\\n)|(?<!\\n)\\z)"
												   : "\\z");
			return true;
		default:
			if (c == ')')
				leave_group(translation);
			appendStringInfoChar(&text->out, c);
			return true;
	}
}

static bool
translate_pattern(Translation *translation)
{
	RegexText *text = &translation->text;
	bool after_choice = false;

	while (skip_free_space(translation))
	{
		char c = lexical_peek(&text->rest);

		CHECK_FOR_INTERRUPTS();
		if (after_choice && !lexical_is_one_of(c, "*+?{"))
			appendStringInfoString(&text->out, CALLOUT);
		after_choice = lexical_is_one_of(c, "*+?{)");
		if (!translate_token(translation))
			return false;
	}
	if (after_choice)
		appendStringInfoString(&text->out, CALLOUT);
	return true;
}

const char *
regex_translate(Slice pattern, RegexFlags flags, Slice *result)
{
	Translation translation = {{pattern}, flags};
	StringInfo out = &translation.text.out;

	initStringInfo(out);
	if (pattern.length > LONG_PATTERN)
		appendStringInfoString(out, CALLOUT);
	if (flags.literal)
		quote_pattern(pattern, out);
	else if (!translate_pattern(&translation))
		return translation.text.fault;
	*result = slice_from_buffer(out);
	return NULL;
}
