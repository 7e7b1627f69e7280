/*
 * path_cycles.c
 *	  Finds which nodes a repeated path leads both to and back from.
 *
 * A vertex is a state and a node.  Their strongly connected components are
 * found depth first, by Pearce's form of Tarjan's algorithm, which keeps one
 * number for a vertex: its rank while it is open, and then its component.  The
 * search can be left and taken up again, and meets each vertex once.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/exec/path_cycles.h"
#include "sparql/rows/row_table.h"

/* Ids are dense, so a row of the table has the numbers of so many neighbours.
 */
#define PAGE_NODES 16
#define PAGE_KEY_WIDTH 2

#define UNSEEN 0

/* Components count down from here, so those that are closed later are less. */
#define FIRST_COMPONENT PG_UINT32_MAX

typedef struct Vertex
{
	uint32 state;
	TermId node;
} Vertex;

/* A vertex on the current route. */
typedef struct Visit
{
	Vertex vertex;
	uint32 rank;
	int edges;	   /* the length of that stack, before its own were added */
	bool has_exit; /* an edge to another component */
} Visit;

struct PathCycles
{
	PathAutomaton automaton;
	RowTable numbers;
	RowTable dead_ends;	   /* an id set of the components that have no exit */
	StringInfoData visits; /* a stack of Visit */
	StringInfoData edges;  /* of the Vertex that each has yet to follow */
	StringInfoData open; /* of Vertex: visited, and awaiting their component */
	uint32 last_rank;
	uint32 next_component;
	int64 work;
};

#define STACK_TOP(stack, type) ((type *) ((stack).data + (stack).len) - 1)

PathCycles *
path_cycles_create(GraphReader *reader, const GraphScope *scope,
				   const PropertyPath *path)
{
	PathCycles *cycles = palloc0(sizeof(PathCycles));

	path_automaton_init(&cycles->automaton, reader, scope, path, false);
	row_table_init(&cycles->numbers, PAGE_KEY_WIDTH,
				   PAGE_KEY_WIDTH + PAGE_NODES);
	id_set_init(&cycles->dead_ends);
	initStringInfo(&cycles->visits);
	initStringInfo(&cycles->edges);
	initStringInfo(&cycles->open);
	cycles->next_component = FIRST_COMPONENT;
	return cycles;
}

/* Valid until the next call. */
static uint32 *
number_of(PathCycles *cycles, Vertex vertex)
{
	TermId key[PAGE_KEY_WIDTH] = {vertex.state, vertex.node / PAGE_NODES};
	bool added;
	uint32 page = row_table_insert(&cycles->numbers, key, &added);

	return &row_table_row(&cycles->numbers,
						  page)[PAGE_KEY_WIDTH + vertex.node % PAGE_NODES];
}

static void
push_vertex(StringInfo stack, Vertex vertex)
{
	appendBinaryStringInfoNT(stack, (char *) &vertex, sizeof(vertex));
}

static void
add_step_edges(PathCycles *cycles, const PathStep *step, TermId node)
{
	const Quad *quads;
	int count;

	/* No literal is a subject, but a term with a local id may become one. */
	if (step->from == QUAD_SUBJECT && node >= FIRST_LITERAL_ID &&
		!term_id_is_local(node) && cycles->automaton.scope->derivation == NULL)
		return;
	path_step_seek(step, node, NO_TERM);
	while ((count = graph_scan_next(step->scan, &quads)) > 0)
		for (int i = 0; i < count; i++)
			if (path_step_allows(step, &quads[i]))
				push_vertex(&cycles->edges,
							(Vertex){step->target, quads[i].id[step->to]});
}

static void
enter(PathCycles *cycles, Vertex vertex)
{
	const PathState *state = path_state(&cycles->automaton, (int) vertex.state);
	Visit visit = {vertex, ++cycles->last_rank, cycles->edges.len};
	ListCell *cell;

	*number_of(cycles, vertex) = visit.rank;
	appendBinaryStringInfoNT(&cycles->visits, (char *) &visit, sizeof(visit));
	foreach (cell, state->steps)
		add_step_edges(cycles, lfirst(cell), vertex.node);
	foreach (cell, state->skips)
		push_vertex(&cycles->edges, (Vertex){lfirst_int(cell), vertex.node});
}

/* A vertex that leads to no earlier one closes all that were opened since. */
static void
leave(PathCycles *cycles, Visit visit)
{
	cycles->visits.len -= sizeof(Visit);
	push_vertex(&cycles->open, visit.vertex);
	if (*number_of(cycles, visit.vertex) < visit.rank)
	{
		STACK_TOP(cycles->visits, Visit)->has_exit |= visit.has_exit;
		return;
	}
	if (!visit.has_exit)
		id_set_add(&cycles->dead_ends, 0, cycles->next_component);
	for (; cycles->open.len > 0; cycles->open.len -= sizeof(Vertex))
	{
		uint32 *number = number_of(cycles, *STACK_TOP(cycles->open, Vertex));

		if (*number < visit.rank)
			break;
		*number = cycles->next_component;
	}
	cycles->next_component--;
}

/* An edge stays on its stack until its end has been visited. */
static void
advance(PathCycles *cycles)
{
	Visit visit = *STACK_TOP(cycles->visits, Visit);
	Vertex end;
	uint32 number;

	if (cycles->edges.len == visit.edges)
	{
		leave(cycles, visit);
		return;
	}
	end = *STACK_TOP(cycles->edges, Vertex);
	number = *number_of(cycles, end);
	if (number == UNSEEN)
	{
		enter(cycles, end);
		return;
	}
	cycles->edges.len -= sizeof(Vertex);
	if (number <= cycles->last_rank)
	{
		uint32 *own = number_of(cycles, visit.vertex);

		*own = Min(*own, number);
	}
	else
		STACK_TOP(cycles->visits, Visit)->has_exit = true;
}

/* The limit also keeps ranks below components, and the stacks below 1 GB. */
static bool
has_room(const PathCycles *cycles)
{
	return row_table_size(&cycles->numbers) + cycles->visits.len +
			   cycles->edges.len + cycles->open.len <
		   Min(row_hash_memory(), MaxAllocSize / 4);
}

/* UNSEEN if it cannot be had within the limits. */
static uint32
find_component(PathCycles *cycles, Vertex vertex, int64 limit)
{
	while (cycles->work < limit && has_room(cycles))
	{
		CHECK_FOR_INTERRUPTS();
		cycles->work++;
		if (cycles->visits.len > 0)
			advance(cycles);
		else if (*number_of(cycles, vertex) == UNSEEN)
			enter(cycles, vertex);
		else
			return *number_of(cycles, vertex);
	}
	return UNSEEN;
}

/*
 * Whatever the subject leads to was closed with it or before it.  The final
 * state leads back to the start, so a cycle lies within one component.
 */
Route
path_cycles_route(PathCycles *cycles, TermId subject, TermId object,
				  int64 limit)
{
	Vertex start = {START_STATE, subject};
	uint32 from;
	uint32 to;

	if (!has_room(cycles))
		return ROUTE_UNKNOWN;
	from = *number_of(cycles, start);
	if (from <= cycles->last_rank &&
		(from = find_component(cycles, start, limit)) == UNSEEN)
		return ROUTE_UNKNOWN;
	to = *number_of(cycles, (Vertex){cycles->automaton.final_state, object});
	if (to == from)
		return ROUTE_EXISTS;
	return to < from || subject == object ||
				   id_set_has(&cycles->dead_ends, 0, from)
			   ? ROUTE_NONE
			   : ROUTE_UNKNOWN;
}

void
path_cycles_end(PathCycles *cycles)
{
	if (cycles != NULL)
		path_automaton_end(&cycles->automaton);
}
