/*
 * equality.c
 *	  Individuals that owl:sameAs, stated or deduced, makes one.
 */
#include "postgres.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/equality.h"

/* The names of one individual, in ascending order. */
typedef struct Names
{
	TermId *ids;
	int64 count;
} Names;

const Column *
equality_get(World *world)
{
	const Column *stated = world_column(world, world_word(world, OWL_SAME_AS));
	const Column *all = deduced_column(world, DEDUCED_SAME);

	return all != NULL ? all : stated;
}

void
equality_close(const Column *same, Bitmap *set)
{
	Column reverse = column_inverse(same);
	Bitmap *fresh;

	if (same->count == 0)
		return;
	fresh = bitmap_copy(set);
	while (!bitmap_is_empty(fresh))
	{
		Bitmap *next = column_image(same, fresh);
		Bitmap *previous = column_image(&reverse, fresh);

		bitmap_free(fresh);
		fresh = next;
		bitmap_add_all(fresh, previous);
		bitmap_free(previous);
		bitmap_keep_below(fresh, FIRST_LITERAL_ID);
		bitmap_remove_all(fresh, set);
		bitmap_add_all(set, fresh);
	}
	bitmap_free(fresh);
}

IdMap *
equality_groups(const Column *same)
{
	IdMap *groups = idmap_create();

	for (int64 i = 0; i < same->count; i++)
	{
		Bitmap *set;
		Names *names;

		if (idmap_get(groups, same->by_subject[i].key) != NULL)
			continue;
		set = bitmap_create();
		bitmap_add(set, same->by_subject[i].key);
		equality_close(same, set);
		names = palloc(sizeof(Names));
		names->ids = bitmap_to_array(set, &names->count);
		bitmap_free(set);
		for (int64 j = 0; j < names->count; j++)
			idmap_put(groups, names->ids[j], names);
	}
	return groups;
}

static Names
names_of(IdMap *groups, TermId *id)
{
	Names *names = idmap_get(groups, *id);

	return names != NULL ? *names : (Names){id, 1};
}

TermId
equality_first_name(IdMap *groups, TermId id)
{
	return names_of(groups, &id).ids[0];
}

void
equality_expand(const Column *same, PairBuffer *pairs)
{
	IdMap *groups = equality_groups(same);
	int64 count;

	/* Pairs that differ only in their names are expanded once. */
	for (int64 i = 0; i < pairs->count; i++)
	{
		TermPair *pair = &pairs->pairs[i];

		pair->key = names_of(groups, &pair->key).ids[0];
		pair->value = names_of(groups, &pair->value).ids[0];
	}
	pair_buffer_sort(pairs);
	count = pairs->count;
	for (int64 i = 0; i < count; i++)
	{
		TermPair pair = pairs->pairs[i];
		Names keys = names_of(groups, &pair.key);
		Names values = names_of(groups, &pair.value);

		for (int64 j = 1; j < keys.count * values.count; j++)
			pair_buffer_add(pairs, keys.ids[j / values.count],
							values.ids[j % values.count]);
	}
}

Bitmap *
equality_aliases(const Column *same)
{
	IdMap *groups = equality_groups(same);
	IdBuffer aliases = {0};

	for (int64 i = 0; i < same->count; i++)
	{
		TermPair pair = same->by_subject[i];

		if (names_of(groups, &pair.key).ids[0] != pair.key)
			id_buffer_add(&aliases, pair.key);
		if (names_of(groups, &pair.value).ids[0] != pair.value)
			id_buffer_add(&aliases, pair.value);
	}
	return id_buffer_finish(&aliases);
}
