/*
 * training_pairs.c
 *	  Pairs of resources, labelled by whether prefetching would have paid.
 *
 * A candidate was useful if the same window went on to touch it.  That window
 * is left out of what the candidates and their similarities are made from, or
 * the access similarity would give the answer away.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "graph/report.h"
#include "tuning/prefetch/candidates.h"
#include "tuning/prefetch/training_pairs.h"

#define SAMPLE_SIZE 1000

/* A verdict counts as this many pairs from the log. */
#define VERDICT_WEIGHT 10

/* Each example has a world of its own, so that memory stays bounded. */
static List *
add_example(List *examples, const World *world, TrainingPair pair)
{
	MemoryContext caller =
		MemoryContextSwitchTo(MemoryContextGetParent(world->context));

	examples =
		lappend(examples, memcpy(palloc(sizeof(pair)), &pair, sizeof(pair)));
	MemoryContextSwitchTo(caller);
	return examples;
}

/* How many places after that access its window touched the term; or 0. */
static int
distance_in_window(const Accesses *log, int index, TermId term)
{
	for (int i = Max(index - WINDOW_CAPACITY, 0);
		 i < Min(index + WINDOW_CAPACITY, log->count); i++)
	{
		if (log->items[i].window == log->items[index].window &&
			log->items[i].term == term)
			return i - index;
	}
	return 0;
}

static List *
add_access(List *examples, const Accesses *log, int index, double gain)
{
	const Access *access = &log->items[index];
	World *world = world_begin();
	Profile *wanted = profile_create(world, access->term, access->window);
	Candidates candidates = {0};

	if (profile_resource(wanted)->exists)
		candidates = candidates_for(wanted, false);
	for (int i = 0; i < candidates.count; i++)
	{
		int distance = distance_in_window(log, index, candidates.ids[i]);
		Profile *other =
			profile_create(world, candidates.ids[i], access->window);

		/* What the window had just touched would have been cached. */
		if (distance >= 0)
			other->resource =
				resource_read(world, other->id, MAX_CANDIDATE_STATEMENTS);
		if (other->resource != NULL)
			examples = add_example(examples, world,
								   (TrainingPair){similarity_of(wanted, other),
												  distance > 0,
												  distance > 0 ? gain : 1});
	}
	world_end(world);
	return examples;
}

List *
examples_from_log(List *examples, double gain, pg_prng_state *random)
{
	GraphReader *reader = graph_open();
	Accesses log = {0};
	CacheView view;

	if (graph_cache_view(reader, &view))
		log = access_log_all(&view);
	graph_close(reader);

	/* Nothing is known of what followed the last access of a window. */
	for (int i = 0; i < log.count; i++)
	{
		if (log.items[i].next != NO_TERM &&
			pg_prng_double(random) * log.count < SAMPLE_SIZE)
			examples = add_access(examples, &log, i, gain);
	}
	return examples;
}

List *
examples_add_verdict(List *examples, const Term *a, const Term *b, bool useful)
{
	World *world = world_begin();
	Profile *left =
		profile_create(world, graph_term_id(world->reader, a), NO_WINDOW);
	Profile *right =
		profile_create(world, graph_term_id(world->reader, b), NO_WINDOW);

	if (profile_resource(left)->exists && profile_resource(right)->exists)
		examples = add_example(
			examples, world,
			(TrainingPair){similarity_of(left, right), useful, VERDICT_WEIGHT});
	world_end(world);
	return examples;
}
