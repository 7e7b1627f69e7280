/*
 * role_paths.c
 *	  Walks a role's automaton over the data.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/automaton.h"
#include "owl/reasoner/roles.h"
#include "owl/world/pairset.h"

typedef struct Step
{
	int to;
	const Column *pairs; /* NULL for STEP_EMPTY */
} Step;

/* A role's automaton, bound to columns. */
typedef struct Walk
{
	int state_count;
	List **steps; /* from each state */
	Column pairs; /* found so far */
} Walk;

typedef struct Walker
{
	World *world;
	Module *running;
	IdMap *edges;	/* Columns, by role */
	IdMap *by_role; /* Walks */
	List *walks;
	bool regular;
} Walker;

static const Column *
edges_of(Walker *walker, int role)
{
	Column *edges = idmap_get(walker->edges, role);

	if (edges == NULL)
	{
		edges = palloc(sizeof(Column));
		*edges = role_edges(walker->world, role, walker->running);
		idmap_put(walker->edges, role, edges);
	}
	return edges;
}

static Walk *
walk_of(Walker *walker, int role)
{
	Walk *walk = idmap_get(walker->by_role, role);
	const Automaton *automaton;
	ListCell *cell;

	if (walk != NULL)
		return walk;
	check_stack_depth();
	automaton = automaton_build(schema_get(walker->world), role);
	walk = palloc0(sizeof(Walk));
	walk->state_count = automaton->state_count;
	walk->steps = palloc0(walk->state_count * sizeof(List *));
	idmap_put(walker->by_role, role, walk);
	walker->regular &= automaton->regular;
	foreach (cell, automaton->transitions)
	{
		const Transition *transition = lfirst(cell);
		Step *step = palloc0(sizeof(Step));

		step->to = transition->to;
		if (transition->kind == STEP_EDGE)
			step->pairs = edges_of(walker, transition->role);
		else if (transition->kind == STEP_ENTAILED)
			step->pairs = &walk_of(walker, transition->role)->pairs;
		walk->steps[transition->from] =
			lappend(walk->steps[transition->from], step);
	}
	walker->walks = lappend(walker->walks, walk);
	return walk;
}

/* The individuals reached in each state, and those yet to be followed. */
typedef struct Search
{
	Bitmap **reached;
	PairBuffer pending; /* (state, individual) */
} Search;

static inline void
reach(Search *search, int state, TermId individual)
{
	if (search->reached[state] == NULL)
		search->reached[state] = bitmap_create();
	if (bitmap_add(search->reached[state], individual))
		pair_buffer_add(&search->pending, state, individual);
}

static void
take_step(Search *search, const Step *step, TermId individual)
{
	PairRange next;

	if (step->pairs == NULL)
	{
		reach(search, step->to, individual);
		return;
	}
	next = column_successors(step->pairs, individual);
	for (int64 i = 0; i < next.count; i++)
		reach(search, step->to, next.pairs[i].value);
}

static Bitmap *
walk_from(const Walk *walk, const TermId *sources, int64 count)
{
	Search search = {palloc0(walk->state_count * sizeof(Bitmap *))};
	Bitmap *targets = search.reached[FINAL_STATE] = bitmap_create();

	for (int64 i = 0; i < count; i++)
		reach(&search, START_STATE, sources[i]);
	while (search.pending.count > 0)
	{
		TermPair at = search.pending.pairs[--search.pending.count];
		ListCell *cell;

		foreach (cell, walk->steps[at.key])
			take_step(&search, lfirst(cell), at.value);
	}
	for (int state = 0; state < walk->state_count; state++)
	{
		if (state != FINAL_STATE && search.reached[state] != NULL)
			bitmap_free(search.reached[state]);
	}
	if (search.pending.pairs != NULL)
		pfree(search.pending.pairs);
	pfree(search.reached);
	return targets;
}

/* Every individual at which a path could start, and some more. */
static Bitmap *
possible_sources(const Walk *walk)
{
	Bitmap *sources = bitmap_create();

	for (int state = 0; state < walk->state_count; state++)
	{
		ListCell *cell;

		foreach (cell, walk->steps[state])
		{
			const Step *step = lfirst(cell);

			if (step->pairs != NULL)
				bitmap_add_all(sources, column_subjects(step->pairs));
		}
	}
	return sources;
}

/* Returns whether it found new pairs. */
static bool
list_pairs(Walk *walk)
{
	Column before = walk->pairs;
	PairBuffer pairs = {0};
	int64 count;
	TermId *sources = bitmap_to_array(possible_sources(walk), &count);

	for (int64 i = 0; i < count; i++)
	{
		Bitmap *reached = walk_from(walk, &sources[i], 1);
		int64 target_count;
		TermId *targets = bitmap_to_array(reached, &target_count);

		for (int64 j = 0; j < target_count; j++)
			pair_buffer_add(&pairs, sources[i], targets[j]);
		pfree(targets);
		bitmap_free(reached);
	}
	walk->pairs = pair_buffer_finish(&pairs);
	if (before.count > 0)
	{
		pfree(unconstify(TermPair *, before.by_subject));
		pfree(unconstify(TermPair *, before.by_object));
	}
	return walk->pairs.count > before.count;
}

/* Walks that step on entailed pairs are repeated until those are all known. */
static Walk *
prepare_walk(World *world, int role, Module *running, bool with_pairs)
{
	Walker walker = {world, running, idmap_create(), idmap_create(), NIL, true};
	Walk *walk = walk_of(&walker, role);
	bool changed = !walker.regular;

	if (walker.regular && with_pairs)
		list_pairs(walk);
	while (changed)
	{
		ListCell *cell;

		changed = false;
		foreach (cell, walker.walks)
			changed |= list_pairs(lfirst(cell));
	}
	return walk;
}

Column
role_pairs(World *world, int role, Module *running)
{
	return prepare_walk(world, role, running, true)->pairs;
}

Bitmap *
role_image(World *world, int role, Extent sources)
{
	const Walk *walk = prepare_walk(world, role, NULL, false);
	Bitmap *starts = possible_sources(walk);
	int64 count;
	TermId *ids;

	if (sources.complement)
		bitmap_remove_all(starts, sources.set);
	else
		bitmap_keep_only(starts, sources.set);
	bitmap_keep_below(starts, FIRST_LITERAL_ID);
	ids = bitmap_to_array(starts, &count);
	return walk_from(walk, ids, count);
}
