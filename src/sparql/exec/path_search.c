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

struct PathSearch
{
	PathAutomaton automaton;
	bool may_be_empty;
	GraphScan *any_triple;
	int64 work;

	TermId graph;
	bool is_over;
	TermId start;	  /* until it is visited */
	RowTable visited; /* an id set, with a layer for each state */
	Spool *level;	  /* pairs of a state and a node, to move on from */
	Spool *next_level;

	TermId node; /* being moved on from */
	List *steps; /* of its state */
	int steps_taken;
	PathStep *step; /* being read, or NULL */
	const Quad *quads;
	int quad_count;
};

PathSearch *
path_search_create(GraphReader *reader, const GraphScope *scope,
				   const PropertyPath *path, bool backwards)
{
	static const Quad anything = {{NO_TERM}};
	PathSearch *search = palloc0(sizeof(PathSearch));

	search->may_be_empty = path_empty_routes(path) != EMPTY_NOWHERE;
	search->any_triple = graph_scan_open(reader, scope, &anything);
	path_automaton_init(&search->automaton, reader, scope, path, backwards);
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
	search->is_over = false;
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
	const PathState *state = path_state(&search->automaton, number);
	bool arrived = number == search->automaton.final_state;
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

	search->is_over = pair == NULL;
	if (pair == NULL)
		return false;
	search->steps = path_state(&search->automaton, (int) pair[0])->steps;
	search->steps_taken = 0;
	search->node = pair[1];
	return true;
}

static void
seek_any_triple(PathSearch *search, QuadPosition position, TermId node,
				TermId graph)
{
	Quad probe = {.id[QUAD_GRAPH] = graph};

	probe.id[position] = node;
	graph_scan_seek(search->any_triple, &probe);
}

TermId
path_search_next_within(PathSearch *search, int64 limit)
{
	TermId start = search->start;

	search->start = NO_TERM;
	if (start != NO_TERM && visit(search, START_STATE, start))
		return start;
	for (;;)
	{
		PathStep *step = search->step;

		if (search->quad_count > 0)
		{
			const Quad *quad = search->quads++;

			search->quad_count--;
			if (path_step_allows(step, quad) &&
				visit(search, step->target, quad->id[step->to]))
				return quad->id[step->to];
		}
		else if (search->work >= limit)
			return NO_TERM;
		else if (step != NULL)
		{
			search->quad_count = graph_scan_next(step->scan, &search->quads);
			search->work += search->quad_count;
			if (search->quad_count == 0)
				search->step = NULL;
		}
		else if (search->steps_taken < list_length(search->steps))
		{
			search->step = step =
				list_nth(search->steps, search->steps_taken++);
			path_step_seek(step, search->node, search->graph);
			search->work++;
		}
		else if (!take_next_node(search))
			return NO_TERM;
	}
}

TermId
path_search_next(PathSearch *search)
{
	return path_search_next_within(search, PG_INT64_MAX);
}

int64
path_search_work(const PathSearch *search)
{
	return search->work;
}

bool
path_search_is_over(const PathSearch *search)
{
	return search->is_over;
}

bool
path_search_has_reached(const PathSearch *search, TermId node)
{
	return id_set_has(&search->visited, search->automaton.final_state, node);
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
					id_set_add(&search->visited, 0, quads[i].id[position]) &&
					origins != NULL)
					spool_add(origins, &quads[i].id[position]);
}

/* The first layer of "visited" has the origins, and the second the states. */
static void
add_state_origins(PathSearch *search, int number, Spool *origins)
{
	const PathState *state = path_state(&search->automaton, number);
	ListCell *cell;

	check_stack_depth();
	if (!id_set_add(&search->visited, 1, number))
		return;
	foreach (cell, state->steps)
	{
		PathStep *step = lfirst(cell);

		path_step_seek(step, NO_TERM, search->graph);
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
		seek_any_triple(search, QUAD_SUBJECT, NO_TERM, graph);
		add_origins(search, search->any_triple,
					QUAD_BIT(QUAD_SUBJECT) | QUAD_BIT(QUAD_OBJECT), origins);
	}
	else
		add_state_origins(search, START_STATE, origins);
}

bool
path_search_has_origin(const PathSearch *search, TermId node)
{
	return id_set_has(&search->visited, 0, node);
}

static bool
occurs_at(PathSearch *search, QuadPosition position, TermId node, TermId graph)
{
	const Quad *quads;

	seek_any_triple(search, position, node, graph);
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
	if (search == NULL)
		return;
	path_automaton_end(&search->automaton);
	graph_scan_close(search->any_triple);
	spool_free(search->level);
	spool_free(search->next_level);
}
