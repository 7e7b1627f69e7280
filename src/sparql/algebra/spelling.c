/*
 * spelling.c
 *	  The readable form of patterns, paths and expressions.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"

static void path_append(StringInfo buffer, const PropertyPath *path);

static void
variable_append(StringInfo buffer, Variable variable, const char *const *names)
{
	if (names != NULL && names[variable] != NULL)
		appendStringInfo(buffer, "?%s", names[variable]);
	else
		appendStringInfo(buffer, "?_%d", variable);
}

static void
slot_append(StringInfo buffer, Slot slot, const char *const *names)
{
	if (slot.variable != NO_VARIABLE)
		variable_append(buffer, slot.variable, names);
	else
		term_append_ntriples(buffer, slot.term);
}

static void
excluded_append(StringInfo buffer, List *excluded)
{
	ListCell *cell;

	appendStringInfoString(buffer, "!(");
	foreach (cell, excluded)
	{
		if (foreach_current_index(cell) > 0)
			appendStringInfoChar(buffer, '|');
		term_append_ntriples(buffer, lfirst(cell));
	}
	appendStringInfoChar(buffer, ')');
}

static void
steps_append(StringInfo buffer, const PropertyPath *path)
{
	bool bracketed = list_length(path->parts) > 1 ||
					 ((PropertyPath *) linitial(path->parts))->parts != NIL;
	ListCell *cell;

	if (bracketed)
		appendStringInfoChar(buffer, '(');
	foreach (cell, path->parts)
	{
		if (foreach_current_index(cell) > 0)
			appendStringInfoChar(buffer,
								 path->kind == PATH_SEQUENCE ? '/' : '|');
		path_append(buffer, lfirst(cell));
	}
	if (bracketed)
		appendStringInfoChar(buffer, ')');
}

static void
path_append(StringInfo buffer, const PropertyPath *path)
{
	static const char *const suffixes[PATH_ONE_OR_MORE + 1] = {
		[PATH_ZERO_OR_ONE] = "?",
		[PATH_ZERO_OR_MORE] = "*",
		[PATH_ONE_OR_MORE] = "+",
	};

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (path->kind == PATH_INVERSE)
		appendStringInfoChar(buffer, '^');
	if (path->kind == PATH_LINK)
		term_append_ntriples(buffer, path->iri);
	else if (path->kind == PATH_NEGATED)
		excluded_append(buffer, path->excluded);
	else
		steps_append(buffer, path);
	if (suffixes[path->kind] != NULL)
		appendStringInfoString(buffer, suffixes[path->kind]);
}

void
pattern_append(StringInfo buffer, const TriplePattern *pattern,
			   const char *const *names)
{
	slot_append(buffer, pattern->subject, names);
	appendStringInfoChar(buffer, ' ');
	if (pattern->path != NULL)
		path_append(buffer, pattern->path);
	else
		slot_append(buffer, pattern->predicate, names);
	appendStringInfoChar(buffer, ' ');
	slot_append(buffer, pattern->object, names);
}

static void
arguments_append(StringInfo buffer, List *arguments, int first,
				 const char *separator, const char *const *names)
{
	ListCell *cell;

	appendStringInfoChar(buffer, '(');
	for_each_from (cell, arguments, first)
	{
		if (foreach_current_index(cell) > first)
			appendStringInfoString(buffer, separator);
		expression_append(buffer, lfirst(cell), names);
	}
	appendStringInfoChar(buffer, ')');
}

static void
builtin_append(StringInfo buffer, const Expression *call,
			   const char *const *names)
{
	const char *name = builtin_signatures[call->builtin].name;

	if (call->builtin == BUILTIN_IN)
	{
		expression_append(buffer, linitial(call->arguments), names);
		appendStringInfoString(buffer, " IN ");
		arguments_append(buffer, call->arguments, 1, ", ", names);
	}
	else if (call->builtin < BUILTIN_BOUND && list_length(call->arguments) > 1)
		arguments_append(buffer, call->arguments, 0, psprintf(" %s ", name),
						 names);
	else
	{
		appendStringInfoString(buffer, name);
		arguments_append(buffer, call->arguments, 0, ", ", names);
	}
}

void
search_append(StringInfo buffer, const TextSearch *search,
			  const char *const *names)
{
	ListCell *cell;

	for (int i = 0; i < SEARCH_OUTPUTS && slot_is_filled(search->outputs[i]);
		 i++)
	{
		appendStringInfoChar(buffer, i == 0 ? '(' : ' ');
		slot_append(buffer, search->outputs[i], names);
	}
	appendStringInfoString(buffer, ") text:query (");
	foreach (cell, search->predicates)
	{
		term_append_ntriples(buffer, lfirst(cell));
		appendStringInfoChar(buffer, ' ');
	}
	slot_append(buffer, search->words, names);
	if (search->limit > 0)
		appendStringInfo(buffer, " " INT64_FORMAT, search->limit);
	if (search->language.length > 0)
		appendStringInfo(buffer, " \"lang:%.*s\"",
						 SLICE_ARGS(search->language));
	appendStringInfoChar(buffer, ')');
}

/* Anything but plain patterns is elided: a plan shows it as operators. */
static void
exists_append(StringInfo buffer, const Algebra *pattern,
			  const char *const *names)
{
	ListCell *cell;

	appendStringInfoString(buffer, "EXISTS {");
	if (pattern->kind != ALGEBRA_BGP)
		appendStringInfoString(buffer, " ...");
	foreach (cell, pattern->patterns)
	{
		appendStringInfoString(buffer,
							   foreach_current_index(cell) > 0 ? " . " : " ");
		pattern_append(buffer, lfirst(cell), names);
	}
	appendStringInfoString(buffer, " }");
}

void
expression_append(StringInfo buffer, const Expression *expression,
				  const char *const *names)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (expression->kind)
	{
		case EXPRESSION_VARIABLE:
			variable_append(buffer, expression->variable, names);
			break;
		case EXPRESSION_CONSTANT:
			term_append_ntriples(buffer, expression->term);
			break;
		case EXPRESSION_BUILTIN:
			builtin_append(buffer, expression, names);
			break;
		case EXPRESSION_FUNCTION:
			term_append_ntriples(buffer, expression->term);
			arguments_append(buffer, expression->arguments, 0, ", ", names);
			break;
		case EXPRESSION_EXISTS:
			exists_append(buffer, expression->pattern, names);
			break;
	}
}

const char *
aggregate_name(AggregateKind kind)
{
	static const char *const names[] = {
		[AGGREGATE_COUNT] = "COUNT",
		[AGGREGATE_SUM] = "SUM",
		[AGGREGATE_MIN] = "MIN",
		[AGGREGATE_MAX] = "MAX",
		[AGGREGATE_AVG] = "AVG",
		[AGGREGATE_SAMPLE] = "SAMPLE",
		[AGGREGATE_GROUP_CONCAT] = "GROUP_CONCAT",
	};

	return names[kind];
}
