/*
 * pitfalls.c
 *	  What is valid in a query, and yet would lose its rows without a word.
 *
 * The bytes are three C strings for each notice: message, detail and hint.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "sparql/expr/formula.h"
#include "rdf/regex.h"
#include "rdf/regex_syntax.h"
#include "sparql/parse/magic.h"
#include "sparql/plan/pitfalls.h"

/* A generated query may repeat one mistake a thousand times. */
#define MAX_NOTICES 10

#define TYPE_ERROR                                                             \
	"The call is a type error: a FILTER drops the row, and BIND leaves its "   \
	"variable unbound."

typedef struct Notices
{
	StringInfoData bytes;
	int count;
} Notices;

static const char *
next_string(const char *string)
{
	return string + strlen(string) + 1;
}

static void
add_notice(Notices *notices, const char *message, const char *detail,
		   const char *hint)
{
	const char *const parts[] = {message, detail, hint};
	const char *known = notices->bytes.data;

	for (int i = 0; i < notices->count; i++)
	{
		if (strcmp(known, message) == 0)
			return;
		known = next_string(next_string(next_string(known)));
	}
	if (notices->count == MAX_NOTICES)
		return;
	notices->count++;
	for (size_t i = 0; i < lengthof(parts); i++)
		appendBinaryStringInfo(&notices->bytes, parts[i],
							   (int) strlen(parts[i]) + 1);
}

static void
add_magic(Notices *notices, const MagicUse *use)
{
	add_notice(
		notices,
		psprintf("%s has no special meaning here", term_describe(use->iri)),
		psprintf(
			"It is an extension of %s. Here it %s.", use->space->store,
			use->space->position == QUAD_GRAPH
				? "names an ordinary graph, which is empty unless you fill it"
				: "matches only triples that are stored with it"),
		use->space->advice);
}

static void
add_malformed(Notices *notices, const Expression *call, const char *part,
			  const Term *term, const char *fault)
{
	add_notice(notices,
			   psprintf("invalid %s %s in %s", part, term_describe(term),
						builtin_signatures[call->builtin].name),
			   fault, TYPE_ERROR);
}

/* Functions named by an IRI are left out, since they may be unknown. */
static bool
is_constant(const Expression *expression)
{
	ListCell *cell;

	check_stack_depth();
	if (expression->kind != EXPRESSION_BUILTIN)
		return expression->kind == EXPRESSION_CONSTANT;
	foreach (cell, expression->arguments)
	{
		if (!is_constant(lfirst(cell)))
			return false;
	}
	return !builtin_is_volatile(expression->builtin);
}

/* With no variable and no EXISTS, a formula needs no reader and no row. */
static bool
constant_value(const Expression *expression, Term *value)
{
	if (expression->kind == EXPRESSION_CONSTANT)
	{
		*value = *expression->term;
		return true;
	}
	return is_constant(expression) &&
		   formula_term(
			   formula_compile(evaluator_create(NULL), expression, NULL), NULL,
			   value);
}

/* False unless the argument is a constant string.  An absent one is empty. */
static bool
string_argument(Notices *notices, const Expression *call, int index,
				const char *part, Term *value)
{
	*value = term_literal(SLICE(""), DATATYPE_STRING);
	if (index < list_length(call->arguments) &&
		!constant_value(list_nth(call->arguments, index), value))
		return false;
	if (value->datatype != DATATYPE_STRING)
		add_malformed(
			notices, call, part, value,
			"It must be a string with no language tag, as STR gives.");
	return value->datatype == DATATYPE_STRING;
}

/* False if the flags are malformed, or differ from row to row. */
static bool
check_flags(Notices *notices, const Expression *call, Term *letters,
			RegexFlags *flags)
{
	int index = call->builtin == BUILTIN_REPLACE ? 3 : 2;

	if (!string_argument(notices, call, index, "flags", letters))
		return false;
	if (regex_read_flags(letters->text, flags))
		return true;
	add_malformed(notices, call, "flags", letters,
				  "The flags are s, m, i, x and q.");
	return false;
}

/* Under unknown flags nothing is certain, since "q" takes any text. */
static void
check_matching(Notices *notices, const Expression *call)
{
	bool replaces = call->builtin == BUILTIN_REPLACE;
	RegexFlags flags;
	Term letters;
	Term term;
	bool has_flags = check_flags(notices, call, &letters, &flags);

	if (string_argument(notices, call, 1, "regular expression", &term) &&
		has_flags)
	{
		const char *fault = regex_fault(term.text, letters.text, replaces);

		if (fault != NULL)
			add_malformed(notices, call, "regular expression", &term, fault);
	}
	if (replaces && string_argument(notices, call, 2, "replacement", &term) &&
		has_flags && !flags.literal && !regex_is_replacement(term.text))
		add_malformed(notices, call, "replacement", &term,
					  "Write a group as $1, a dollar sign as \\$ and a "
					  "backslash as \\\\.");
}

static void
add_query(Notices *notices, const SparqlQuery *query)
{
	MemoryContext scratch;
	MemoryContext caller;
	ListCell *cell;

	if (query->magic == NIL && query->matchings == NIL)
		return;
	scratch = AllocSetContextCreate(CurrentMemoryContext, "SPARQL pitfalls",
									ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);
	foreach (cell, query->magic)
		add_magic(notices, lfirst(cell));
	foreach (cell, query->matchings)
	{
		CHECK_FOR_INTERRUPTS();
		check_matching(notices, lfirst(cell));
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

Slice
pitfalls_of_query(const SparqlQuery *query)
{
	Notices notices = {0};

	initStringInfo(&notices.bytes);
	add_query(&notices, query);
	return slice_from_buffer(&notices.bytes);
}

Slice
pitfalls_of_update(List *operations)
{
	Notices notices = {0};
	ListCell *cell;

	initStringInfo(&notices.bytes);
	foreach (cell, operations)
	{
		const UpdateOperation *operation = lfirst(cell);

		if (operation->kind == UPDATE_MODIFY)
			add_query(&notices, operation->where);
	}
	return slice_from_buffer(&notices.bytes);
}

void
pitfalls_report(Slice pitfalls)
{
	const char *message = pitfalls.data;

	while (message < pitfalls.data + pitfalls.length)
	{
		const char *detail = next_string(message);
		const char *hint = next_string(detail);

		ereport(NOTICE, (errmsg("%s", message), errdetail("%s", detail),
						 errhint("%s", hint)));
		message = next_string(hint);
	}
}
