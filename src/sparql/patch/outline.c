/*
 * outline.c
 *	  The part of a node that all its solutions meet, then and now.
 *
 * Each solution that the node had before the changes, or has after them,
 * extends a solution of its outline.  An outline takes no notice of the active
 * graph: each of its patterns has a GRAPH of its own.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"
#include "sparql/patch/reach_state.h"
#include "sparql/plan/planner.h"

static Algebra *
above(AlgebraKind kind, const Algebra *input)
{
	Algebra *node = algebra_create(kind);

	node->input = input;
	return node;
}

const Algebra *
outline_join(List *parts)
{
	Algebra *join;

	if (parts == NIL)
		return algebra_create(ALGEBRA_BGP);
	if (list_length(parts) == 1)
		return linitial(parts);
	join = algebra_create(ALGEBRA_JOIN);
	join->parts = parts;
	return join;
}

static const Algebra *
outline_of_pattern(Reach *reach, const TriplePattern *pattern)
{
	Keys *lost = lost_solutions(reach, pattern);
	Algebra *node = algebra_create(ALGEBRA_BGP);
	Algebra *either;

	node->patterns = list_make1(unconstify(TriplePattern *, pattern));
	if (reach->graph != NULL)
	{
		node = above(ALGEBRA_GRAPH, node);
		node->graph = *reach->graph;
	}
	if (lost == NULL)
		return node;
	either = algebra_create(ALGEBRA_UNION);
	either->parts = list_make2(node, unconstify(Algebra *, lost));
	return either;
}

List *
outline_of_others(Reach *reach, const Algebra *node, int left_out)
{
	bool is_bgp = node->kind == ALGEBRA_BGP;
	List *parts = NIL;
	ListCell *cell;

	foreach (cell, is_bgp ? node->patterns : node->parts)
	{
		if (foreach_current_index(cell) != left_out)
			parts = lappend(
				parts,
				unconstify(Algebra *,
						   is_bgp ? outline_of_pattern(reach, lfirst(cell))
								  : outline_of(reach, lfirst(cell))));
	}
	return parts;
}

const Algebra *
outline_through(const Algebra *node, const Algebra *outline)
{
	Algebra *copy;

	if (!expression_is_pure(node->expression) ||
		!bms_is_subset(expression_variables(node->expression),
					   algebra_certain_variables(outline)))
		return outline;
	copy = algebra_create(node->kind);
	*copy = *node;
	copy->input = outline;
	return copy;
}

List *
outline_columns(const Reach *reach, List *variables)
{
	if (reach->graph == NULL || reach->graph->variable == NO_VARIABLE)
		return variables;
	return list_append_unique_int(list_copy(variables), reach->graph->variable);
}

const Algebra *
outline_distinct(const Algebra *outline, List *columns)
{
	Algebra *project = above(ALGEBRA_PROJECT, outline);

	project->variables = columns;
	return above(ALGEBRA_DISTINCT, project);
}

static const Algebra *
outline_of_graph(Reach *reach, const Algebra *node)
{
	const Slot *outer = reach->graph;
	const Algebra *outline;

	reach->graph = &node->graph;
	outline = outline_of(reach, node->input);
	reach->graph = outer;
	return outline;
}

static const Algebra *
outline_of_union(Reach *reach, const Algebra *node)
{
	Algebra *either = algebra_create(ALGEBRA_UNION);

	either->parts = outline_of_others(reach, node, -1);
	return either;
}

const Algebra *
outline_of(Reach *reach, const Algebra *node)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	switch (node->kind)
	{
		case ALGEBRA_BGP:
		case ALGEBRA_JOIN:
			return outline_join(outline_of_others(reach, node, -1));
		case ALGEBRA_VALUES:
			return node;
		case ALGEBRA_UNION:
			return outline_of_union(reach, node);
		case ALGEBRA_FILTER:
		case ALGEBRA_EXTEND:
			return outline_through(node, outline_of(reach, node->input));
		case ALGEBRA_GRAPH:
			return outline_of_graph(reach, node);
		case ALGEBRA_GROUP:
			/* What a grouping hides keeps its number, so it must be dropped. */
			return node->single_group
					   ? outline_join(NIL)
					   : outline_distinct(
							 outline_of(reach, node->input),
							 outline_columns(reach, node->variables));
		default:
			return outline_of(reach, node->input);
	}
}
