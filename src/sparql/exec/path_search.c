/*
 * path_search.c
 *	  Finds the nodes that a property path leads to, each once.
 *
 * The path becomes an automaton, and the search goes breadth first over pairs
 * of a state and a node.  No pair is visited twice, so neither cycles nor
 * nested repetitions cost more than the graph times the path.
 */
#include "postgres.h"

#include "sparql/exec/path_search.h"
#include "sparql/rows/row_table.h"

#define START_STATE 0

/* A move along one triple. */
typedef struct Step
{
	int target;
	QuadPosition from;
	QuadPosition to;
	Quad constants;
	int excluded_count;
	TermId *excluded; /* predicates */
	GraphScan *scan;
} Step;

typedef struct State
{
	List *steps;
	List *skips; /* the states that are reached without a step */
} State;

struct PathSearch
{
	GraphReader *reader;
	const GraphScope *scope;
	List *states;
	int final_state;
	bool may_be_empty;
	GraphScan *any_triple;

	TermId graph;
	TermId start;	  /* until it is visited */
	RowTable visited; /* an id set, with a layer for each state */
	Spool *level;	  /* pairs of a state and a node, to move on from */
	Spool *next_level;

	TermId node; /* being moved on from */
	List *steps; /* of its state */
	int steps_taken;
	Step *step; /* being read, or NULL */
	const Quad *quads;
	int quad_count;
};

static int
add_state(PathSearch *search)
{
	search->states = lappend(search->states, palloc0(sizeof(State)));
	return list_length(search->states) - 1;
}

static void
add_skip(PathSearch *search, int from, int to)
{
	State *state = list_nth(search->states, from);

	state->skips = lappend_int(state->skips, to);
}

static void
add_step(PathSearch *search, const PropertyPath *path, bool backwards, int from,
		 int to)
{
	State *state = list_nth(search->states, from);
	Step *step = palloc0(sizeof(Step));
	ListCell *cell;

	step->target = to;
	step->from = backwards ? QUAD_OBJECT : QUAD_SUBJECT;
	step->to = backwards ? QUAD_SUBJECT : QUAD_OBJECT;
	if (path->kind == PATH_LINK)
		step->constants.id[QUAD_PREDICATE] =
			graph_term_id(search->reader, path->iri);
	step->excluded = row_create(list_length(path->excluded));
	foreach (cell, path->excluded)
		step->excluded[step->excluded_count++] =
			graph_term_id(search->reader, lfirst(cell));
	step->scan =
		graph_scan_open(search->reader, search->scope, &step->constants);
	state->steps = lappend(state->steps, step);
}

static void add_path(PathSearch *search, const PropertyPath *path,
					 bool backwards, int from, int to);

static void
add_sequence(PathSearch *search, List *parts, bool backwards, int from, int to)
{
	int last = list_length(parts) - 1;

	for (int i = 0; i <= last; i++)
	{
		int next = i == last ? to : add_state(search);

		add_path(search, list_nth(parts, backwards ? last - i : i), backwards,
				 from, next);
		from = next;
	}
}

/* The loop has states of its own, so that no other route can enter it. */
static void
add_repetition(PathSearch *search, const PropertyPath *path, bool backwards,
			   int from, int to)
{
	int before = add_state(search);
	int after = path->kind == PATH_ZERO_OR_MORE ? before : add_state(search);

	add_skip(search, from, before);
	add_path(search, linitial(path->parts), backwards, before, after);
	if (after != before)
		add_skip(search, after, before);
	add_skip(search, after, to);
}

static void
add_path(PathSearch *search, const PropertyPath *path, bool backwards, int from,
		 int to)
{
	ListCell *cell;

	check_stack_depth();
	switch (path->kind)
	{
		case PATH_LINK:
		case PATH_NEGATED:
			add_step(search, path, backwards, from, to);
			break;
		case PATH_INVERSE:
			add_path(search, linitial(path->parts), !backwards, from, to);
			break;
		case PATH_SEQUENCE:
			add_sequence(search, path->parts, backwards, from, to);
			break;
		case PATH_ALTERNATIVE:
			foreach (cell, path->parts)
				add_path(search, lfirst(cell), backwards, from, to);
			break;
		case PATH_ZERO_OR_ONE:
			add_skip(search, from, to);
			add_path(search, linitial(path->parts), backwards, from, to);
			break;
		case PATH_ZERO_OR_MORE:
		case PATH_ONE_OR_MORE:
			add_repetition(search, path, backwards, from, to);
			break;
	}
}

/* An outermost loop needs no states of its own, and each one costs visits. */
static void
add_whole_path(PathSearch *search, const PropertyPath *path, bool backwards)
{
	bool loops =
		path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ONE_OR_MORE;

	search->final_state = add_state(search);
	if (path->kind != PATH_ZERO_OR_MORE)
		search->final_state = add_state(search);
	if (path->kind == PATH_ONE_OR_MORE)
		add_skip(search, search->final_state, START_STATE);
	add_path(search, loops ? linitial(path->parts) : path, backwards,
			 START_STATE, search->final_state);
}

EmptyRoutes
path_empty_routes(const PropertyPath *path)
{
	bool is_sequence = path->kind == PATH_SEQUENCE;
	EmptyRoutes routes = is_sequence ? EMPTY_AT_NODES : EMPTY_NOWHERE;
	ListCell *cell;

	check_stack_depth();
	if (path->kind == PATH_ZERO_OR_ONE || path->kind == PATH_ZERO_OR_MORE)
		return EMPTY_AT_ANY_TERM;
	foreach (cell, path->parts)
	{
		EmptyRoutes part = path_empty_routes(lfirst(cell));

		routes = is_sequence ? Min(routes, part) : Max(routes, part);
	}
	return routes;
}

PathSearch *
path_search_create(GraphReader *reader, const GraphScope *scope,
				   const PropertyPath *path, bool backwards)
{
	static const Quad anything = {{NO_TERM}};
	PathSearch *search = palloc0(sizeof(PathSearch));

	search->reader = reader;
	search->scope = scope;
	search->may_be_empty = path_empty_routes(path) != EMPTY_NOWHERE;
	search->any_triple = graph_scan_open(reader, scope, &anything);
	add_whole_path(search, path, backwards);
	id_set_init(&search->visited);
	search->level = spool_create(2);
	search->next_level = spool_create(2);
	return search;
}

void
path_search_start(PathSearch *search, TermId node, TermId graph)
{
	search->graph = graph;
	search->start = node;
	row_table_clear(&search->visited);
	spool_clear(search->level);
	spool_clear(search->next_level);
	search->steps = NIL;
	search->steps_taken = search->quad_count = 0;
	search->step = NULL;
}

/* Returns whether this brings the node to the final state for the first time.
 */
static bool
visit(PathSearch *search, int number, TermId node)
{
	const State *state = list_nth(search->states, number);
	bool arrived = number == search->final_state;
	TermId pair[2] = {number, node};
	ListCell *cell;

	if (!id_set_add(&search->visited, number, node))
		return false;
	if (state->steps != NIL)
		spool_add(search->next_level, pair);
	foreach (cell, state->skips)
	{
		check_stack_depth();
		arrived |= visit(search, lfirst_int(cell), node);
	}
	return arrived;
}

static bool
take_next_node(PathSearch *search)
{
	const TermId *pair = spool_advance(&search->level, &search->next_level);

	if (pair == NULL)
		return false;
	search->steps = ((State *) list_nth(search->states, (int) pair[0]))->steps;
	search->steps_taken = 0;
	search->node = pair[1];
	return true;
}

static void
seek(GraphScan *scan, Quad probe, QuadPosition position, TermId node,
	 TermId graph)
{
	probe.id[position] = node;
	probe.id[QUAD_GRAPH] = graph;
	graph_scan_seek(scan, &probe);
}

static bool
step_allows(const Step *step, const Quad *quad)
{
	for (int i = 0; i < step->excluded_count; i++)
		if (step->excluded[i] == quad->id[QUAD_PREDICATE])
			return false;
	return true;
}

TermId
path_search_next(PathSearch *search)
{
	TermId start = search->start;

	search->start = NO_TERM;
	if (start != NO_TERM && visit(search, START_STATE, start))
		return start;
	for (;;)
	{
		Step *step = search->step;

		if (search->quad_count > 0)
		{
			const Quad *quad = search->quads++;

			search->quad_count--;
			if (step_allows(step, quad) &&
				visit(search, step->target, quad->id[step->to]))
				return quad->id[step->to];
		}
		else if (step != NULL)
		{
			search->quad_count = graph_scan_next(step->scan, &search->quads);
			if (search->quad_count == 0)
				search->step = NULL;
		}
		else if (search->steps_taken < list_length(search->steps))
		{
			search->step = step =
				list_nth(search->steps, search->steps_taken++);
			seek(step->scan, step->constants, step->from, search->node,
				 search->graph);
		}
		else if (!take_next_node(search))
			return NO_TERM;
	}
}

/* Adds the terms at some positions of a scan's quads, unless seen before. */
static void
add_origins(PathSearch *search, GraphScan *scan, QuadMask positions,
			Spool *origins)
{
	const Quad *quads;
	int count;

	while ((count = graph_scan_next(scan, &quads)) > 0)
		for (int i = 0; i < count; i++)
			for (int position = 0; position < QUAD_WIDTH; position++)
				if ((positions & QUAD_BIT(position)) != 0 &&
					id_set_add(&search->visited, 0, quads[i].id[position]))
					spool_add(origins, &quads[i].id[position]);
}

/* The first layer of "visited" has the origins, and the second the states. */
static void
add_state_origins(PathSearch *search, int number, Spool *origins)
{
	const State *state = list_nth(search->states, number);
	ListCell *cell;

	check_stack_depth();
	if (!id_set_add(&search->visited, 1, number))
		return;
	foreach (cell, state->steps)
	{
		Step *step = lfirst(cell);

		seek(step->scan, step->constants, step->from, NO_TERM, search->graph);
		add_origins(search, step->scan, QUAD_BIT(step->from), origins);
	}
	foreach (cell, state->skips)
		add_state_origins(search, lfirst_int(cell), origins);
}

void
path_search_origins(PathSearch *search, TermId graph, Spool *origins)
{
	path_search_start(search, NO_TERM, graph);
	if (search->may_be_empty)
	{
		seek(search->any_triple, (Quad){{NO_TERM}}, QUAD_SUBJECT, NO_TERM,
			 graph);
		add_origins(search, search->any_triple,
					QUAD_BIT(QUAD_SUBJECT) | QUAD_BIT(QUAD_OBJECT), origins);
	}
	else
		add_state_origins(search, START_STATE, origins);
}

static bool
occurs_at(PathSearch *search, QuadPosition position, TermId node, TermId graph)
{
	const Quad *quads;

	seek(search->any_triple, (Quad){{NO_TERM}}, position, node, graph);
	return graph_scan_next(search->any_triple, &quads) > 0;
}

bool
path_search_has_node(PathSearch *search, TermId node, TermId graph)
{
	return occurs_at(search, QUAD_SUBJECT, node, graph) ||
		   occurs_at(search, QUAD_OBJECT, node, graph);
}

void
path_search_end(PathSearch *search)
{
	ListCell *state;
	ListCell *step;

	if (search == NULL)
		return;
	foreach (state, search->states)
		foreach (step, ((State *) lfirst(state))->steps)
			graph_scan_close(((Step *) lfirst(step))->scan);
	graph_scan_close(search->any_triple);
	spool_free(search->level);
	spool_free(search->next_level);
}
