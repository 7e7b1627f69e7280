/*
 * strings.c
 *	  Functions on strings.  They count code points, and ignore the locale.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/namespace.h"
#include "nodes/value.h"
#include "utils/formatting.h"

#include "rdf/term_length.h"
#include "sparql/expr/function.h"

typedef enum Place
{
	PLACE_START,
	PLACE_END,
	PLACE_ANYWHERE
} Place;

static inline bool
starts_character(char byte)
{
	return (byte & 0xC0) != 0x80;
}

static Operand *
apply_strlen(Call *call)
{
	Slice text = argument_text(call, 0);
	int64 count = 0;

	for (int i = 0; i < text.length; i++)
		count += starts_character(text.data[i]);
	return yield_number(call, number_from_int64(count));
}

static double
rounded_argument(const Call *call, int index)
{
	Number number;

	number_cast(&argument_value(call, index)->number, NUMBER_DOUBLE, &number);
	number_round(&number, ROUNDING_NEAREST, &number);
	return number.real;
}

/* Takes up to "count" characters from the front. */
static Slice
take_characters(Slice *rest, double count)
{
	int wanted = (int) Max(0, Min(count, rest->length));
	int length = 0;

	for (; length < rest->length; length++)
	{
		if (starts_character(rest->data[length]) && wanted-- == 0)
			break;
	}
	return lexical_take(rest, length);
}

static Operand *
apply_substr(Call *call)
{
	Slice rest = argument_text(call, 0);
	double start = rounded_argument(call, 1);
	double end = call->count > 2 ? start + rounded_argument(call, 2) : INFINITY;

	if (!isless(start, end))
		return yield_like_first(call, SLICE(""));
	start = Max(start, 1);
	take_characters(&rest, start - 1);
	return yield_like_first(call, take_characters(&rest, end - start));
}

/* One with Unicode's full case mappings, and no language's exceptions. */
static Oid
unicode_collation(void)
{
	static char *const names[] = {"pg_unicode_fast", "und-x-icu"};

	for (size_t i = 0; i < lengthof(names); i++)
	{
		Oid collation = get_collation_oid(
			list_make2(makeString("pg_catalog"), makeString(names[i])), true);

		if (OidIsValid(collation))
			return collation;
	}
	ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("cannot change the case of text beyond ASCII"),
					errdetail("The collation \"und-x-icu\" does not exist."),
					errhint("Use a server that was built with ICU.")));
}

/* The server's functions stop at U+0000, so they get the runs between. */
static Slice
change_unicode_case(Slice rest, bool upper, Oid *collation)
{
	StringInfoData buffer;

	if (!OidIsValid(*collation))
		*collation = unicode_collation();
	initStringInfo(&buffer);
	while (rest.length > 0)
	{
		Slice run = lexical_take(&rest, (int) strnlen(rest.data, rest.length));
		char *changed = (upper ? str_toupper
							   : str_tolower)(run.data, run.length, *collation);

		CHECK_FOR_INTERRUPTS();
		appendStringInfoString(&buffer, changed);
		pfree(changed);
		if (lexical_skip(&rest, '\0'))
			appendStringInfoChar(&buffer, '\0');
	}
	return slice_from_buffer(&buffer);
}

/* Makes room for the collation, which ASCII text does without. */
static void
prepare_case(Call *call)
{
	call->state = palloc0(sizeof(Oid));
}

static Operand *
apply_case(Call *call)
{
	bool upper = call->function->builtin == BUILTIN_UCASE;
	Slice text = argument_text(call, 0);
	char first = upper ? 'a' : 'A';
	char *changed = palloc(text.length);

	for (int i = 0; i < text.length; i++)
	{
		char c = text.data[i];

		if (IS_HIGHBIT_SET(c))
			return yield_like_first(
				call, change_unicode_case(text, upper, call->state));
		changed[i] =
			(char) (c >= first && c <= first + ('z' - 'a') ? c ^ ('a' - 'A')
														   : c);
	}
	return yield_like_first(call, slice_make(changed, text.length));
}

static bool
have_same_tag(const Term *a, const Term *b)
{
	return a->qualifier.length == b->qualifier.length &&
		   pg_strncasecmp(a->qualifier.data, b->qualifier.data,
						  a->qualifier.length) == 0;
}

static bool
arguments_are_compatible(const Call *call)
{
	return argument_term(call, 1)->datatype == DATATYPE_STRING ||
		   have_same_tag(argument_term(call, 0), argument_term(call, 1));
}

/* The offset of the second argument in the first, or -1. */
static int
locate(const Call *call, Place place)
{
	Slice text = argument_text(call, 0);
	Slice part = argument_text(call, 1);
	int offset = place == PLACE_END ? text.length - part.length : 0;
	const char *found;

	if (part.length > text.length)
		return -1;
	if (place != PLACE_ANYWHERE || part.length == 0)
		return slice_equal(slice_make(text.data + offset, part.length), part)
				   ? offset
				   : -1;
	found = memmem(text.data, text.length, part.data, part.length);
	return found != NULL ? (int) (found - text.data) : -1;
}

static Operand *
apply_contains(Call *call)
{
	if (!arguments_are_compatible(call))
		return NULL;
	return yield_boolean(call,
						 locate(call, (Place) call->function->variant) >= 0);
}

static Operand *
apply_split(Call *call)
{
	Slice rest = argument_text(call, 0);
	int offset = locate(call, PLACE_ANYWHERE);

	if (!arguments_are_compatible(call))
		return NULL;
	if (offset < 0)
		return yield_string(call, SLICE(""));
	if (call->function->builtin == BUILTIN_STRBEFORE)
		return yield_like_first(call, lexical_take(&rest, offset));
	lexical_take(&rest, offset + argument_text(call, 1).length);
	return yield_like_first(call, rest);
}

static Operand *
apply_encode_for_uri(Call *call)
{
	Slice text = argument_text(call, 0);
	StringInfoData buffer;

	initStringInfo(&buffer);
	for (int i = 0; i < text.length; i++)
	{
		unsigned char c = text.data[i];

		CHECK_FOR_INTERRUPTS();
		term_check_length(buffer.len);
		if (!IS_HIGHBIT_SET(c) &&
			(isalnum(c) || lexical_is_one_of((char) c, "-_.~")))
			appendStringInfoCharMacro(&buffer, c);
		else
			appendStringInfo(&buffer, "%%%02X", c);
	}
	return yield_string(call, slice_from_buffer(&buffer));
}

static Operand *
apply_concat(Call *call)
{
	bool keeps_tag = call->count > 0;
	StringInfoData buffer;

	initStringInfo(&buffer);
	for (int i = 0; i < call->count; i++)
	{
		keeps_tag &=
			have_same_tag(argument_term(call, 0), argument_term(call, i));
		term_text_append(&buffer, argument_text(call, i));
	}
	return (keeps_tag ? yield_like_first
					  : yield_string)(call, slice_from_buffer(&buffer));
}

static Operand *
apply_lang_matches(Call *call)
{
	return yield_boolean(
		call, language_matches(argument_text(call, 0), argument_text(call, 1)));
}

#define STRINGS PARAMETER_STRING, PARAMETER_STRING

const Function string_functions[] = {
	{BUILTIN_STRLEN, apply_strlen, PARAMETER_STRING},
	{BUILTIN_SUBSTR, apply_substr, PARAMETER_STRING, PARAMETER_NUMBER},
	{BUILTIN_UCASE, apply_case, PARAMETER_STRING, .prepare = prepare_case},
	{BUILTIN_LCASE, apply_case, PARAMETER_STRING, .prepare = prepare_case},
	{BUILTIN_STRSTARTS, apply_contains, STRINGS, PLACE_START},
	{BUILTIN_STRENDS, apply_contains, STRINGS, PLACE_END},
	{BUILTIN_CONTAINS, apply_contains, STRINGS, PLACE_ANYWHERE},
	{BUILTIN_STRBEFORE, apply_split, STRINGS},
	{BUILTIN_STRAFTER, apply_split, STRINGS},
	{BUILTIN_ENCODE_FOR_URI, apply_encode_for_uri, PARAMETER_STRING},
	{BUILTIN_CONCAT, apply_concat, STRINGS},
	{BUILTIN_LANG_MATCHES, apply_lang_matches, PARAMETER_SIMPLE,
	 PARAMETER_SIMPLE},
	{0},
};
