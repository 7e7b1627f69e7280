/*
 * expression.c
 *	  Translates expressions.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "graph/memo.h"
#include "sparql/parse/translate.h"
#include "sparql/registry/registry.h"

static const Term true_term = {
	TERM_LITERAL, DATATYPE_BOOLEAN, {"true", 4}, {"", 0}};

static Expression *
new_expression(ExpressionKind kind, Variable variable, const Term *term)
{
	Expression *expression = palloc(sizeof(Expression));

	*expression =
		(Expression){.kind = kind, .variable = variable, .term = term};
	return expression;
}

Expression *
constant_expression(const Term *term)
{
	return new_expression(EXPRESSION_CONSTANT, NO_VARIABLE, term);
}

static Expression *
slot_expression(Slot slot)
{
	if (slot.variable == NO_VARIABLE)
		return constant_expression(slot.term);
	return new_expression(EXPRESSION_VARIABLE, slot.variable, NULL);
}

static Expression *
translate_call(SparqlParser *parser, ExpressionKind kind, const Syntax *node)
{
	Expression *call = new_expression(kind, NO_VARIABLE, node->term);
	ListCell *cell;

	call->builtin = (Builtin) node->code;
	foreach (cell, node->parts)
		call->arguments =
			lappend(call->arguments,
					(void *) translate_expression(parser, lfirst(cell)));
	return call;
}

static void
note_builtin(SparqlParser *parser, Expression *call)
{
	parser->is_volatile |= builtin_is_volatile(call->builtin);
	if (call->builtin == BUILTIN_REGEX || call->builtin == BUILTIN_REPLACE)
		parser->matchings = lappend(parser->matchings, call);
}

static Expression *
translate_builtin(SparqlParser *parser, const Syntax *node)
{
	Expression *call = translate_call(parser, EXPRESSION_BUILTIN, node);

	note_builtin(parser, call);
	if (call->builtin == BUILTIN_BOUND &&
		((Expression *) linitial(call->arguments))->kind == EXPRESSION_CONSTANT)
		return constant_expression(&true_term);
	return call;
}

/*
 * No pattern tells when an IRI comes to name another function.  So nothing is
 * cached under the query's text, only under keys that have the version.
 */
static void
resolve_function(SparqlParser *parser, Expression *call)
{
	memo_forbid(parser->reader);
	call->function = registry_find(call->term);
	parser->is_volatile |=
		call->function != NULL && call->function->is_volatile;
}

static Expression *
translate_function(SparqlParser *parser, Syntax *node)
{
	Expression *call;
	Builtin builtin;

	if (node->distinct && parser->custom_aggregate == NULL)
		parser->custom_aggregate = node;
	call = translate_call(parser, EXPRESSION_FUNCTION, node);
	if (builtin_for_xpath(node->term->text, list_length(node->parts), &builtin))
	{
		call->kind = EXPRESSION_BUILTIN;
		call->builtin = builtin;
		call->term = NULL;
		note_builtin(parser, call);
	}
	else if (!iri_names_cast(call->term->text))
		resolve_function(parser, call);
	return call;
}

static Expression *
translate_exists(SparqlParser *parser, const Syntax *node)
{
	Expression *exists = new_expression(EXPRESSION_EXISTS, NO_VARIABLE, NULL);

	exists->pattern = translate_group(parser, syntax_part(node, 0));
	return exists;
}

/* Grouping has already replaced every aggregate that is in a proper place. */
const Expression *
translate_expression(SparqlParser *parser, Syntax *node)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (node->kind)
	{
		case SYNTAX_BUILTIN:
			return translate_builtin(parser, node);
		case SYNTAX_FUNCTION:
			return translate_function(parser, node);
		case SYNTAX_EXISTS:
			return translate_exists(parser, node);
		case SYNTAX_RESULT:
			return slot_expression((Slot){node->code, NULL});
		case SYNTAX_AGGREGATE:
			sparql_error(parser, node->offset,
						 "Aggregates belong in SELECT, HAVING and ORDER BY, "
						 "and cannot be nested.",
						 "misplaced aggregate");
			return NULL;
		default:
			return slot_expression(scope_slot(parser, node));
	}
}

/* Their conjunction, or NULL if there are none. */
const Expression *
translate_conditions(SparqlParser *parser, List *conditions)
{
	if (conditions == NIL)
		return NULL;
	if (list_length(conditions) == 1)
		return translate_expression(parser, linitial(conditions));
	return translate_expression(
		parser, syntax_coded(SYNTAX_BUILTIN, BUILTIN_AND, 0, conditions));
}
