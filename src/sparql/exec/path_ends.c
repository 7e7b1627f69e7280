/*
 * path_ends.c
 *	  Tests whether a path leads from one given node to another.
 *
 * No estimate can tell from which end a search is short, so the two take turns.
 * Each goes on where it stopped for as long as its end stays the same: a
 * constant is searched from once.  If both ends keep changing, the cycles of
 * the path get a share of the work too, since they may answer all rows at once.
 */
#include "postgres.h"

#include "sparql/exec/path_cycles.h"
#include "sparql/exec/path_ends.h"
#include "sparql/exec/path_search.h"

/* The work of a first turn.  Each doubles it. */
#define FIRST_TURN 8

/* A search that later rows are likely to use gets so much longer turns. */
#define KEPT_FAVOUR 4

/* The cycles get this multiple of the work that has been thrown away. */
#define CYCLES_FAVOUR 64
#define LEAST_WASTE 2048

typedef struct End
{
	PathSearch *search; /* NULL until it has a turn */
	TermId node;		/* from which that has started */
	TermId graph;
	int64 work_before; /* that start */
} End;

struct PathEnds
{
	Run *run;
	const GraphScope *scope;
	const PropertyPath *path;
	End ends[2];  /* the subject's, and the object's */
	int64 wasted; /* by searches that were given up for another start */
	PathCycles *cycles;
};

PathEnds *
path_ends_create(Run *run, const GraphScope *scope, const PropertyPath *path)
{
	PathEnds *ends = palloc(sizeof(PathEnds));

	*ends = (PathEnds){run, scope, path};
	return ends;
}

static bool
is_kept(const End *end, TermId node, TermId graph)
{
	return end->node == node && end->graph == graph;
}

static Route
known_route(const End *end, TermId other)
{
	if (path_search_has_reached(end->search, other))
		return ROUTE_EXISTS;
	return path_search_is_over(end->search) ? ROUTE_NONE : ROUTE_UNKNOWN;
}

static void
start_at(PathEnds *ends, bool backwards, TermId node, TermId graph)
{
	End *end = &ends->ends[backwards];
	PathSearch *search = end->search;

	if (search == NULL)
		search = path_search_create(ends->run->reader, ends->scope, ends->path,
									backwards);
	ends->wasted += path_search_work(search) - end->work_before;
	*end = (End){search, node, graph, path_search_work(search)};
	path_search_start(search, node, graph);
}

static Route
take_turn(Run *run, const End *end, TermId other, int64 turn)
{
	int64 before = path_search_work(end->search);
	TermId node;

	do
		node = path_search_next_within(end->search, before + turn);
	while (node != NO_TERM && node != other);
	run->work += path_search_work(end->search) - before;
	return known_route(end, other);
}

static Route
route_by_cycles(PathEnds *ends, TermId subject, TermId object)
{
	if (!shortcut_is_taken(ends->wasted >= LEAST_WASTE) ||
		!ends->scope->merged || ends->path->kind == PATH_ZERO_OR_ONE)
		return ROUTE_UNKNOWN;
	if (ends->cycles == NULL)
		ends->cycles =
			path_cycles_create(ends->run->reader, ends->scope, ends->path);
	return path_cycles_route(ends->cycles, subject, object,
							 ends->wasted * CYCLES_FAVOUR);
}

bool
path_ends_meet(PathEnds *ends, TermId subject, TermId object, TermId graph)
{
	TermId nodes[2] = {subject, object};
	int64 turns[2] = {FIRST_TURN, FIRST_TURN};
	Route route = ROUTE_UNKNOWN;
	bool side = false;

	for (int i = 1; i >= 0 && route == ROUTE_UNKNOWN; i--)
	{
		if (!is_kept(&ends->ends[i], nodes[i], graph))
			continue;
		route = known_route(&ends->ends[i], nodes[!i]);
		turns[i] *= KEPT_FAVOUR;
		side = i;
	}
	if (route == ROUTE_UNKNOWN)
		route = route_by_cycles(ends, subject, object);
	for (; route == ROUTE_UNKNOWN; side = !side)
	{
		if (!is_kept(&ends->ends[side], nodes[side], graph))
			start_at(ends, side, nodes[side], graph);
		route =
			take_turn(ends->run, &ends->ends[side], nodes[!side], turns[side]);
		turns[side] *= 2;
	}
	return route == ROUTE_EXISTS;
}

void
path_ends_free(PathEnds *ends)
{
	if (ends == NULL)
		return;
	path_search_end(ends->ends[false].search);
	path_search_end(ends->ends[true].search);
	path_cycles_end(ends->cycles);
}
