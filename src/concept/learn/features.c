/*
 * features.c
 *	  The classes and values that individuals of the sample have.
 *
 * The classes' members and the properties' pairs are all that the learner
 * takes from the shared cache, or leaves in it.
 */
#include "postgres.h"

#include "concept/learn/sample.h"
#include "concept/retrieve/restriction.h"
#include "owl/reasoner/datarange.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/pairs.h"
#include "owl/schema/hierarchy.h"

/* Members of features and readings of scales, in all. */
#define MAX_STORED 16000000

/* More classes than this are derived in one pass, and not cached. */
#define MAX_CACHED_CLASSES 1000

/* A value is worth naming if one in so many pairs has it. */
#define COMMON_VALUE_RATIO 32

static bool
may_go_on(Sample *sample)
{
	return budget_check(sample->budget) && sample->stored < MAX_STORED;
}

static void
add_feature(Sample *sample, Concept *concept, int length, const Bitmap *holders)
{
	Bitmap *sampled = bitmap_and(holders, sample->everyone);
	int64 count;
	TermId *ids = bitmap_to_array(sampled, &count);

	if (count > 0)
	{
		Feature *feature = palloc(sizeof(Feature));

		*feature = (Feature){concept, length, (int) count,
							 palloc(count * sizeof(int))};
		for (int64 i = 0; i < count; i++)
			feature->members[i] = sample_number(sample, ids[i]);
		sample->features = lappend(sample->features, feature);
		sample->stored += count;
	}
	pfree(ids);
	bitmap_free(sampled);
}

static void
add_classes(Sample *sample)
{
	World *world = sample->world;
	int64 count;
	TermId *classes = bitmap_to_array(hierarchy_classes(world), &count);
	const Bitmap **members = NULL;

	if (count > MAX_CACHED_CLASSES && may_go_on(sample))
		members = class_members_of_each(world, classes, count);
	for (int64 i = 0; i < count && may_go_on(sample); i++)
		add_feature(
			sample,
			concept_leaf(CONCEPT_CLASS, graph_term(world->reader, classes[i])),
			1, members ? members[i] : class_members(world, classes[i]));
}

/* Adds the values of some individuals to "all", and those shared to "common".
 */
static void
count_values(Sample *sample, const Column *pairs, int first, int end,
			 Bitmap *all, Bitmap *common)
{
	PairBuffer holders = {0};

	for (int i = first; i < end; i++)
	{
		PairRange range = column_successors(pairs, sample->ids.ids[i]);

		CHECK_FOR_INTERRUPTS();
		for (int64 j = 0; j < range.count; j++)
			pair_buffer_add(&holders, range.pairs[j].value, range.pairs[j].key);
	}
	if (holders.count == 0)
		return;
	pair_buffer_sort(&holders);
	for (int64 i = 0, start = 0; i < holders.count; i++)
	{
		bitmap_add(all, holders.pairs[i].key);
		if (holders.pairs[start].key != holders.pairs[i].key)
			start = i;
		if (i > start && (i - start + 1) * COMMON_VALUE_RATIO >= holders.count)
			bitmap_add(common, holders.pairs[i].key);
	}
	pfree(holders.pairs);
}

/* Common among the positives, the negatives, or those at one depth. */
static Bitmap *
common_values(Sample *sample, const Column *pairs, int depths, Bitmap *all)
{
	Bitmap *common = bitmap_create();
	int first = sample->positive_count;

	count_values(sample, pairs, 0, first, all, common);
	for (int depth = 0; depth < depths; depth++)
	{
		count_values(sample, pairs, first, sample->size[depth], all, common);
		first = sample->size[depth];
	}
	return common;
}

/* A restriction that holds for whatever has one of the values. */
static void
add_holders(Sample *sample, Concept *restriction, const Column *pairs,
			Bitmap *values)
{
	Column reverse = column_inverse(pairs);
	Bitmap *holders = column_image(&reverse, values);

	add_feature(sample, restriction, 3 + restriction->inverse, holders);
	bitmap_free(holders);
	bitmap_free(values);
}

/* A literal stands for all among "literals" that have its value. */
static void
add_value(Sample *sample, const Role *role, TermId id, const Bitmap *literals)
{
	Concept *value =
		concept_leaf(CONCEPT_TERM, graph_term(sample->world->reader, id));
	Bitmap *spellings;

	if (value->term.kind != TERM_LITERAL)
		spellings = bitmap_of(id);
	else if ((spellings = enumerated_ids(
				  sample->world,
				  concept_make(CONCEPT_ONE_OF, list_make1(value)))) == NULL)
		spellings =
			range_select(sample->world,
						 range_prepare(sample->world, value, false), literals);
	add_holders(sample,
				concept_restriction(CONCEPT_VALUE, role->property,
									role->inverse, 0, value),
				&role->pairs, spellings);
}

static void
add_self(Sample *sample, const Role *role)
{
	IdBuffer loops = {0};
	Bitmap *holders;

	for (int64 i = 0; i < role->pairs.count; i++)
	{
		if (role->pairs.by_subject[i].key == role->pairs.by_subject[i].value)
			id_buffer_add(&loops, role->pairs.by_subject[i].key);
	}
	holders = id_buffer_finish(&loops);
	add_feature(
		sample,
		concept_restriction(CONCEPT_SELF, role->property, false, 0, NULL), 2,
		holders);
	bitmap_free(holders);
}

static void
add_role_features(Sample *sample, const Role *role)
{
	Bitmap *all = bitmap_create();
	int64 count;
	TermId *values = bitmap_to_array(
		common_values(sample, &role->pairs, role->reach, all), &count);

	bitmap_free(all);
	for (int64 i = 0; i < count && values[i] < FIRST_BLANK_ID; i++)
		add_value(sample, role, values[i], NULL);
	if (!role->inverse)
		add_self(sample, role);
}

static void
add_data_features(Sample *sample, TermId property)
{
	World *world = sample->world;
	Role role = {graph_term(world->reader, property), false,
				 property_pairs(world, property)};
	Concept *anything = concept_leaf(CONCEPT_DATATYPE, word_term(RDFS_LITERAL));
	Bitmap *all = bitmap_create();
	Bitmap *common = common_values(sample, &role.pairs, MAX_DEPTH + 1, all);
	Bitmap *resources = bitmap_copy(all);
	TermId *values;
	int64 count;

	bitmap_keep_below(resources, FIRST_LITERAL_ID);
	bitmap_remove_all(all, resources);
	bitmap_keep_only(common, all);

	/* Of two values, such as true and false, even a rare one tells much. */
	values = bitmap_to_array(bitmap_count(all) <= 2 ? all : common, &count);
	for (int64 i = 0; i < count && may_go_on(sample); i++)
		add_value(sample, &role, values[i], all);
	scales_find(sample, role.property, &role.pairs, all);
	add_holders(
		sample,
		concept_restriction(CONCEPT_SOME, role.property, false, 0, anything),
		&role.pairs, all);
}

void
features_find(Sample *sample)
{
	TermId *properties;
	int64 count;
	ListCell *cell;

	add_classes(sample);
	if (!may_go_on(sample))
		return;
	properties =
		bitmap_to_array(hierarchy_data_properties(sample->world), &count);
	for (int64 i = 0; i < count && may_go_on(sample); i++)
		add_data_features(sample, properties[i]);
	foreach (cell, sample->roles)
	{
		if (((Role *) lfirst(cell))->reach > 0 && may_go_on(sample))
			add_role_features(sample, lfirst(cell));
	}
}
