/*
 * pairs.c
 *	  What the axioms entail about named properties.
 */
#include "postgres.h"

#include "owl/reasoner/automaton.h"
#include "owl/reasoner/deduce.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/pairs.h"
#include "owl/reasoner/roles.h"

static int
role_of(World *world, TermId property)
{
	return schema_symbol(schema_get(world), property)->as_role;
}

static bool
has_rules(const Schema *schema, int role)
{
	foreach_rule (rule, schema, role)
	{
		if (rule->kind != RULE_EXISTS && rule->kind != RULE_NEEDS &&
			rule->kind != RULE_NARROW)
			return true;
	}
	return false;
}

bool
property_is_plain(World *world, TermId property)
{
	int role = role_of(world, property);
	bool structure_watched = false;

	schema_watch(world, property, &structure_watched);
	return (role == NO_VERTEX || !has_rules(schema_get(world), role)) &&
		   equality_get(world)->count == 0 &&
		   deduced_pairs(world, property).count == 0;
}

bool
property_is_composite(World *world, TermId property)
{
	int role = role_of(world, property);

	return role != NO_VERTEX && !role_is_simple(schema_get(world), role);
}

Bitmap *
property_image(World *world, TermId property, bool inverse, Extent sources)
{
	return role_image(world, role_of(world, property) + inverse, sources);
}

static Column
pairs_under_all_names(World *world, TermId property)
{
	const Column *asserted = property == world_word(world, OWL_SAME_AS)
								 ? equality_get(world)
								 : world_column(world, property);
	bool structure_watched = false;
	PairBuffer pairs = {0};

	schema_watch(world, property, &structure_watched);
	pair_buffer_add_column(&pairs, asserted);
	equality_expand(equality_get(world), &pairs);
	return pair_buffer_finish(&pairs);
}

static void
produce_pairs(World *world, const void *argument, Memo *result)
{
	TermId property = *(const TermId *) argument;
	int role = role_of(world, property);
	Column pairs = role == NO_VERTEX ? pairs_under_all_names(world, property)
									 : role_pairs(world, role, NULL);

	column_pack(world, &pairs, result);
}

Column
property_pairs(World *world, TermId property)
{
	int role = role_of(world, property);
	Memo memo;

	if (property_is_plain(world, property))
		return *world_column(world, property);
	if (role != NO_VERTEX && !property_is_composite(world, property))
		return role_edges(world, role, NULL);
	memo = world_recall(world, ENTRY_COLUMN,
						world_key(world, "entailed pairs of ", property),
						produce_pairs, &property);
	return column_unpack(&memo);
}
