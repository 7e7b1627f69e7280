/*
 * pattern.c
 *	  Translates group graph patterns (section 18.2.2).
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/translate.h"

/* A group, as far as it has been translated. */
typedef struct GroupState
{
	List *joined; /* of Algebra: the operands of the pending join */
	Algebra *bgp; /* one of them, while more triples may enter it */
	int bgp_serial;
	List *filters; /* of Syntax: they apply to the whole group */

	/* Brought up to date only when a BIND needs it. */
	Bitmapset *in_scope;
	int elements_in_scope;
} GroupState;

static const Algebra *translate_unfiltered(SparqlParser *parser,
										   const Syntax *group, List **filters);

/* The empty BGP is the identity of a join.  Consumes the list. */
const Algebra *
algebra_joining(List *parts)
{
	Algebra *join;
	int count = 0;
	ListCell *cell;

	foreach (cell, parts)
	{
		Algebra *part = lfirst(cell);

		if (part->kind != ALGEBRA_BGP || part->patterns != NIL)
			lfirst(list_nth_cell(parts, count++)) = part;
	}
	if (count == 1)
		return linitial(parts);
	join = algebra_over(count == 0 ? ALGEBRA_BGP : ALGEBRA_JOIN, NULL);
	join->parts = list_truncate(parts, count);
	return join;
}

const Algebra *
algebra_extending(const Algebra *input, Variable variable,
				  const Expression *expression)
{
	Algebra *extend = algebra_over(ALGEBRA_EXTEND, input);

	extend->variable = variable;
	extend->expression = expression;
	return extend;
}

const Algebra *
translate_filters(SparqlParser *parser, const Algebra *input, List *conditions)
{
	Algebra *filter;

	if (conditions == NIL)
		return input;
	filter = algebra_over(ALGEBRA_FILTER, input);
	filter->expression = translate_conditions(parser, conditions);
	return filter;
}

/* For BIND and AS, whose name must be new to the scope, and enters it. */
const Algebra *
translate_bind(SparqlParser *parser, const Algebra *input, const Syntax *bind,
			   Bitmapset **in_scope)
{
	const Syntax *target = syntax_part(bind, 1);
	Symbol *symbol = target->symbol;
	const Expression *value =
		translate_expression(parser, syntax_part(bind, 0));

	if (symbol->binding != NULL || symbol->list != NULL)
		sparql_error(
			parser, target->offset,
			"Leave it out of the bindings, or use another name.",
			"variable ?%s has a value in the bindings, and is assigned",
			sparql_excerpt(symbol->name));
	if (bms_is_member(symbol->number, *in_scope))
		sparql_error(parser, target->offset, "BIND and AS need a new name.",
					 "variable ?%s is already in scope",
					 sparql_excerpt(symbol->name));
	*in_scope = bms_add_member(*in_scope, symbol->number);
	return algebra_extending(input, scope_variable(parser, symbol), value);
}

/* NULL if the row disagrees with the bindings, whose columns are left out. */
static const Term **
translate_row(SparqlParser *parser, const Syntax *header, const Syntax *row)
{
	int width = list_length(header->parts);
	const Term **terms = palloc(width * sizeof(Term *));
	int count = 0;

	if (list_length(row->parts) != width)
		sparql_error(parser, row->offset, "Write UNDEF for a missing value.",
					 "VALUES needs rows of %d, but has one of %d", width,
					 list_length(row->parts));
	for (int i = 0; i < width; i++)
	{
		const Term *binding = syntax_part(header, i)->symbol->binding;
		const Syntax *value = syntax_part(row, i);

		if (binding == NULL)
			terms[count++] = value != NULL ? value->term : NULL;
		else if (value != NULL && !term_equal(value->term, binding))
			return NULL;
	}
	return terms;
}

static List *
translate_header(SparqlParser *parser, const Syntax *header)
{
	List *variables = NIL;
	Bitmapset *seen = NULL;
	ListCell *cell;

	foreach (cell, header->parts)
	{
		const Syntax *column = lfirst(cell);
		Symbol *symbol = column->symbol;

		if (bms_is_member(symbol->number, seen))
			sparql_error(parser, column->offset, NULL,
						 "VALUES repeats the variable ?%s",
						 sparql_excerpt(symbol->name));
		seen = bms_add_member(seen, symbol->number);
		if (symbol->binding == NULL)
			variables = lappend_int(variables, scope_variable(parser, symbol));
	}
	bms_free(seen);
	return variables;
}

const Algebra *
translate_values(SparqlParser *parser, const Syntax *values)
{
	Algebra *table = algebra_over(ALGEBRA_VALUES, NULL);
	const Syntax *header = syntax_part(values, 0);
	ListCell *cell;

	table->variables = translate_header(parser, header);
	for_each_from (cell, values->parts, 1)
	{
		const Term **row = translate_row(parser, header, lfirst(cell));

		CHECK_FOR_INTERRUPTS();
		if (row != NULL)
			table->rows = lappend(table->rows, row);
	}
	return table;
}

static const Algebra *
translate_union(SparqlParser *parser, const Syntax *node)
{
	Algebra *branches;
	ListCell *cell;

	if (list_length(node->parts) == 1)
		return translate_group(parser, syntax_part(node, 0));
	branches = algebra_over(ALGEBRA_UNION, NULL);
	foreach (cell, node->parts)
		branches->parts = lappend(
			branches->parts, (void *) translate_group(parser, lfirst(cell)));
	return branches;
}

static const Algebra *
translate_graph(SparqlParser *parser, const Syntax *node)
{
	Algebra *graph = algebra_over(ALGEBRA_GRAPH, NULL);

	graph->graph = scope_slot(parser, syntax_part(node, 0));
	parser->magic = magic_add_use(parser->magic, graph->graph.term, QUAD_GRAPH);
	graph->input = translate_group(parser, syntax_part(node, 1));
	return graph;
}

/* An element that is joined with those before it. */
static const Algebra *
translate_operand(SparqlParser *parser, Syntax *element)
{
	switch (element->kind)
	{
		case SYNTAX_UNION:
			return translate_union(parser, element);
		case SYNTAX_GRAPH:
			return translate_graph(parser, element);
		case SYNTAX_SERVICE:
			return translate_service(parser, element);
		case SYNTAX_VALUES:
			return translate_values(parser, element);
		default:
			return translate_subquery(parser, element->select);
	}
}

/* Only the group's own filters see the left side, not a nested group's. */
static const Algebra *
translate_optional(SparqlParser *parser, const Algebra *left,
				   const Syntax *group)
{
	Algebra *join = algebra_over(ALGEBRA_LEFT_JOIN, left);
	List *filters;

	join->right = translate_unfiltered(parser, group, &filters);
	join->expression = translate_conditions(parser, filters);
	return join;
}

/* An element that applies to all those before it. */
static const Algebra *
translate_operator(SparqlParser *parser, GroupState *state, const Syntax *group,
				   int index)
{
	const Syntax *element = syntax_part(group, index);
	const Algebra *input = algebra_joining(state->joined);
	Algebra *minus;

	if (element->kind == SYNTAX_OPTIONAL)
		return translate_optional(parser, input, syntax_part(element, 0));
	if (element->kind == SYNTAX_BIND)
	{
		while (state->elements_in_scope < index)
			state->in_scope =
				scope_add_names(state->in_scope,
								syntax_part(group, state->elements_in_scope++));
		return translate_bind(parser, input, element, &state->in_scope);
	}
	minus = algebra_over(ALGEBRA_MINUS, input);
	minus->right = translate_group(parser, syntax_part(element, 0));
	return minus;
}

static void
add_triples(SparqlParser *parser, GroupState *state, const Syntax *block)
{
	int first = state->bgp != NULL ? list_length(state->bgp->patterns) : 0;

	if (state->bgp == NULL)
	{
		state->bgp = algebra_over(ALGEBRA_BGP, NULL);
		state->bgp_serial = ++parser->serial;
		state->joined = lappend(state->joined, state->bgp);
	}
	block =
		translate_searches(parser, block, state->bgp_serial, &state->joined);
	state->bgp->patterns = translate_triples(parser, state->bgp->patterns,
											 block, state->bgp_serial);
	state->joined = list_concat(
		state->joined, widen_patterns(parser, state->bgp->patterns, first));
}

static void
add_element(SparqlParser *parser, GroupState *state, const Syntax *group,
			int index)
{
	Syntax *element = syntax_part(group, index);

	switch (element->kind)
	{
		case SYNTAX_FILTER:
			state->filters = lappend(state->filters, syntax_part(element, 0));
			return;
		case SYNTAX_TRIPLES:
			add_triples(parser, state, element);
			return;
		case SYNTAX_OPTIONAL:
		case SYNTAX_MINUS:
		case SYNTAX_BIND:
			state->joined = list_make1(
				(void *) translate_operator(parser, state, group, index));
			break;
		default:
			state->joined = lappend(
				state->joined, (void *) translate_operand(parser, element));
			break;
	}
	state->bgp = NULL;
}

static const Algebra *
translate_unfiltered(SparqlParser *parser, const Syntax *group, List **filters)
{
	GroupState state = {.joined = lists_for_group(parser, group)};

	check_stack_depth();
	for (int i = 0; i < list_length(group->parts); i++)
	{
		CHECK_FOR_INTERRUPTS();
		add_element(parser, &state, group, i);
	}
	bms_free(state.in_scope);
	*filters = state.filters;
	return algebra_joining(state.joined);
}

const Algebra *
translate_group(SparqlParser *parser, const Syntax *group)
{
	List *filters;
	const Algebra *algebra = translate_unfiltered(parser, group, &filters);

	return translate_filters(parser, algebra, filters);
}
