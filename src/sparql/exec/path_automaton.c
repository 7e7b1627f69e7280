/*
 * path_automaton.c
 *	  A property path as states, and moves along triples between them.
 */
#include "postgres.h"

#include "sparql/exec/path_automaton.h"

static int
add_state(PathAutomaton *automaton)
{
	automaton->states = lappend(automaton->states, palloc0(sizeof(PathState)));
	return list_length(automaton->states) - 1;
}

static void
add_skip(PathAutomaton *automaton, int from, int to)
{
	PathState *state = list_nth(automaton->states, from);

	state->skips = lappend_int(state->skips, to);
}

static void
add_step(PathAutomaton *automaton, const PropertyPath *path, bool backwards,
		 int from, int to)
{
	PathState *state = list_nth(automaton->states, from);
	PathStep *step = palloc0(sizeof(PathStep));
	ListCell *cell;

	step->target = to;
	step->from = backwards ? QUAD_OBJECT : QUAD_SUBJECT;
	step->to = backwards ? QUAD_SUBJECT : QUAD_OBJECT;
	if (path->kind == PATH_LINK)
		step->constants.id[QUAD_PREDICATE] =
			graph_term_id(automaton->reader, path->iri);
	step->excluded = row_create(list_length(path->excluded));
	foreach (cell, path->excluded)
		step->excluded[step->excluded_count++] =
			graph_term_id(automaton->reader, lfirst(cell));
	step->scan =
		graph_scan_open(automaton->reader, automaton->scope, &step->constants);
	state->steps = lappend(state->steps, step);
}

static void add_path(PathAutomaton *automaton, const PropertyPath *path,
					 bool backwards, int from, int to);

static void
add_sequence(PathAutomaton *automaton, List *parts, bool backwards, int from,
			 int to)
{
	int last = list_length(parts) - 1;

	for (int i = 0; i <= last; i++)
	{
		int next = i == last ? to : add_state(automaton);

		add_path(automaton, list_nth(parts, backwards ? last - i : i),
				 backwards, from, next);
		from = next;
	}
}

/* The loop has states of its own, so that no other route can enter it. */
static void
add_repetition(PathAutomaton *automaton, const PropertyPath *path,
			   bool backwards, int from, int to)
{
	int before = add_state(automaton);
	int after = path->kind == PATH_ZERO_OR_MORE ? before : add_state(automaton);

	add_skip(automaton, from, before);
	add_path(automaton, linitial(path->parts), backwards, before, after);
	if (after != before)
		add_skip(automaton, after, before);
	add_skip(automaton, after, to);
}

static void
add_path(PathAutomaton *automaton, const PropertyPath *path, bool backwards,
		 int from, int to)
{
	ListCell *cell;

	check_stack_depth();
	switch (path->kind)
	{
		case PATH_LINK:
		case PATH_NEGATED:
			add_step(automaton, path, backwards, from, to);
			break;
		case PATH_INVERSE:
			add_path(automaton, linitial(path->parts), !backwards, from, to);
			break;
		case PATH_SEQUENCE:
			add_sequence(automaton, path->parts, backwards, from, to);
			break;
		case PATH_ALTERNATIVE:
			foreach (cell, path->parts)
				add_path(automaton, lfirst(cell), backwards, from, to);
			break;
		case PATH_ZERO_OR_ONE:
			add_skip(automaton, from, to);
			add_path(automaton, linitial(path->parts), backwards, from, to);
			break;
		case PATH_ZERO_OR_MORE:
		case PATH_ONE_OR_MORE:
			add_repetition(automaton, path, backwards, from, to);
			break;
	}
}

/* An outermost loop needs no states of its own, and each one costs visits. */
static void
add_whole_path(PathAutomaton *automaton, const PropertyPath *path,
			   bool backwards)
{
	bool loops =
		path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ONE_OR_MORE;

	automaton->final_state = add_state(automaton);
	if (path->kind != PATH_ZERO_OR_MORE)
		automaton->final_state = add_state(automaton);
	if (path->kind == PATH_ONE_OR_MORE)
		add_skip(automaton, automaton->final_state, START_STATE);
	add_path(automaton, loops ? linitial(path->parts) : path, backwards,
			 START_STATE, automaton->final_state);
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

void
path_automaton_init(PathAutomaton *automaton, GraphReader *reader,
					const GraphScope *scope, const PropertyPath *path,
					bool backwards)
{
	*automaton = (PathAutomaton){reader, scope};
	add_whole_path(automaton, path, backwards);
}

void
path_automaton_end(PathAutomaton *automaton)
{
	ListCell *state;
	ListCell *step;

	foreach (state, automaton->states)
		foreach (step, ((PathState *) lfirst(state))->steps)
			graph_scan_close(((PathStep *) lfirst(step))->scan);
}
