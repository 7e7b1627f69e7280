/*
 * bound_lists.c
 *	  Lets a variable range over a list from the bindings.
 *
 * A single value is substituted everywhere, so filters in nested groups and in
 * subqueries see it.  A list reaches as far: every group that mentions the
 * variable starts with VALUES.  The items are distinct, so joining them again
 * changes nothing.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/translate.h"

static Bitmapset *
add_all_mentioned(Bitmapset *names, List *nodes)
{
	ListCell *cell;

	foreach (cell, nodes)
		names = syntax_add_mentioned(names, lfirst(cell));
	return names;
}

/* Of a subquery only what it projects, as the rest are other variables. */
Bitmapset *
syntax_add_mentioned(Bitmapset *names, const Syntax *node)
{
	if (node == NULL)
		return names;
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->kind == SYNTAX_VARIABLE)
		return bms_add_member(names, node->symbol->number);
	if (node->kind == SYNTAX_SELECT)
		return scope_add_projected(names, node->select);
	return add_all_mentioned(names, node->parts);
}

/* The next group is the WHERE whose solutions this clause, or NULL, reads. */
void
lists_expect(SparqlParser *parser, const Syntax *clause)
{
	if (parser->listed != NIL)
		parser->lists_around =
			syntax_add_mentioned(parser->lists_around, clause);
}

void
lists_expect_modifiers(SparqlParser *parser, const SelectSyntax *select)
{
	List *clauses[] = {select->group_by, select->having, select->order_by};

	lists_expect(parser, select->items);
	lists_expect(parser, select->values);
	for (size_t i = 0; i < lengthof(clauses) && parser->listed != NIL; i++)
		parser->lists_around =
			add_all_mentioned(parser->lists_around, clauses[i]);
}

static Algebra *
values_of(SparqlParser *parser, Symbol *symbol)
{
	Algebra *values = algebra_over(ALGEBRA_VALUES, NULL);
	ListCell *cell;

	values->variables = list_make1_int(scope_variable(parser, symbol));
	foreach (cell, symbol->list->items)
	{
		const Term **row = palloc(sizeof(Term *));

		CHECK_FOR_INTERRUPTS();
		row[0] = term_boxed(term_copy(&((const Binding *) lfirst(cell))->term));
		values->rows = lappend(values->rows, row);
	}
	return values;
}

/* The VALUES that the group starts with. */
List *
lists_for_group(SparqlParser *parser, const Syntax *group)
{
	List *tables = NIL;
	ListCell *cell;

	lists_expect(parser, group);
	foreach (cell, parser->listed)
	{
		Symbol *symbol = lfirst(cell);

		if (symbol->number >= 0 &&
			bms_is_member(symbol->number, parser->lists_around))
			tables = lappend(tables, values_of(parser, symbol));
	}
	bms_free(parser->lists_around);
	parser->lists_around = NULL;
	return tables;
}

/* The list that the slot's variable has in the current scope, or NULL. */
const Binding *
list_of_slot(const SparqlParser *parser, Slot slot)
{
	ListCell *cell;

	foreach (cell, parser->listed)
	{
		const Symbol *symbol = lfirst(cell);

		if (symbol->scope == parser->scope && symbol->variable == slot.variable)
			return symbol->list;
	}
	return NULL;
}
