/*
 * matching.c
 *	  REGEX and REPLACE.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "rdf/term_length.h"
#include "sparql/expr/function.h"
#include "rdf/regex.h"
#include "rdf/regex_syntax.h"

static void
prepare_regex(Call *call)
{
	call->state = regex_create(call->function->builtin == BUILTIN_REPLACE);
}

static bool
use_pattern(Call *call, int flags_index)
{
	return regex_use(call->state, argument_text(call, 1),
					 call->count > flags_index
						 ? argument_text(call, flags_index)
						 : SLICE(""));
}

static Operand *
apply_regex(Call *call)
{
	if (!use_pattern(call, 2))
		return NULL;
	return yield_boolean(call,
						 regex_find(call->state, argument_text(call, 0), 0));
}

static void
append_replacement(StringInfo out, const Regex *regex, Slice subject,
				   Slice rest)
{
	if (regex_is_literal(regex))
	{
		term_text_append(out, rest);
		return;
	}
	while (rest.length > 0)
	{
		if (lexical_skip(&rest, '$'))
		{
			int group =
				regex_read_group_number(&rest, regex_group_count(regex));

			term_text_append(out, regex_group(regex, subject, group));
			continue;
		}
		lexical_skip(&rest, '\\');
		term_text_append(out, lexical_take(&rest, 1));
	}
}

/*
 * \b and lookaround can match nothing, and yet not the empty string.  As in
 * Java, the search then goes on one character later.
 */
static int
next_offset(Slice subject, Slice match)
{
	int end = (int) (match.data - subject.data) + match.length;

	if (match.length > 0)
		return end;
	if (end == subject.length)
		return end + 1;
	return end + pg_utf_mblen((const unsigned char *) match.data);
}

static Operand *
apply_replace(Call *call)
{
	Regex *regex = call->state;
	Slice subject = argument_text(call, 0);
	Slice rest = subject;
	int offset = 0;
	StringInfoData out;

	if (!use_pattern(call, 3) || regex_matches_empty(regex) ||
		!(regex_is_literal(regex) ||
		  regex_is_replacement(argument_text(call, 2))))
		return NULL;
	initStringInfo(&out);
	while (offset <= subject.length && regex_find(regex, subject, offset))
	{
		Slice match = regex_group(regex, subject, 0);

		term_text_append(&out,
						 lexical_take(&rest, (int) (match.data - rest.data)));
		append_replacement(&out, regex, subject, argument_text(call, 2));
		lexical_take(&rest, match.length);
		offset = next_offset(subject, match);
	}
	term_text_append(&out, rest);
	return yield_like_first(call, slice_from_buffer(&out));
}

const Function regex_functions[] = {
	{BUILTIN_REGEX, apply_regex, PARAMETER_STRING, PARAMETER_SIMPLE,
	 .prepare = prepare_regex},
	{BUILTIN_REPLACE, apply_replace, PARAMETER_STRING, PARAMETER_SIMPLE,
	 .prepare = prepare_regex},
	{0},
};
