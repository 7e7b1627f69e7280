/*
 * similarity.c
 *	  The four ways in which two resources can be alike.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "graph/report.h"
#include "tuning/prefetch/similarity.h"

Profile *
profile_create(World *world, TermId id, WindowId left_out)
{
	Profile *profile = palloc0(sizeof(Profile));
	Accesses all = {0};
	CacheView view;

	if (graph_cache_view(world->reader, &view))
		all = access_log_of_term(&view, id);
	*profile = (Profile){world, id, {0, all.items}};
	for (int i = 0; i < all.count; i++)
	{
		if (all.items[i].window != left_out)
			all.items[profile->accesses.count++] = all.items[i];
	}
	return profile;
}

Resource *
profile_resource(Profile *profile)
{
	if (profile->resource == NULL)
		profile->resource =
			resource_read(profile->world, profile->id, ANY_NUMBER);
	return profile->resource;
}

static double
hierarchy_similarity(Profile *a, Profile *b)
{
	const Bitmap *left = resource_classes(a->world, profile_resource(a));
	const Bitmap *right = resource_classes(b->world, profile_resource(b));

	return overlap_of(bitmap_count(left), bitmap_count(right),
					  bitmap_count_common(left, right));
}

static void
add_far_ends(IdBuffer *ids, World *world, TermId subject, Word predicate,
			 TermId object)
{
	PairBuffer links = resource_links(
		world, subject, world_word(world, predicate), object, ANY_NUMBER);

	for (int64 i = 0; i < links.count; i++)
		id_buffer_add(ids, links.pairs[i].value);
}

/* Those that have it or an ancestor as their domain, or that one restricts. */
static KeySet
properties_of_class(World *world, Resource *class)
{
	IdBuffer properties = {0};
	IdBuffer expressions = {0};
	int64 count;
	TermId *classes = bitmap_to_array(resource_classes(world, class), &count);
	KeySet keys;

	for (int64 i = 0; i < count; i++)
	{
		add_far_ends(&properties, world, NO_TERM, RDFS_DOMAIN, classes[i]);
		add_far_ends(&expressions, world, classes[i], RDFS_SUB_CLASS_OF,
					 NO_TERM);
		add_far_ends(&expressions, world, classes[i], OWL_EQUIVALENT_CLASS,
					 NO_TERM);
	}
	for (int64 i = 0; i < expressions.count; i++)
	{
		if (term_id_kind(expressions.ids[i]) == TERM_BLANK)
			add_far_ends(&properties, world, expressions.ids[i],
						 OWL_ON_PROPERTY, NO_TERM);
	}
	keys = keyset_begin(properties.count);
	for (int64 i = 0; i < properties.count; i++)
		keyset_add(&keys, properties.ids[i]);
	return keys;
}

/* Types and labels have measures of their own. */
static KeySet
values_of_individual(World *world, const Resource *individual)
{
	KeySet keys = keyset_begin(individual->statements.count);

	for (int64 i = 0; i < individual->statements.count; i++)
	{
		TermPair pair = individual->statements.pairs[i];

		if (pair.key != world_word(world, RDF_TYPE) &&
			pair.key != world_word(world, RDFS_LABEL) &&
			pair.key != world_word(world, SKOS_PREF_LABEL))
			keyset_add(&keys, (uint64) pair.key << 32 | pair.value);
	}
	return keys;
}

static const KeySet *
profile_properties(Profile *profile)
{
	Resource *resource = profile_resource(profile);

	if (profile->properties.keys == NULL)
	{
		profile->properties =
			resource->is_class ? properties_of_class(profile->world, resource)
							   : values_of_individual(profile->world, resource);
		keyset_finish(&profile->properties);
	}
	return &profile->properties;
}

void
profile_prepare(Profile *profile, Measure measure)
{
	Resource *resource = profile_resource(profile);

	if (measure == MEASURE_HIERARCHY)
		(void) resource_classes(profile->world, resource);
	else if (measure == MEASURE_PROPERTY)
		(void) profile_properties(profile);
}

static const Label *
profile_label(Profile *profile)
{
	if (profile->label == NULL)
		profile->label = label_of(profile->world, profile_resource(profile));
	return profile->label;
}

static KeySet
windows_of(const Profile *profile)
{
	KeySet windows = keyset_begin(profile->accesses.count);

	/* They ascend, and none is repeated. */
	for (int i = 0; i < profile->accesses.count; i++)
		keyset_add(&windows, profile->accesses.items[i].window);
	return windows;
}

static double
access_similarity(const Profile *a, const Profile *b)
{
	KeySet left = windows_of(a);
	KeySet right = windows_of(b);

	return keyset_overlap(&left, &right);
}

double
similarity_measure(Profile *a, Profile *b, Measure measure)
{
	CHECK_FOR_INTERRUPTS();
	if (a->id == b->id)
		return 1;
	switch (measure)
	{
		case MEASURE_HIERARCHY:
			return hierarchy_similarity(a, b);
		case MEASURE_PROPERTY:
			return keyset_overlap(profile_properties(a), profile_properties(b));
		case MEASURE_LABEL:
			return label_similarity(profile_label(a), profile_label(b));
		case MEASURE_ACCESS:
			return access_similarity(a, b);
	}
	pg_unreachable();
}

Similarity
similarity_of(Profile *a, Profile *b)
{
	Similarity similarity;

	for (int i = 0; i < MEASURE_COUNT; i++)
		similarity.of[i] = similarity_measure(a, b, (Measure) i);
	return similarity;
}
