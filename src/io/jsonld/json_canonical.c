/*
 * json_canonical.c
 *	  The canonical form of JSON (RFC 8785), which rdf:JSON literals have.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "miscadmin.h"
#include "utils/json.h"

#include "io/jsonld/json_canonical.h"
#include "rdf/lexical.h"
#include "rdf/term_length.h"

/* ECMAScript writes no exponent for 0.DIGITS times ten to these powers. */
#define MIN_PLAIN_EXPONENT (-5)
#define MAX_PLAIN_EXPONENT 21
#define ZEROS "000000000000000000000"

static bool write_value(StringInfo output, const JsonValue *value);

Number
json_number(const JsonValue *number)
{
	Number result;

	if (!number_parse(number->text, NUMBER_DOUBLE, &result))
		elog(ERROR, "a JSON number is not a double");
	return result;
}

static void
write_digits(StringInfo output, Slice digits, int point)
{
	const char *text = digits.data;
	int count = digits.length;

	if (point < MIN_PLAIN_EXPONENT || point > MAX_PLAIN_EXPONENT)
		appendStringInfo(output, "%c%s%.*se%+d", text[0], count > 1 ? "." : "",
						 count - 1, text + 1, point - 1);
	else if (point <= 0)
		appendStringInfo(output, "0.%.*s%.*s", -point, ZEROS, count, text);
	else if (point < count)
		appendStringInfo(output, "%.*s.%.*s", point, text, count - point,
						 text + point);
	else
		appendStringInfo(output, "%.*s%.*s", count, text, point - count, ZEROS);
}

/*
 * The server shuns a numeral that lies halfway between two doubles, so it gives
 * 9.999999999999999e22 for 1e23.  ECMAScript does not.
 */
static Digits
shortest_digits(const Number *number)
{
	Digits result = number_digits(number);

	for (int count = DBL_DIG; count < result.digits.length; count++)
	{
		char *text = psprintf("%.*e", count - 1, fabs(number->real));

		if (strtod(text, NULL) != fabs(number->real))
			continue;
		result.exponent = (int) strtol(text + count + 2, NULL, 10) + 1;
		text[1] = text[0];
		result.digits = lexical_trim_end(slice_make(text + 1, count), "0");
	}
	return result;
}

static bool
write_number(StringInfo output, const JsonValue *value)
{
	Number number = json_number(value);
	Digits digits;

	if (!number_is_finite(&number))
	{
		term_text_append(output, value->text);
		return false;
	}
	digits = shortest_digits(&number);
	if (digits.digits.length == 0)
		appendStringInfoChar(output, '0');
	else
	{
		appendStringInfoString(output, digits.negative ? "-" : "");
		write_digits(output, digits.digits, digits.exponent);
	}
	return true;
}

/* The server's escapes are the canonical ones, but it stops at a zero byte. */
static void
write_string(StringInfo output, Slice string)
{
	const char *piece = slice_copy(string).data;
	const char *end = piece + string.length;

	escape_json(output, piece);
	while ((piece += strlen(piece) + 1) <= end)
	{
		int seam = output->len - 1;

		/* The quotes between two pieces become the escape's first and last. */
		output->data[seam] = '\\';
		term_text_append(output, SLICE("u000"));
		escape_json(output, piece);
		output->data[seam + 5] = '0';
	}
}

/* UTF-16 has the planes beyond the first before U+E000 to U+FFFF. */
static int
utf16_rank(unsigned char byte)
{
	return byte == 0xEE || byte == 0xEF ? byte + 0x100 : byte;
}

static int
compare_keys(Slice a, Slice b)
{
	for (int i = 0; i < Min(a.length, b.length); i++)
	{
		if (a.data[i] != b.data[i])
			return utf16_rank(a.data[i]) - utf16_rank(b.data[i]);
	}
	return a.length - b.length;
}

/* Members of one name stay in the order of the text. */
static int
compare_members(const ListCell *a, const ListCell *b)
{
	const JsonValue *left = lfirst(a);
	const JsonValue *right = lfirst(b);
	int order = compare_keys(left->key, right->key);

	CHECK_FOR_INTERRUPTS();
	return order != 0 ? order
					  : (left->offset > right->offset) -
							(left->offset < right->offset);
}

static bool
write_object(StringInfo output, const JsonValue *object)
{
	List *members = NIL;
	bool is_exact = true;
	ListCell *cell;

	json_foreach (member, object)
		members = lappend(members, unconstify(JsonValue *, member));
	list_sort(members, compare_members);
	appendStringInfoChar(output, '{');
	foreach (cell, members)
	{
		const JsonValue *member = lfirst(cell);

		if (foreach_current_index(cell) > 0)
			appendStringInfoChar(output, ',');
		write_string(output, member->key);
		appendStringInfoChar(output, ':');
		is_exact &= write_value(output, member);
	}
	appendStringInfoChar(output, '}');
	return is_exact;
}

static bool
write_array(StringInfo output, const JsonValue *array)
{
	JsonCursor cursor = json_items(array);
	const JsonValue *item;
	bool is_exact = true;

	appendStringInfoChar(output, '[');
	for (int count = 0; (item = json_next_item(&cursor)) != NULL; count++)
	{
		if (count > 0)
			appendStringInfoChar(output, ',');
		is_exact &= write_value(output, item);
	}
	appendStringInfoChar(output, ']');
	return is_exact;
}

static bool
write_value(StringInfo output, const JsonValue *value)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	term_check_length(output->len);
	if (value->kind == JSON_IS_OBJECT)
		return write_object(output, value);
	if (value->kind == JSON_IS_ARRAY)
		return write_array(output, value);
	if (value->kind == JSON_IS_NUMBER)
		return write_number(output, value);
	if (value->kind == JSON_IS_STRING)
		write_string(output, value->text);
	else
		slice_append(output, value->text);
	return true;
}

bool
json_canonical(const JsonValue *value, Slice *text)
{
	StringInfoData output;
	bool is_exact;

	initStringInfo(&output);
	is_exact = write_value(&output, value);
	term_check_length(output.len);
	*text = slice_from_buffer(&output);
	return is_exact;
}
