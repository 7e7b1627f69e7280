/*
 * regex.c
 *	  XPath's regular expressions, matched by PCRE2.
 */
#include "postgres.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "rdf/lexical.h"
#include "rdf/regex.h"
#include "rdf/regex_syntax.h"

/*
 * PCRE2's own limit starts afresh at each position, and it cannot be
 * interrupted.  So callouts count the steps and watch for a cancel.
 */
#define MAX_STEPS 100000000
#define MAX_STEPS_PER_BYTE 100
#define MAX_HEAP_KILOBYTES (256 * 1024)

/* Machine code repays its making after about this many bytes of subjects. */
#define BYTES_BEFORE_JIT 2048

struct Regex
{
	bool locates;
	Slice pattern; /* with "letters", what "code" was compiled from */
	Slice letters;
	RegexFlags flags;
	pcre2_code *code; /* NULL if the pattern is malformed */
	pcre2_match_data *match;
	pcre2_match_context *limits;
	bool matches_empty;
	int64 bytes_seen;
	int64 steps_left;
	MemoryContextCallback cleanup;
};

static void
release_code(Regex *regex)
{
	pcre2_match_data_free(regex->match);
	pcre2_code_free(regex->code);
	regex->match = NULL;
	regex->code = NULL;
}

static void
release_regex(void *argument)
{
	Regex *regex = argument;

	release_code(regex);
	pcre2_match_context_free(regex->limits);
}

static void
require_memory(bool obtained)
{
	if (!obtained)
		ereport(ERROR, (errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
						errdetail("Failed on a regular expression.")));
}

static int
count_step(pcre2_callout_block *block, void *argument)
{
	Regex *regex = argument;

	if ((QueryCancelPending || ProcDiePending) && INTERRUPTS_CAN_BE_PROCESSED())
		return PCRE2_ERROR_CALLOUT;
	return --regex->steps_left < 0 ? PCRE2_ERROR_MATCHLIMIT : 0;
}

Regex *
regex_create(bool locates)
{
	Regex *regex = palloc0(sizeof(Regex));

	regex->locates = locates;
	regex->cleanup = (MemoryContextCallback){release_regex, regex};
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &regex->cleanup);
	regex->limits = pcre2_match_context_create(NULL);
	require_memory(regex->limits != NULL);
	pcre2_set_callout(regex->limits, count_step, regex);
	pcre2_set_match_limit(regex->limits, PG_INT32_MAX);
	pcre2_set_heap_limit(regex->limits, MAX_HEAP_KILOBYTES);
	return regex;
}

static char *
describe_code(int code)
{
	PCRE2_UCHAR reason[128];

	pcre2_get_error_message(code, reason, sizeof(reason));
	return psprintf("The matcher reports: %s.", (char *) reason);
}

static void report_limit(int code) pg_attribute_noreturn();

static void
report_limit(int code)
{
	require_memory(code != PCRE2_ERROR_NOMEMORY &&
				   code != PCRE2_ERROR_HEAP_FAILED);
	ereport(ERROR, (errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
					errmsg("regular expression is too complex"),
					errdetail("%s", describe_code(code)),
					errhint("Shorten it, or avoid repeats that overlap, as in "
							"(a+)+.")));
}

/* A leading .* only makes a search that fails take quadratic time. */
static Slice
without_leading_wildcard(Slice pattern)
{
	Slice rest = pattern;

	if (!lexical_skip(&rest, '.') || !lexical_skip(&rest, '*') ||
		lexical_is_one_of(lexical_peek(&rest), "*+?{" LEXICAL_SPACE))
		return pattern;
	return rest;
}

static uint32
compile_options(RegexFlags flags)
{
	return PCRE2_UTF | PCRE2_UCP | PCRE2_DOTALL | PCRE2_MATCH_UNSET_BACKREF |
		   (flags.ignore_case ? PCRE2_CASELESS : 0) |
		   (flags.multiline ? PCRE2_MULTILINE : 0);
}

/* A limit of ours must not pass for a type error. */
static bool
is_limit(int code)
{
	return code == PCRE2_ERROR_PATTERN_TOO_LARGE ||
		   code == PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP ||
		   code == PCRE2_ERROR_QUANTIFIER_TOO_BIG ||
		   code == PCRE2_ERROR_PATTERN_TOO_COMPLICATED ||
		   code == PCRE2_ERROR_HEAP_FAILED;
}

/* Returns the translation's fault, if any, and sets PCRE2's code otherwise. */
static const char *
compile_pattern(Regex *regex, int *code)
{
	Slice source = regex->pattern;
	const char *fault;
	PCRE2_SIZE place;

	*code = 0;
	if (!regex_read_flags(regex->letters, &regex->flags))
		return "The flags are malformed.";
	if (!regex->locates && !regex->flags.literal)
		source = without_leading_wildcard(source);
	fault = regex_translate(source, regex->flags, &source);
	if (fault != NULL)
		return fault;
	regex->code =
		pcre2_compile((PCRE2_SPTR) source.data, source.length,
					  compile_options(regex->flags), code, &place, NULL);
	if (regex->code == NULL)
		return NULL;
	regex->match = pcre2_match_data_create_from_pattern(regex->code, NULL);
	require_memory(regex->match != NULL);
	regex->bytes_seen = 0;
	regex->matches_empty = regex->locates && regex_find(regex, SLICE(""), 0);
	return NULL;
}

static void
remember(Regex *regex, Slice *copy, Slice text)
{
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(regex));
	char *old = unconstify(char *, copy->data);

	*copy = slice_copy(text);
	if (old != NULL)
		pfree(old);
	MemoryContextSwitchTo(caller);
}

static bool
use_pattern(Regex *regex, Slice pattern, Slice flags, bool reports_limit)
{
	if (regex->pattern.data == NULL || !slice_equal(pattern, regex->pattern) ||
		!slice_equal(flags, regex->letters))
	{
		int code;

		release_code(regex);
		remember(regex, &regex->pattern, pattern);
		remember(regex, &regex->letters, flags);
		compile_pattern(regex, &code);
		if (reports_limit && is_limit(code))
			report_limit(code);
	}
	return regex->code != NULL;
}

bool
regex_use(Regex *regex, Slice pattern, Slice flags)
{
	return use_pattern(regex, pattern, flags, true);
}

bool
regex_try(Regex *regex, Slice pattern, Slice flags)
{
	return use_pattern(regex, pattern, flags, false);
}

const char *
regex_fault(Slice pattern, Slice flags, bool locates)
{
	Regex *regex = regex_create(locates);
	const char *fault;
	int code;

	regex->pattern = pattern;
	regex->letters = flags;
	fault = compile_pattern(regex, &code);
	if (fault == NULL && regex->code == NULL && !is_limit(code))
		fault = describe_code(code);
	else if (regex->matches_empty)
		fault = "It matches the empty string, which REPLACE does not allow.";
	release_code(regex);
	return fault;
}

static void
start_subject(Regex *regex, Slice subject)
{
	bool was_young = regex->bytes_seen < BYTES_BEFORE_JIT;

	regex->steps_left = MAX_STEPS + (int64) subject.length * MAX_STEPS_PER_BYTE;
	regex->bytes_seen += subject.length + 1;

	/* If this fails, the interpreter goes on. */
	if (was_young && regex->bytes_seen >= BYTES_BEFORE_JIT)
		pcre2_jit_compile(regex->code, PCRE2_JIT_COMPLETE);
}

bool
regex_find(Regex *regex, Slice subject, int offset)
{
	uint32 options = PCRE2_NO_UTF_CHECK;
	int code;

	if (offset == 0)
		start_subject(regex, subject);
	do
	{
		CHECK_FOR_INTERRUPTS();
		code = pcre2_match(
			regex->code, (PCRE2_SPTR) (subject.length > 0 ? subject.data : ""),
			subject.length, offset, options, regex->match, regex->limits);
		if (code == PCRE2_ERROR_JIT_STACKLIMIT)
			options |= PCRE2_NO_JIT;
	} while (code == PCRE2_ERROR_CALLOUT || code == PCRE2_ERROR_JIT_STACKLIMIT);

	if (code < 0 && code != PCRE2_ERROR_NOMATCH)
		report_limit(code);
	return code >= 0;
}

int
regex_group_count(const Regex *regex)
{
	return (int) pcre2_get_ovector_count(regex->match) - 1;
}

Slice
regex_group(const Regex *regex, Slice subject, int group)
{
	const PCRE2_SIZE *bounds;

	if (group > regex_group_count(regex))
		return SLICE("");
	bounds = pcre2_get_ovector_pointer(regex->match) + 2 * (Size) group;
	if (bounds[0] == PCRE2_UNSET)
		return SLICE("");
	return slice_make(subject.data + bounds[0], (int) (bounds[1] - bounds[0]));
}

bool
regex_is_literal(const Regex *regex)
{
	return regex->flags.literal;
}

bool
regex_matches_empty(const Regex *regex)
{
	return regex->matches_empty;
}
