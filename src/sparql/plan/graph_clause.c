/*
 * graph_clause.c
 *	  Plans GRAPH.
 *
 * Under GRAPH ?g the active graph is one more variable of every pattern.  A row
 * in which it is unbound holds for all graphs, and is multiplied by them before
 * anything that depends on what one graph lacks.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* The number of named graphs, where the dataset does not list them. */
#define TYPICAL_GRAPH_COUNT 10

/* Whether every solution rests on a triple, so that its graph must exist. */
static bool
needs_triple(const Algebra *node)
{
	int parts_that_do = 0;
	ListCell *cell;

	check_stack_depth();
	if (node->kind == ALGEBRA_GRAPH || node_is_blocking(node))
		return false;
	if (node->input != NULL)
		return needs_triple(node->input);
	foreach (cell, node->patterns)
		parts_that_do += ((TriplePattern *) lfirst(cell))->path == NULL;
	foreach (cell, node->parts)
		parts_that_do += needs_triple(lfirst(cell));
	return node->kind == ALGEBRA_UNION
			   ? parts_that_do == list_length(node->parts)
			   : parts_that_do > 0;
}

/* Binds the graph where it is unbound, and checks it where it is bound. */
static Stream
join_graph_names(const Planner *planner, Stream stream)
{
	const GraphScope *named = planner->named;
	Variable variable = planner->graph.variable;
	double rows = stream.rows;

	if (!bms_is_member(variable, stream.certain))
		rows *= named->every ? TYPICAL_GRAPH_COUNT : named->count;
	stream = stream_add(
		stream, graphs_operator(stream.top, named, variable, NULL), rows);
	return stream_bind_variable(stream, variable, true);
}

Stream
plan_active_graph(const Planner *planner, Stream stream)
{
	if (planner->graph.variable == NO_VARIABLE ||
		bms_is_member(planner->graph.variable, stream.certain))
		return stream;
	return join_graph_names(planner, stream);
}

Stream
plan_blocking(const Planner *planner, const Algebra *node)
{
	const Environment *outer = planner->environment;
	Variable graph = planner->graph.variable;
	Planner inner = *planner;
	Stream graphs;
	Stream each;

	if (graph == NO_VARIABLE || bms_is_member(graph, outer->certain))
		return plan_modifiers(planner, node);

	graphs = join_graph_names(planner, stream_start(planner));
	inner.environment =
		environment_create(planner->run, stream_bound(graphs), graphs.certain);
	each = plan_modifiers(&inner, node);
	graphs = stream_add(graphs, lateral_operator(graphs.top, each.top),
						graphs.rows * each.rows);
	return stream_bind(graphs, each.possible, each.certain);
}

/* A graph that the dataset leaves out has an empty scope. */
ActiveGraph
planner_graph_for(const Planner *planner, Slot name)
{
	GraphScope *scope;
	TermId *id;

	if (name.variable != NO_VARIABLE)
		return (ActiveGraph){planner->named, name.variable, NULL};
	id = palloc(sizeof(TermId));
	*id = graph_term_id(planner->run->reader, name.term);
	scope = palloc0(sizeof(GraphScope));
	scope->merged = true;
	scope->graphs = id;
	if (planner->named->every || scope_lists_graph(planner->named, *id))
		scope->count = 1;
	return (ActiveGraph){scope, NO_VARIABLE, name.term};
}

static Stream
plan_named_graph(const Planner *planner, Stream stream, const Algebra *node)
{
	const Term *name = node->graph.term;
	Planner inner = planner_needing(planner, stream, NULL);

	inner.graph = planner_graph_for(planner, node->graph);
	stream = plan_join(&inner, stream, node->input);
	if (needs_triple(node->input))
		return stream;
	return stream_add(
		stream, graphs_operator(stream.top, planner->named, NO_VARIABLE, name),
		stream.rows);
}

Stream
plan_graph(const Planner *planner, Stream stream, const Algebra *node)
{
	Variable name = node->graph.variable;
	Planner inner;
	bool is_hidden;

	if (name == NO_VARIABLE)
		return plan_named_graph(planner, stream, node);

	inner = planner_needing(planner, stream, bms_make_singleton(name));

	/* Inside, ?g is an ordinary variable, and is joined only afterwards. */
	is_hidden = node->input->kind != ALGEBRA_BGP &&
				bms_is_member(name, algebra_mentioned_variables(node->input));
	inner.graph = (ActiveGraph){
		planner->named, is_hidden ? planner_add_variable(planner) : name, NULL};
	if (is_hidden && bms_is_member(name, stream_bound(stream)))
		stream = plan_copy(planner, stream, inner.graph.variable, name);
	stream = plan_join(&inner, stream, node->input);
	if (!needs_triple(node->input))
		stream = join_graph_names(&inner, stream);
	if (is_hidden)
		stream = plan_copy(planner, stream, name, inner.graph.variable);
	return stream;
}
