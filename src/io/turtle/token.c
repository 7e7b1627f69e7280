/*
 * token.c
 *	  Where the tokens of N-Triples and Turtle end, and what escapes stand for.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "io/turtle/token.h"
#include "rdf/lexical.h"

static const char escape_letters[] = "tbnrf\"'\\";
static const char escape_values[] = "\t\b\n\r\f\"'\\";

static inline bool
is_digit(int c)
{
	return c >= '0' && c <= '9';
}

/* Any other than ASCII passes, to be judged once the name is whole. */
static inline bool
is_name_byte(int c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) ||
		   c == '_' || c == '-' || c == '.' || c >= 0x80;
}

static void
set_fault(Token *token, int offset, const char *fault)
{
	if (token->fault != NULL)
		return;
	token->fault = fault;
	token->fault_offset = offset;
}

/* For the letter after a backslash; 0 unless it starts a numeric escape. */
static int
digits_of_escape(int letter)
{
	if (letter == 'u')
		return 4;
	return letter == 'U' ? 8 : 0;
}

/* -1 unless all are hexadecimal digits. */
static int64
parse_hex(const char *digits, int count)
{
	int64 value = 0;

	for (int i = 0; i < count; i++)
	{
		int c = pg_ascii_tolower(digits[i]);

		if (!is_digit(c) && (c < 'a' || c > 'f'))
			return -1;
		value = value * 16 + (is_digit(c) ? c - '0' : c - 'a' + 10);
	}
	return value;
}

/* Checks the escape at the token's end, and takes it in. */
static void
take_escape(Window *window, Token *token, bool in_string)
{
	int start = token->end++;
	int letter = window_at(window, token->end);
	int digits = digits_of_escape(letter);
	int64 code = -1;

	token->escaped = true;
	if (in_string && letter > 0 && strchr(escape_letters, letter) != NULL)
	{
		token->end++;
		return;
	}
	if (digits > 0 && window_at(window, token->end + digits) != EOF)
		code = parse_hex(window->bytes.data + token->end + 1, digits);
	if (code < 0)
		set_fault(token, start, "invalid escape sequence");
	else if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
		set_fault(token, start,
				  "escape sequence for a surrogate or other code that is no "
				  "Unicode character");
}

/* Up to the next of "stops" other than a backslash, which must be in it. */
static int
take_escaped_text(Window *window, Token *token, const char *stops,
				  bool in_string)
{
	for (;;)
	{
		token->end = window_find(window, token->end, stops);
		if (window_at(window, token->end) != '\\')
			return window_at(window, token->end);
		take_escape(window, token, in_string);
	}
}

bool
token_has_one_of(Window *window, int offset, const char *bytes)
{
	int c = window_at(window, offset);

	return c != EOF && lexical_is_one_of((char) c, bytes);
}

int
token_next_start(Window *window, int offset)
{
	while (token_has_one_of(window, offset, "#" LEXICAL_SPACE))
		offset = window_at(window, offset) == '#'
					 ? window_find(window, offset, "\r\n")
					 : offset + 1;
	return offset;
}

bool
token_has_text(Window *window, int offset, const char *text)
{
	for (; *text != '\0'; text++)
	{
		if (pg_ascii_tolower(window_at(window, offset++)) !=
			pg_ascii_tolower(*text))
			return false;
	}
	return true;
}

/* "<<" of RDF-star, and "<=" and "<-" of N3, open no IRI. */
static bool
is_operator(Window *window, int start)
{
	int second = window_at(window, start + 1);

	if (second != '=' && second != '-')
		return second == '<';
	return token_has_one_of(window, start + 2, "{" LEXICAL_SPACE);
}

/* A "<" in a later word starts the next term, so it must not be kept. */
static bool
take_iri_text(Window *window, Token *token)
{
	for (int searched = token->start;; searched = token->end++)
	{
		int stop = take_escaped_text(window, token, "<>\\\r\n", false);
		Slice text;

		if (stop != '<')
			return stop == '>';
		text = window_slice(window, searched, token->end);
		if (memchr(text.data, ' ', text.length) != NULL ||
			memchr(text.data, '\t', text.length) != NULL)
			return false;
	}
}

Token
token_iri(Window *window, int start)
{
	Token token = {start, start + 1};

	if (is_operator(window, start))
		set_fault(&token, start, "expected an IRI");
	else if (!take_iri_text(window, &token))
	{
		token.unclosed = true;
		set_fault(&token, start, "IRI has no closing \">\"");
		return token;
	}
	token.end++;
	return token;
}

int
token_string_quotes(Window *window, int start)
{
	int quote = window_at(window, start);

	return window_at(window, start + 1) == quote &&
				   window_at(window, start + 2) == quote
			   ? 3
			   : 1;
}

/* "quotes" is 3 for a long string, and otherwise 1. */
Token
token_string(Window *window, int start, int quotes)
{
	int quote = window_at(window, start);
	char stops[] = {(char) quote, '\\', quotes == 1 ? '\r' : '\0', '\n', '\0'};
	Token token = {start, start + quotes};

	while (take_escaped_text(window, &token, stops, true) == quote)
	{
		int found = 0;

		while (found < quotes && window_at(window, token.end + found) == quote)
			found++;
		token.end += found;
		if (found == quotes)
			return token;
	}
	token.unclosed = true;
	set_fault(&token, start, "string has no closing quote");
	return token;
}

Token
token_language_tag(Window *window, int start)
{
	Token token = {start, start + 1};

	take_escaped_text(window, &token, " \t\r\n.,;#<\"'^()[]{}\\", false);
	if (token.end == start + 1)
		set_fault(&token, start, "language tag is empty");
	return token;
}

/* Dots may be inside a name, but one at its end ends the statement. */
static int
end_of_name(Window *window, int start)
{
	int end = start;

	while (is_name_byte(window_at(window, end)))
		end++;
	while (end > start && window_at(window, end - 1) == '.')
		end--;
	return end;
}

Token
token_blank_label(Window *window, int start)
{
	Token token = {start, start + 1};

	if (window_at(window, token.end) == ':')
		token.end = end_of_name(window, start + 2);
	if (token.end <= start + 2 ||
		window_find_invalid(window, start, token.end) >= 0 ||
		!name_is_turtle_local(window_slice(window, start + 2, token.end)))
		set_fault(&token, start, "invalid blank node label");
	return token;
}

/* A keyword or a prefixed name; empty if neither starts here. */
Token
token_name(Window *window, int start)
{
	Token token = {start, end_of_name(window, start)};

	if (window_at(window, token.end) != ':')
		return token;
	if (window_at(window, ++token.end) == '.')
		return token;
	for (int next = token.end;;)
	{
		int c = window_at(window, next++);

		if (c == '\\' && window_at(window, next) > ' ')
			next++;
		else if (!is_name_byte(c) && c != ':' && c != '%')
			return token;
		if (c != '.')
			token.end = next;
	}
}

static int
skip_digits(Window *window, int offset)
{
	while (is_digit(window_at(window, offset)))
		offset++;
	return offset;
}

static int
skip_sign(Window *window, int offset)
{
	int c = window_at(window, offset);

	return c == '+' || c == '-' ? offset + 1 : offset;
}

static int
skip_exponent(Window *window, int offset)
{
	int c = window_at(window, offset);
	int digits = skip_sign(window, offset + 1);

	if ((c != 'e' && c != 'E') || !is_digit(window_at(window, digits)))
		return offset;
	return skip_digits(window, digits);
}

Token
token_number(Window *window, int start)
{
	int digits = skip_sign(window, start);
	Token token = {start, skip_digits(window, digits)};
	int fraction = token.end + 1;

	if (window_at(window, token.end) == '.' &&
		(is_digit(window_at(window, fraction)) ||
		 (token.end > digits && skip_exponent(window, fraction) > fraction)))
		token.end = skip_digits(window, fraction);
	if (token.end == digits)
		set_fault(&token, start, "expected a number");
	else
		token.end = skip_exponent(window, token.end);
	return token;
}

/* Writes what the escape at *next stands for, and steps over both. */
static char *
decode_escape(const char **next, char *to)
{
	char letter = (*next)[1];
	int digits = digits_of_escape(letter);
	const char *hex = *next + 2;

	*next = hex + digits;
	if (digits == 0)
	{
		*to = escape_values[strchr(escape_letters, letter) - escape_letters];
		return to + 1;
	}
	unicode_to_utf8((pg_wchar) parse_hex(hex, digits), (unsigned char *) to);
	return to + pg_utf_mblen((unsigned char *) to);
}

Slice
token_value(const Window *window, const Token *token, int opening, int closing)
{
	Slice raw =
		window_slice(window, token->start + opening, token->end - closing);
	char *value;
	char *end;

	if (!token->escaped)
		return raw;
	end = value = palloc(raw.length);
	for (const char *next = raw.data; next < raw.data + raw.length;)
	{
		if (*next == '\\')
			end = decode_escape(&next, end);
		else
			*end++ = *next++;
	}
	return slice_make(value, (int) (end - value));
}
