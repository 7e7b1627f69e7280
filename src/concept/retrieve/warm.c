/*
 * warm.c
 *	  Fills the cache with the expressions that others are built from.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "concept/retrieve/evaluate.h"
#include "concept/retrieve/implied.h"
#include "owl/schema/hierarchy.h"
#include "owl/syntax/normal.h"

/* Room to leave for an entry's key and its dependencies. */
#define ENTRY_OVERHEAD 4096

typedef struct Warmer
{
	World *world;
	MemoryContext scratch;
	Size largest; /* of the sets so far */
	int64 cached;
} Warmer;

static List *
leaves(World *world, ConceptKind kind, const Bitmap *set)
{
	List *concepts = NIL;
	int64 count;
	TermId *ids = bitmap_to_array(set, &count);

	for (int64 i = 0; i < count; i++)
		concepts = lappend(
			concepts, concept_leaf(kind, graph_term(world->reader, ids[i])));
	return concepts;
}

/* Caches the class, its complement or a restriction.  False if out of room. */
static bool
warm_one(Warmer *warmer, ConceptKind kind, const Concept *property,
		 Concept *class)
{
	World *world = warmer->world;
	MemoryContext caller;
	Concept *concept = class;
	Size size = 0;
	int64 rows;

	if (!memo_has_room(world->reader, warmer->largest + ENTRY_OVERHEAD))
		return false;
	caller = MemoryContextSwitchTo(warmer->scratch);
	if (kind == CONCEPT_NOT)
		concept = concept_make(kind, list_make1(class));
	else if (kind == CONCEPT_SOME)
		concept = concept_restriction(kind, property->term, false, 0, class);
	concept = concept_normalize(concept);

	/* Each of those would be a run of the reasoner. */
	if (kind != CONCEPT_SOME || class->kind == CONCEPT_THING ||
		!implied_successors_matter(world, concept))
		size = bitmap_frozen_size(concept_evaluate(world, concept).set);
	warmer->largest = Max(warmer->largest, size);
	warmer->cached +=
		memo_peek(world->reader, ENTRY_CONCEPT, concept->key, &rows);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(warmer->scratch);
	return true;
}

static bool
warm_each(Warmer *warmer, ConceptKind kind, List *properties, List *classes)
{
	ListCell *property;
	ListCell *class;

	foreach (property, properties)
	{
		foreach (class, classes)
		{
			if (!warm_one(warmer, kind, lfirst(property), lfirst(class)))
				return false;
		}
	}
	return true;
}

int64
concept_warm(World *world)
{
	Warmer warmer = {world};
	List *none = list_make1(NULL);
	List *thing = list_make1(concept_make(CONCEPT_THING, NIL));
	List *classes;
	List *properties;

	if (world->mode != CACHE_MODE_ON)
		return 0;
	warmer.scratch = AllocSetContextCreate(world->context, "ontocache warming",
										   ALLOCSET_DEFAULT_SIZES);
	classes = leaves(world, CONCEPT_CLASS, hierarchy_classes(world));
	properties =
		leaves(world, CONCEPT_PROPERTY, hierarchy_object_properties(world));
	if (warm_each(&warmer, CONCEPT_CLASS, none, thing) &&
		warm_each(&warmer, CONCEPT_CLASS, none, classes) &&
		warm_each(&warmer, CONCEPT_SOME, properties, thing) &&
		warm_each(&warmer, CONCEPT_NOT, none, classes))
		warm_each(&warmer, CONCEPT_SOME, properties, classes);
	return warmer.cached;
}
