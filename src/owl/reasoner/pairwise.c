/*
 * pairwise.c
 *	  The rules that compare the pairs of stored individuals with each other.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/difference.h"
#include "owl/reasoner/roles.h"

static Differences *
differences_of(Module *module)
{
	if (module->differences == NULL)
		module->differences = differences_get(module->world);
	return module->differences;
}

static bool
has_enough(Module *module, const Inference *min, PairRange successors)
{
	IdBuffer identities = {0};
	Bitmap *distinct;
	TermId *ids;
	int64 count;
	bool enough;

	for (int64 i = 0; i < successors.count; i++)
	{
		TermId id = successors.pairs[i].value;

		if (module_node_has(module, inference_body(min), id))
			id_buffer_add(&identities,
						  differences_identity(differences_of(module), id));
	}
	distinct = id_buffer_finish(&identities);
	ids = bitmap_to_array(distinct, &count);
	enough = differences_among(differences_of(module), ids, count, min->number);
	bitmap_free(distinct);
	pfree(ids);
	return enough;
}

static bool
has_common(Module *module, PairRange successors, const Column *other)
{
	PairRange others = column_successors(other, successors.pairs->key);

	for (int64 i = 0; others.count > 0 && i < successors.count; i++)
	{
		TermPair pair = successors.pairs[i];

		if (column_has(other, pair.key, pair.value))
			return true;
		for (int64 j = 0; pair.value >= FIRST_LITERAL_ID && j < others.count;
			 j++)
		{
			Differences *differences = differences_of(module);

			CHECK_FOR_INTERRUPTS();
			if (differences_identity(differences, pair.value) ==
				differences_identity(differences, others.pairs[j].value))
				return true;
		}
	}
	return false;
}

Bitmap *
pairwise_members(Module *module, const Inference *inference)
{
	World *world = module->world;
	Column pairs = role_all_pairs(world, inference->role->vertex, module);
	Column other = {0};
	IdBuffer members = {0};
	PairRange successors;

	if (inference->kind == RULE_SELF)
		return column_loops(&pairs);
	if (inference->kind == RULE_OVERLAP && pairs.count > 0)
		other = role_all_pairs(world, inference->other->vertex, module);
	for (int64 i = 0; column_next_subject(&pairs, &i, &successors);)
	{
		TermId subject = successors.pairs->key;

		if (subject < FIRST_LITERAL_ID &&
			(inference->kind == RULE_OVERLAP
				 ? has_common(module, successors, &other)
				 : successors.count >= inference->number &&
					   has_enough(module, inference, successors)))
			id_buffer_add(&members, subject);
	}
	return id_buffer_finish(&members);
}
