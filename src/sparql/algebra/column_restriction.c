/*
 * column_restriction.c
 *	  Narrows a SELECT query to the rows that have given terms in a column.
 *
 * Where a variable is always bound, a join with VALUES is a filter on it.  That
 * filter is moved down to the patterns, which the planner then makes probes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"
#include "sparql/algebra/column_restriction.h"

/* An empty path yields its other end, whether or not that is stored. */
static bool
yields_only_nodes(const TriplePattern *pattern)
{
	const Slot *ends[] = {&pattern->subject, &pattern->object};

	for (size_t i = 0; i < lengthof(ends) && pattern->path != NULL; i++)
	{
		if (ends[i]->variable == NO_VARIABLE && ends[i]->term->kind != TERM_IRI)
			return false;
	}
	return true;
}

static Bitmapset *
restrictable_in_patterns(List *patterns)
{
	Bitmapset *set = NULL;
	ListCell *cell;

	foreach (cell, patterns)
	{
		if (yields_only_nodes(lfirst(cell)))
			set = bms_join(set, pattern_variables(lfirst(cell)));
	}
	return set;
}

static Bitmapset *
restrictable_in_parts(const Algebra *node)
{
	Bitmapset *set = restrictable_variables(linitial(node->parts));
	ListCell *cell;

	for_each_from (cell, node->parts, 1)
	{
		Bitmapset *part = restrictable_variables(lfirst(cell));

		set = node->kind == ALGEBRA_JOIN ? bms_add_members(set, part)
										 : bms_int_members(set, part);
		bms_free(part);
	}
	return set;
}

Bitmapset *
restrictable_variables(const Algebra *node)
{
	Bitmapset *set;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (node->kind == ALGEBRA_BGP)
		return restrictable_in_patterns(node->patterns);
	if (node->kind == ALGEBRA_SEARCH)
		return NULL;
	if (node->kind == ALGEBRA_JOIN || node->kind == ALGEBRA_UNION)
		return restrictable_in_parts(node);
	if (node->kind == ALGEBRA_VALUES || node->kind == ALGEBRA_GROUP ||
		node->kind == ALGEBRA_SLICE || node->kind == ALGEBRA_SERVICE)
		return NULL;

	set = restrictable_variables(node->input);
	if (node->kind == ALGEBRA_GRAPH && node->graph.variable != NO_VARIABLE)
		return bms_add_member(set, node->graph.variable);
	if (node->kind == ALGEBRA_EXTEND &&
		node->expression->kind == EXPRESSION_VARIABLE &&
		bms_is_member(node->expression->variable, set))
		return bms_add_member(set, node->variable);
	return set;
}

static List *find_origins(const Algebra *node, Variable variable,
						  const Slot *graph);

static List *
origins_in_patterns(List *patterns, Variable variable, const Slot *graph)
{
	ListCell *cell;

	foreach (cell, patterns)
	{
		const TriplePattern *pattern = lfirst(cell);
		bool is_subject = pattern->subject.variable == variable;
		Origin *origin;

		if (pattern->path != NULL ||
			pattern->predicate.variable != NO_VARIABLE ||
			(!is_subject && pattern->object.variable != variable))
			continue;
		origin = palloc(sizeof(Origin));
		*origin = (Origin){pattern->predicate.term, is_subject, graph};
		return list_make1(origin);
	}
	return NIL;
}

static List *
origins_in_union(List *parts, Variable variable, const Slot *graph)
{
	List *origins = NIL;
	ListCell *cell;

	foreach (cell, parts)
	{
		List *more = find_origins(lfirst(cell), variable, graph);

		if (more == NIL)
			return NIL;
		origins = list_concat(origins, more);
	}
	return origins;
}

/* Any one part will do, but only one that always binds it, if there is such. */
static List *
origins_in_join(const Algebra *join, Variable variable, const Slot *graph)
{
	bool is_certain = bms_is_member(variable, restrictable_variables(join));
	ListCell *cell;

	foreach (cell, join->parts)
	{
		List *origins = find_origins(lfirst(cell), variable, graph);

		if (origins != NIL &&
			(!is_certain ||
			 bms_is_member(variable, restrictable_variables(lfirst(cell)))))
			return origins;
	}
	return NIL;
}

static List *
find_origins(const Algebra *node, Variable variable, const Slot *graph)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	switch (node->kind)
	{
		case ALGEBRA_BGP:
			return origins_in_patterns(node->patterns, variable, graph);
		case ALGEBRA_SEARCH:
			return NIL;
		case ALGEBRA_UNION:
			return origins_in_union(node->parts, variable, graph);
		case ALGEBRA_JOIN:
			return origins_in_join(node, variable, graph);
		case ALGEBRA_LEFT_JOIN:
			return bms_is_member(variable,
								 algebra_possible_variables(node->input))
					   ? find_origins(node->input, variable, graph)
					   : find_origins(node->right, variable, graph);
		case ALGEBRA_GRAPH:
			return node->graph.variable != variable
					   ? find_origins(node->input, variable, &node->graph)
					   : NIL;
		case ALGEBRA_EXTEND:
			if (node->variable != variable)
				return find_origins(node->input, variable, graph);
			return node->expression->kind == EXPRESSION_VARIABLE
					   ? find_origins(node->input, node->expression->variable,
									  graph)
					   : NIL;
		case ALGEBRA_VALUES:
		case ALGEBRA_GROUP:
		case ALGEBRA_SERVICE:
			return NIL;
		default:
			return find_origins(node->input, variable, graph);
	}
}

List *
variable_origins(const Algebra *node, Variable variable)
{
	return find_origins(node, variable, NULL);
}

static Algebra *
join_values(const Algebra *node, Variable variable, List *terms)
{
	Algebra *values = palloc0(sizeof(Algebra));
	Algebra *join = palloc0(sizeof(Algebra));
	const Term **cells = palloc(list_length(terms) * sizeof(Term *));

	values->kind = ALGEBRA_VALUES;
	values->variables = list_make1_int(variable);
	for (int i = 0; i < list_length(terms); i++)
	{
		cells[i] = list_nth(terms, i);
		values->rows = lappend(values->rows, &cells[i]);
	}
	join->kind = ALGEBRA_JOIN;
	join->parts = list_make2(values, unconstify(Algebra *, node));
	return join;
}

static Algebra *
restrict_node(const Algebra *node, Variable variable, List *terms)
{
	Algebra *copy;
	ListCell *cell;

	check_stack_depth();
	if (node->kind == ALGEBRA_BGP ||
		(node->kind == ALGEBRA_GRAPH && node->graph.variable == variable))
		return join_values(node, variable, terms);
	if (node->kind == ALGEBRA_EXTEND && node->variable == variable)
		variable = node->expression->variable;

	copy = palloc(sizeof(Algebra));
	*copy = *node;
	if (node->input != NULL)
		copy->input = restrict_node(node->input, variable, terms);
	copy->parts = list_copy(node->parts);
	foreach (cell, copy->parts)
	{
		if (bms_is_member(variable, restrictable_variables(lfirst(cell))))
			lfirst(cell) = restrict_node(lfirst(cell), variable, terms);
	}
	return copy;
}

const SparqlQuery *
query_restrict(const SparqlQuery *query, List *restrictions)
{
	SparqlQuery *copy = palloc(sizeof(SparqlQuery));
	ListCell *cell;

	*copy = *query;
	foreach (cell, restrictions)
	{
		const ColumnRestriction *restriction = lfirst(cell);

		copy->algebra = restrict_node(
			copy->algebra, list_nth_int(query->columns, restriction->column),
			restriction->terms);
	}
	return copy;
}
