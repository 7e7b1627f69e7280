/*
 * entity.c
 *	  Cached descriptions of resources, and the prefetching of similar ones.
 *
 * Prefetching has a reader of its own.  So nothing that it reads becomes a
 * dependency of the entity that was asked for, or of an application object.
 */
#include "postgres.h"

#include "graph/report.h"
#include "graph/speculation.h"
#include "owl/syntax/concept_names.h"
#include "owl/syntax/concept_parse.h"
#include "tuning/prefetch/candidates.h"
#include "tuning/prefetch/entity.h"
#include "tuning/prefetch/options.h"

typedef enum Outcome
{
	PASSED_OVER,
	PREFETCHED,
	REFUSED
} Outcome;

TermId
entity_parse(World *world, Slice text)
{
	WrittenName name = {NAME_BARE, text};
	Term class;

	if (memchr(text.data, ':', text.length) != NULL ||
		bitmap_is_empty(name_candidates(world, &name, NAME_OF_CLASS)))
		return individual_parse(world, text);
	class = name_resolve(world, NULL, &name, NAME_OF_CLASS);
	return graph_term_id(world->reader, &class);
}

/* Ends the recording.  That there is no such resource is an empty entry. */
static bool
store_entity(World *world, Slice key, const Resource *resource,
			 const struct varlena *description)
{
	return memo_store(world->reader, ENTRY_ENTITY, key, description,
					  description != NULL ? VARSIZE(description) : 0,
					  resource->statements.count);
}

/* Roughly, in probes.  A class's properties take several for each ancestor. */
static double
cost_of(Measure measure, bool of_classes)
{
	if (measure == MEASURE_PROPERTY)
		return of_classes ? 30 : 1;
	return measure == MEASURE_HIERARCHY ? 6 : 3;
}

/* Of those that are still open, the one that settles the most for its cost. */
static Measure
next_measure(const Model *model, const Similarity *worst,
			 const Similarity *best, bool of_classes)
{
	Measure chosen = MEASURE_ACCESS;
	double greatest = 0;

	for (Measure each = 0; each < MEASURE_COUNT; each++)
	{
		double worth = model->weights[each] *
					   (best->of[each] - worst->of[each]) /
					   cost_of(each, of_classes);

		if (worth > greatest)
		{
			chosen = each;
			greatest = worth;
		}
	}
	return chosen;
}

/* Measures only until the rest cannot change the verdict. */
static bool
is_similar(const Model *model, Profile *wanted, Profile *other, Similarity best)
{
	GraphReader *reader = wanted->world->reader;
	Similarity worst = {.of[MEASURE_ACCESS] = best.of[MEASURE_ACCESS]};

	for (int i = 1; i < MEASURE_COUNT && model_accepts(model, &best) &&
					!model_accepts(model, &worst);
		 i++)
	{
		Measure measure = next_measure(model, &worst, &best,
									   wanted->resource->is_class ||
										   other->resource->is_class);

		/* The candidate's entry must not depend on the other's triples. */
		struct Recording *suspended = memo_suspend(reader);

		profile_prepare(wanted, measure);
		memo_resume(reader, suspended);
		best.of[measure] = worst.of[measure] =
			similarity_measure(wanted, other, measure);
	}
	return model_accepts(model, &worst);
}

/* What is read to compare the candidate also serves to describe it. */
static Outcome
consider(const Model *model, Profile *wanted, TermId id, Describer describe)
{
	World *world = wanted->world;
	Slice key = world_key(world, "", id);
	Profile *other;
	Similarity best;

	if (memo_peek(world->reader, ENTRY_ENTITY, key, NULL))
		return PASSED_OVER;
	other = profile_create(world, id, NO_WINDOW);
	best = at_best(similarity_measure(wanted, other, MEASURE_ACCESS));
	if (!model_accepts(model, &best))
		return PASSED_OVER;

	memo_begin(world->reader);
	other->resource = resource_read(world, id, MAX_CANDIDATE_STATEMENTS);
	if (other->resource == NULL || !is_similar(model, wanted, other, best))
	{
		memo_abandon(world->reader);
		return PASSED_OVER;
	}
	return store_entity(world, key, other->resource,
						describe(world, other->resource))
			   ? PREFETCHED
			   : REFUSED;
}

static void
prefetch_candidates(const Model *model, Profile *wanted, Candidates candidates,
					Describer describe)
{
	int budget = setting_prefetch_budget;

	for (int i = 0; i < candidates.count && budget > 0; i++)
	{
		Outcome outcome = consider(model, wanted, candidates.ids[i], describe);

		if (outcome == REFUSED ||
			(outcome == PREFETCHED && !cache_can_speculate()))
			break;
		budget -= outcome == PREFETCHED;
	}
}

static void
prefetch_around(World *asker, Resource *resource, Describer describe)
{
	Model model;
	bool is_enabled = model_read(&model) || setting_prefetch == PREFETCH_ON;
	Similarity never_together = at_best(0);
	bool used_together = !model_accepts(&model, &never_together);
	Profile *wanted;

	if (!is_enabled || model.threshold >= 1)
		return;
	wanted = profile_create(asker, resource->id, NO_WINDOW);
	if ((used_together && wanted->accesses.count == 0) ||
		!cache_can_speculate())
		return;
	wanted->world = world_open(graph_open_speculative());
	MemoryContextSwitchTo(wanted->world->context);
	wanted->resource = resource;
	prefetch_candidates(&model, wanted, candidates_for(wanted, used_together),
						describe);
	world_end(wanted->world);
}

static void
note_access(World *world, TermId id)
{
	CacheView view;

	if (world->mode != CACHE_MODE_OFF && setting_access_window > 0 &&
		graph_cache_view(world->reader, &view))
		access_log_add(&view, id, setting_access_window);
}

static const struct varlena *
produce_entity(World *world, TermId id, Slice key, Describer describe)
{
	const struct varlena *description;
	Resource *resource;

	memo_begin(world->reader);
	resource = resource_read(world, id, ANY_NUMBER);
	description = resource->exists ? describe(world, resource) : NULL;
	store_entity(world, key, resource, description);
	if (resource->exists && setting_prefetch != PREFETCH_OFF &&
		world->mode == CACHE_MODE_ON)
		prefetch_around(world, resource, describe);
	return description;
}

const struct varlena *
entity_get(World *world, TermId id, Describer describe)
{
	Slice key = world_key(world, "", id);
	const struct varlena *description;
	Memo memo;

	if (memo_recall(world->reader, ENTRY_ENTITY, key, &memo))
		description = memo.size > 0 ? (const struct varlena *) memo.data : NULL;
	else
		description = produce_entity(world, id, key, describe);
	if (description != NULL)
		note_access(world, id);
	return description;
}
