/*
 * scope.c
 *	  Which Variable a name stands for, and which names are in scope.
 *
 * A subquery, and the input of a grouping, is a scope that shares only some
 * names with the one around it.  A Symbol holds its innermost meaning.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/translate.h"

#define MAX_VARIABLES 100000

typedef struct HiddenMeaning
{
	Symbol *symbol;
	Variable variable;
	int scope;
} HiddenMeaning;

/* The name may be NULL. */
Variable
scope_new_variable(SparqlParser *parser, const char *name)
{
	if (list_length(parser->variable_names) == MAX_VARIABLES)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("SPARQL text has more than %d variables", MAX_VARIABLES),
			 errdetail("Blank nodes in patterns and steps of paths count "
					   "as variables.")));
	parser->variable_names =
		lappend(parser->variable_names, unconstify(char *, name));
	return list_length(parser->variable_names) - 1;
}

static void
define(SparqlParser *parser, Symbol *symbol, int scope, Variable variable)
{
	if (symbol->scope != 0)
	{
		HiddenMeaning *hidden = palloc(sizeof(HiddenMeaning));

		*hidden = (HiddenMeaning){symbol, symbol->variable, symbol->scope};
		parser->hidden = lappend(parser->hidden, hidden);
	}
	symbol->scope = scope;
	symbol->variable = variable;
}

Variable
scope_variable(SparqlParser *parser, Symbol *symbol)
{
	if (symbol->scope != parser->scope)
		define(parser, symbol, parser->scope,
			   scope_new_variable(parser, slice_copy(symbol->name).data));
	return symbol->variable;
}

/* The Variables of those names that the caller has not bound. */
List *
scope_variables(SparqlParser *parser, const Bitmapset *names)
{
	List *variables = NIL;

	for (int i = -1; (i = bms_next_member(names, i)) >= 0;)
	{
		Symbol *symbol = list_nth(parser->symbols, i);

		if (symbol->binding == NULL)
			variables = lappend_int(variables, scope_variable(parser, symbol));
	}
	return variables;
}

/* For a term or a variable. */
Slot
scope_slot(SparqlParser *parser, const Syntax *node)
{
	if (node->kind == SYNTAX_TERM)
		return (Slot){NO_VARIABLE, node->term};
	if (node->symbol->binding != NULL)
		return (Slot){NO_VARIABLE, node->symbol->binding};
	return (Slot){scope_variable(parser, node->symbol), NULL};
}

OuterScope
scope_enter(SparqlParser *parser, const Bitmapset *shared)
{
	OuterScope outer;

	/* Define them outside first, so that leaving brings that meaning back. */
	list_free(scope_variables(parser, shared));
	outer = (OuterScope){parser->scope, list_length(parser->hidden)};
	parser->scope = ++parser->serial;
	for (int i = -1; (i = bms_next_member(shared, i)) >= 0;)
	{
		Symbol *symbol = list_nth(parser->symbols, i);

		if (symbol->binding == NULL)
			define(parser, symbol, parser->scope, symbol->variable);
	}
	return outer;
}

void
scope_leave(SparqlParser *parser, OuterScope outer)
{
	while (list_length(parser->hidden) > outer.hidden_count)
	{
		HiddenMeaning *hidden = llast(parser->hidden);

		hidden->symbol->variable = hidden->variable;
		hidden->symbol->scope = hidden->scope;
		parser->hidden = list_delete_last(parser->hidden);
	}
	parser->scope = outer.scope;
}

/* Adds the names that a pattern, which may be NULL, brings into scope. */
Bitmapset *
scope_add_names(Bitmapset *names, const Syntax *pattern)
{
	ListCell *cell;

	if (pattern == NULL)
		return names;
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (pattern->kind)
	{
		case SYNTAX_VARIABLE:
			return bms_add_member(names, pattern->symbol->number);
		case SYNTAX_BIND:
			return scope_add_names(names, syntax_part(pattern, 1));
		case SYNTAX_VALUES:
			return scope_add_names(names, syntax_part(pattern, 0));
		case SYNTAX_SELECT:
			return scope_add_projected(names, pattern->select);
		case SYNTAX_LIST:
		case SYNTAX_GROUP:
		case SYNTAX_TRIPLES:
		case SYNTAX_UNION:
		case SYNTAX_OPTIONAL:
		case SYNTAX_GRAPH:
		case SYNTAX_SERVICE:
			foreach (cell, pattern->parts)
				names = scope_add_names(names, lfirst(cell));
			return names;
		default:
			return names;
	}
}

Bitmapset *
scope_add_projected(Bitmapset *names, const SelectSyntax *select)
{
	if (select->items != NULL && select->items->parts != NIL)
		return scope_add_names(names, select->items);
	return scope_add_names(scope_add_names(names, select->where),
						   select->values);
}
