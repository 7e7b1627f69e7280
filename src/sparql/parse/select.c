/*
 * select.c
 *	  Translates a query's body and its modifiers (sections 18.2.4 and 18.2.5).
 */
#include "postgres.h"

#include "sparql/parse/translate.h"

static const Algebra *
translate_assignments(SparqlParser *parser, const Algebra *input, List *items,
					  Bitmapset *in_scope)
{
	ListCell *cell;

	foreach (cell, items)
	{
		const Syntax *item = lfirst(cell);

		if (item->kind == SYNTAX_BIND)
			input = translate_bind(parser, input, item, &in_scope);
		else
			in_scope = scope_add_names(in_scope, item);
	}
	bms_free(in_scope);
	return input;
}

static bool
has_assignment(List *items)
{
	ListCell *cell;

	foreach (cell, items)
	{
		if (((Syntax *) lfirst(cell))->kind == SYNTAX_BIND)
			return true;
	}
	return false;
}

/* The pattern, grouping, HAVING, VALUES and select expressions. */
static const Algebra *
translate_solutions(SparqlParser *parser, const SelectSyntax *select)
{
	bool grouped = select_is_grouped(select);
	bool is_late = having_uses_alias(select);
	Bitmapset *in_scope = NULL;
	const Algebra *algebra = grouped
								 ? translate_grouping(parser, select, &in_scope)
								 : translate_group(parser, select->where);

	if (!is_late)
		algebra = translate_filters(parser, algebra, select->having);
	if (select->values != NULL)
		algebra = algebra_joining(
			list_make2((void *) algebra,
					   (void *) translate_values(parser, select->values)));
	if (select->items == NULL || !has_assignment(select->items->parts))
		return algebra;
	if (!grouped)
		in_scope = scope_add_names(in_scope, select->where);
	algebra = translate_assignments(parser, algebra, select->items->parts,
									scope_add_names(in_scope, select->values));
	return is_late ? translate_filters(parser, algebra, select->having)
				   : algebra;
}

static const Algebra *
translate_order(SparqlParser *parser, const Algebra *input, List *conditions)
{
	Algebra *order;
	ListCell *cell;

	if (conditions == NIL)
		return input;
	order = algebra_over(ALGEBRA_ORDER, input);
	foreach (cell, conditions)
	{
		Syntax *condition = lfirst(cell);
		OrderKey *key = palloc(sizeof(OrderKey));

		key->descending = condition->kind == SYNTAX_DESCENDING;
		key->expression = translate_expression(
			parser, key->descending ? syntax_part(condition, 0) : condition);
		order->order = lappend(order->order, key);
	}
	return order;
}

/* The Symbols of the columns, in order, each once. */
static List *
projected_symbols(SparqlParser *parser, const SelectSyntax *select)
{
	List *symbols = NIL;
	Bitmapset *names = NULL;
	ListCell *cell;

	foreach (cell, select->items->parts)
	{
		const Syntax *item = lfirst(cell);
		Symbol *symbol =
			(item->kind == SYNTAX_BIND ? syntax_part(item, 1) : item)->symbol;

		if (!bms_is_member(symbol->number, names))
			symbols = lappend(symbols, symbol);
		names = bms_add_member(names, symbol->number);
	}
	if (symbols == NIL)
	{
		names = scope_add_projected(names, select);
		for (int i = -1; (i = bms_next_member(names, i)) >= 0;)
			symbols = lappend(symbols, list_nth(parser->symbols, i));
	}
	bms_free(names);
	return symbols;
}

/* Outside a subquery a bound name is still a constant, and needs no column. */
static const Algebra *
translate_projection(SparqlParser *parser, const Algebra *input,
					 const SelectSyntax *select, List **columns)
{
	Algebra *project = algebra_over(ALGEBRA_PROJECT, NULL);
	ListCell *cell;

	foreach (cell, projected_symbols(parser, select))
	{
		Symbol *symbol = lfirst(cell);
		Variable column;

		if (symbol->binding != NULL && columns == NULL)
			continue;
		column = scope_variable(parser, symbol);
		if (symbol->binding != NULL)
			input = algebra_extending(input, column,
									  constant_expression(symbol->binding));
		project->variables = lappend_int(project->variables, column);
	}
	if (columns != NULL)
		*columns = project->variables;
	project->input = translate_order(parser, input, select->order_by);
	return select->distinct ? algebra_over(ALGEBRA_DISTINCT, project) : project;
}

/* "columns" is NULL for a subquery, and set only if there is a projection. */
const Algebra *
translate_select(SparqlParser *parser, const SelectSyntax *select,
				 List **columns)
{
	const Algebra *algebra;
	Algebra *slice;

	lists_expect_modifiers(parser, select);
	algebra = translate_solutions(parser, select);
	if (select->items != NULL)
		algebra = translate_projection(parser, algebra, select, columns);
	else
		algebra = translate_order(parser, algebra, select->order_by);
	if (select->offset == 0 && select->limit == NO_LIMIT)
		return algebra;
	slice = algebra_over(ALGEBRA_SLICE, algebra);
	slice->offset = select->offset;
	slice->limit = select->limit;
	return slice;
}

const Algebra *
translate_subquery(SparqlParser *parser, const SelectSyntax *select)
{
	Bitmapset *projected = scope_add_projected(NULL, select);
	OuterScope outer = scope_enter(parser, projected);
	const Algebra *algebra = translate_select(parser, select, NULL);

	scope_leave(parser, outer);
	bms_free(projected);
	return algebra;
}
