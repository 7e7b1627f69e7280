/*
 * grouping.c
 *	  Translates GROUP BY and aggregates (section 18.2.4.1).
 *
 * What is grouped is a scope of its own, and only the keys show outside it.
 * Each aggregate in SELECT, HAVING and ORDER BY is translated in that scope,
 * and its syntax node is overwritten with the variable that holds its result.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/translate.h"

typedef struct Grouping
{
	SparqlParser *parser;
	Algebra *group;
	Bitmapset *grouped; /* the names in scope in what is grouped */
	Bitmapset *visible; /* those that the current clause may use as they are */
} Grouping;

bool
syntax_has_aggregate(List *expressions)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, expressions)
	{
		const Syntax *node = lfirst(cell);

		if (node->kind == SYNTAX_AGGREGATE ||
			(node->kind != SYNTAX_EXISTS && syntax_has_aggregate(node->parts)))
			return true;
	}
	return false;
}

bool
select_is_grouped(const SelectSyntax *select)
{
	return select->group_by != NIL || syntax_has_aggregate(select->having) ||
		   syntax_has_aggregate(select->order_by) ||
		   (select->items != NULL &&
			syntax_has_aggregate(select->items->parts));
}

/* Outside aggregates and EXISTS. */
bool
syntax_mentions_any(List *expressions, const Bitmapset *names)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, expressions)
	{
		const Syntax *node = lfirst(cell);

		if (node->kind == SYNTAX_VARIABLE
				? bms_is_member(node->symbol->number, names)
				: node->kind != SYNTAX_AGGREGATE &&
					  node->kind != SYNTAX_EXISTS &&
					  syntax_mentions_any(node->parts, names))
			return true;
	}
	return false;
}

/*
 * By the standard, a name that only SELECT assigns is unbound in HAVING.  No
 * one means that, so such a HAVING is applied after the assignments.
 */
bool
having_uses_alias(const SelectSyntax *select)
{
	Bitmapset *aliases = NULL;
	Bitmapset *others;
	ListCell *cell;

	if (select->having == NIL || select->items == NULL)
		return false;
	foreach (cell, select->items->parts)
	{
		if (((Syntax *) lfirst(cell))->kind == SYNTAX_BIND)
			aliases = scope_add_names(aliases, lfirst(cell));
	}
	others = scope_add_names(NULL, select->where);
	return syntax_mentions_any(select->having,
							   bms_del_members(aliases, others));
}

static bool
is_simple(const Aggregate *aggregate)
{
	return aggregate->argument == NULL ||
		   aggregate->argument->kind == EXPRESSION_VARIABLE;
}

/* Recognises the usual repetitions: of "*", or of a plain variable. */
static bool
same_aggregate(const Aggregate *a, const Aggregate *b)
{
	if (a->kind != b->kind || a->distinct != b->distinct ||
		!slice_equal(a->separator, b->separator))
		return false;
	if (a->argument == NULL || b->argument == NULL)
		return a->argument == b->argument;
	return is_simple(a) && is_simple(b) &&
		   a->argument->variable == b->argument->variable;
}

static Variable
add_aggregate(Grouping *grouping, const Syntax *node)
{
	SparqlParser *parser = grouping->parser;
	Aggregate *aggregate = palloc0(sizeof(Aggregate));
	ListCell *cell;

	aggregate->kind = (AggregateKind) node->code;
	aggregate->distinct = node->distinct;
	aggregate->separator = node->term != NULL ? node->term->text : SLICE(" ");
	if (node->parts != NIL)
		aggregate->argument =
			translate_expression(parser, syntax_part(node, 0));
	else if (node->distinct)
		aggregate->row = scope_variables(parser, grouping->grouped);
	foreach (cell, is_simple(aggregate) ? grouping->group->aggregates : NIL)
	{
		if (same_aggregate(aggregate, lfirst(cell)))
			return ((Aggregate *) lfirst(cell))->result;
	}
	aggregate->result = scope_new_variable(parser, NULL);
	grouping->group->aggregates =
		lappend(grouping->group->aggregates, aggregate);
	return aggregate->result;
}

static bool
is_ungrouped(const Grouping *grouping, const Syntax *node)
{
	return node->kind == SYNTAX_VARIABLE && node->symbol->binding == NULL &&
		   !bms_is_member(node->symbol->number, grouping->visible);
}

/* An ungrouped variable is sampled in HAVING and ORDER BY, but not SELECT. */
static void
extract_aggregates(Grouping *grouping, Syntax *node, bool may_sample)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (is_ungrouped(grouping, node))
	{
		if (!may_sample)
			sparql_error(grouping->parser, node->offset,
						 "Add it to GROUP BY, or use an aggregate such as "
						 "SAMPLE.",
						 "variable ?%s is selected but not grouped",
						 sparql_excerpt(node->symbol->name));
		*node =
			*syntax_coded(SYNTAX_AGGREGATE, AGGREGATE_SAMPLE, node->offset,
						  list_make1(syntax_name(SYNTAX_VARIABLE, node->symbol,
												 node->offset)));
	}
	if (node->kind == SYNTAX_AGGREGATE)
		*node = (Syntax){.kind = SYNTAX_RESULT,
						 .offset = node->offset,
						 .code = add_aggregate(grouping, node)};
	else if (node->kind != SYNTAX_EXISTS)
	{
		foreach (cell, node->parts)
			extract_aggregates(grouping, lfirst(cell), may_sample);
	}
}

static void
extract_from_items(Grouping *grouping, const Syntax *items)
{
	ListCell *cell;

	if (items->parts == NIL)
		sparql_error(grouping->parser, items->offset,
					 "List the keys and aggregates to select.",
					 "a grouped query cannot select \"*\"");
	foreach (cell, items->parts)
	{
		Syntax *item = lfirst(cell);

		extract_aggregates(
			grouping, item->kind == SYNTAX_BIND ? syntax_part(item, 0) : item,
			false);
		grouping->visible = scope_add_names(grouping->visible, item);
	}
}

/* The clauses are taken in the order in which they are evaluated. */
static void
extract_from_clauses(Grouping *grouping, const SelectSyntax *select)
{
	bool is_late = having_uses_alias(select);
	ListCell *cell;

	foreach (cell, is_late ? NIL : select->having)
		extract_aggregates(grouping, lfirst(cell), true);
	grouping->visible = scope_add_names(grouping->visible, select->values);
	if (select->items != NULL)
		extract_from_items(grouping, select->items);
	foreach (cell, is_late ? select->having : NIL)
		extract_aggregates(grouping, lfirst(cell), true);
	foreach (cell, select->order_by)
		extract_aggregates(grouping, lfirst(cell), true);
}

static Variable
translate_key(SparqlParser *parser, Algebra *group, Syntax *key,
			  Bitmapset **in_scope)
{
	if (key->kind == SYNTAX_VARIABLE && key->symbol->binding == NULL)
		return scope_variable(parser, key->symbol);
	if (key->kind == SYNTAX_BIND)
		group->input = translate_bind(parser, group->input, key, in_scope);
	else
	{
		const Expression *value = translate_expression(parser, key);

		group->input = algebra_extending(
			group->input, scope_new_variable(parser, NULL), value);
	}
	return group->input->variable;
}

/* Also gives the names of the keys. */
const Algebra *
translate_grouping(SparqlParser *parser, const SelectSyntax *select,
				   Bitmapset **keys)
{
	Algebra *group = algebra_over(ALGEBRA_GROUP, NULL);
	Grouping grouping = {parser, group, scope_add_names(NULL, select->where)};
	Bitmapset *in_scope = bms_copy(grouping.grouped);
	OuterScope outer;
	ListCell *cell;

	*keys =
		scope_add_names(NULL, syntax_node(SYNTAX_LIST, 0, select->group_by));
	outer = scope_enter(parser, *keys);
	group->input = translate_group(parser, select->where);
	group->single_group = select->group_by == NIL;
	foreach (cell, select->group_by)
		group->variables = list_append_unique_int(
			group->variables,
			translate_key(parser, group, lfirst(cell), &in_scope));
	grouping.visible = bms_copy(*keys);
	extract_from_clauses(&grouping, select);
	scope_leave(parser, outer);
	return group;
}
