/*
 * path_join.c
 *	  Joins a path with *, + or ? to each input row.
 *
 * The search starts from an end that is bound, or else from every node that
 * could be a subject.  A path between two known nodes is only tested.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"
#include "sparql/exec/path_ends.h"
#include "sparql/exec/path_search.h"

typedef struct PathOperator
{
	Operator base;
	const TriplePattern *pattern;
	ActiveGraph graph;
	Quad constants;
	bool anchored;
	EmptyRoutes empty_routes;
	PathSearch *searches[2]; /* forwards and backwards */
	PathEnds *ends;

	const TermId *row; /* being joined */
	TermId graph_id;
	PathSearch *search; /* under way, or NULL */
	bool backwards;
	TermId origin;

	Spool *origins;
	TermId origins_graph;
	bool reads_origins;
} PathOperator;

static PathSearch *
search_for(PathOperator *path, bool backwards)
{
	if (path->searches[backwards] == NULL)
		path->searches[backwards] =
			path_search_create(path->base.run->reader, path->graph.scope,
							   path->pattern->path, backwards);
	return path->searches[backwards];
}

static void
output_pair(PathOperator *path, TermId subject, TermId object)
{
	const TriplePattern *pattern = path->pattern;
	TermId *row = output_draft(&path->base, path->row);

	if (pattern->subject.variable != NO_VARIABLE)
		row[pattern->subject.variable] = subject;
	if (pattern->object.variable != NO_VARIABLE)
		row[pattern->object.variable] = object;
	output_keep(&path->base);
}

static void
test_pair(PathOperator *path, TermId subject, TermId object)
{
	if (path->ends == NULL)
		path->ends = path_ends_create(path->base.run, path->graph.scope,
									  path->pattern->path);
	CHECK_FOR_INTERRUPTS();
	if (path_ends_meet(path->ends, subject, object, path->graph_id))
		output_pair(path, subject, object);
}

static void
start_search(PathOperator *path, TermId origin, bool backwards)
{
	path->search = search_for(path, backwards);
	path->backwards = backwards;
	path->origin = origin;
	path_search_start(path->search, origin, path->graph_id);
}

static bool
is_cycle(const PathOperator *path)
{
	return path->pattern->subject.variable == path->pattern->object.variable;
}

/* A node on a cycle must also be one at which the path may arrive. */
static void
rewind_origins(PathOperator *path)
{
	if (path->origins == NULL || path->origins_graph != path->graph_id)
	{
		spool_free(path->origins);
		path->origins = spool_create(1);
		path->origins_graph = path->graph_id;
		path_search_origins(search_for(path, false), path->graph_id,
							path->origins);
		if (is_cycle(path))
			path_search_origins(search_for(path, true), path->graph_id, NULL);
	}
	spool_rewind(path->origins);
	path->reads_origins = true;
}

static void
start_next_origin(PathOperator *path)
{
	const TermId *origin = spool_next(path->origins);

	path->reads_origins = origin != NULL;
	if (origin == NULL)
		return;
	if (!is_cycle(path))
		start_search(path, *origin, false);
	else if (path_search_has_origin(path->searches[true], *origin))
		test_pair(path, *origin, *origin);
}

/* EXISTS substitutes its outer bindings. */
static bool
is_constant(PathOperator *path, Slot end)
{
	return end.variable == NO_VARIABLE ||
		   environment_row(path->base.environment)[end.variable] != NO_TERM;
}

/*
 * A route of no steps leads from any constant to itself, but between variables
 * it matches only the nodes of the graph.  That some other pattern has bound
 * the variable first must not change this.
 */
static bool
may_start_at(PathOperator *path, TermId node, bool backwards)
{
	if (path->anchored || path->empty_routes == EMPTY_NOWHERE)
		return true;
	if (path->empty_routes == EMPTY_AT_ANY_TERM &&
		(is_constant(path, path->pattern->subject) ||
		 is_constant(path, path->pattern->object)))
		return true;
	return path_search_has_node(search_for(path, backwards), node,
								path->graph_id);
}

static TermId
end_value(const PathOperator *path, Variable variable, QuadPosition position)
{
	return variable == NO_VARIABLE ? path->constants.id[position]
								   : path->row[variable];
}

static void
start_row(PathOperator *path)
{
	const TriplePattern *pattern = path->pattern;
	TermId subject = end_value(path, pattern->subject.variable, QUAD_SUBJECT);
	TermId object = end_value(path, pattern->object.variable, QUAD_OBJECT);
	bool backwards = subject == NO_TERM;
	TermId origin = backwards ? object : subject;

	path->graph_id = end_value(path, path->graph.variable, QUAD_GRAPH);
	if (origin == NO_TERM)
		rewind_origins(path);
	else if (!may_start_at(path, origin, backwards))
		return;
	else if (subject != NO_TERM && object != NO_TERM)
		test_pair(path, subject, object);
	else
		start_search(path, origin, backwards);
}

static void
continue_search(PathOperator *path)
{
	TermId node = path_search_next(path->search);

	if (node == NO_TERM)
		path->search = NULL;
	else if (path->backwards)
		output_pair(path, node, path->origin);
	else
		output_pair(path, path->origin, node);
}

static Batch
path_next(Operator *self)
{
	PathOperator *path = (PathOperator *) self;

	output_begin(self);
	while (!output_is_full(self))
	{
		if (path->search != NULL)
			continue_search(path);
		else if (path->reads_origins)
			start_next_origin(path);
		else if ((path->row = input_row(self)) != NULL)
			start_row(path);
		else
			break;
	}
	return self->output;
}

static void
path_rescan(Operator *self)
{
	PathOperator *path = (PathOperator *) self;

	path->search = NULL;
	path->reads_origins = false;
}

static void
path_end(Operator *self)
{
	PathOperator *path = (PathOperator *) self;

	path_search_end(path->searches[false]);
	path_search_end(path->searches[true]);
	path_ends_free(path->ends);
	spool_free(path->origins);
}

static void
path_explain(Operator *self, StringInfo line, VariableNames names)
{
	PathOperator *path = (PathOperator *) self;

	appendStringInfoString(line, "Path ");
	explain_pattern(line, path->pattern, path->graph, names);
}

Operator *
path_operator(Operator *input, ActiveGraph graph, const TriplePattern *pattern,
			  bool anchored)
{
	static const OperatorMethods methods = {path_next, path_rescan, path_end,
											path_explain};
	PathOperator *path = operator_create(sizeof(PathOperator), &methods, input);

	path->pattern = pattern;
	path->graph = graph;
	path->constants = pattern_constants(input->run->reader, pattern);
	path->anchored = anchored;
	path->empty_routes = path_empty_routes(pattern->path);
	return &path->base;
}
