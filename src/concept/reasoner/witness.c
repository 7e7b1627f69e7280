/*
 * witness.c
 *	  Reasons about the unnamed individuals that "some" says exist.
 *
 * All that is known of such a successor follows from its seed: the filler, and
 * what its predecessor's "only" restrictions and the role's range add.  So one
 * witness stands for all successors with one seed, and there are finitely many
 * however long the chains of them.  A witness never learns from a predecessor;
 * a predecessor that has more to tell gets the witness of a larger seed.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "concept/reasoner/module.h"

#define MAX_WITNESSES 2000000

typedef struct Witness
{
	Bitmap *seed;  /* numbers of ClassNodes */
	Bitmap *label; /* the same: all that it is a member of */
	List *offers;  /* RULE_SOME Inferences whose filler it is in */
	List *duties;  /* Inferences that give it a successor */
} Witness;

/* Stored individuals whose successors have one seed. */
typedef struct Group
{
	Bitmap *members;
	Bitmap *seed;
} Group;

static bool
satisfies(const Witness *witness, const Inference *rule)
{
	ListCell *cell;

	foreach (cell, rule->body)
	{
		if (!bitmap_contains(witness->label,
							 ((ClassNode *) lfirst(cell))->number))
			return false;
	}
	return true;
}

/* Returns whether that is news. */
static bool
label(Witness *witness, ClassNode *class)
{
	List *pending;

	if (!bitmap_add(witness->label, class->number))
		return false;
	pending = list_make1(class);
	while (pending != NIL)
	{
		const ClassNode *node = llast(pending);
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		pending = list_delete_last(pending);
		foreach (cell, node->users)
		{
			Inference *user = lfirst(cell);

			if (user->kind == RULE_SOME)
				witness->offers = lappend(witness->offers, user);
			else if (user->kind != RULE_AND)
				witness->duties = lappend(witness->duties, user);
			else if (satisfies(witness, user) &&
					 bitmap_add(witness->label, user->head->number))
				pending = lappend(pending, user->head);
		}
	}
	return true;
}

static Witness *
make_witness(Module *module, const Bitmap *seed, const TermId *numbers,
			 int64 count)
{
	Witness *witness = palloc0(sizeof(Witness));

	if (list_length(module->witnesses) == MAX_WITNESSES)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg(
				 "the ontology implies too many kinds of unnamed individual"),
			 errdetail("The limit is %d.", MAX_WITNESSES)));
	witness->seed = bitmap_copy(seed);
	witness->label = bitmap_create();
	label(witness, module->thing);
	for (int64 i = 0; i < count; i++)
		label(witness, list_nth(module->nodes, (int) numbers[i]));
	module->witnesses = lappend(module->witnesses, witness);
	return witness;
}

/* Frees the seed. */
static Witness *
witness_for(Module *module, Bitmap *seed)
{
	int64 count;
	TermId *numbers = bitmap_to_array(seed, &count);
	uint32 hash =
		hash_bytes((const uint8 *) numbers, (int) (count * sizeof(TermId)));
	Witness *witness;

	while ((witness = idmap_get(module->witnesses_by_seed, hash)) != NULL &&
		   !bitmap_equal(witness->seed, seed))
		hash++;
	if (witness == NULL)
	{
		witness = make_witness(module, seed, numbers, count);
		idmap_put(module->witnesses_by_seed, hash, witness);
	}
	pfree(numbers);
	bitmap_free(seed);
	return witness;
}

/* A filler outside the module bears on nothing in it. */
static Bitmap *
filler_seed(Module *module, const Inference *exists)
{
	const ClassNode *filler = idmap_get(module->classes, exists->filler);
	Bitmap *seed = bitmap_create();

	if (filler != NULL)
		bitmap_add(seed, filler->number);
	return seed;
}

static bool
reaches(const Inference *offer, int role)
{
	return bitmap_contains(offer->role->subroles, role);
}

/* Splits the groups in which only some pass the offer on to a successor. */
static List *
refine(Module *module, List *groups, const Inference *offer)
{
	const ClassNode *filler = inference_body(offer);

	for (int i = list_length(groups) - 1; i >= 0; i--)
	{
		Group *group = list_nth(groups, i);

		CHECK_FOR_INTERRUPTS();
		if (filler != module->thing)
		{
			int64 common = bitmap_count_common(group->members, filler->members);

			if (common == 0)
				continue;
			if (common < bitmap_count(group->members))
			{
				Group *rest = palloc(sizeof(Group));

				rest->members = bitmap_minus(group->members, filler->members);
				rest->seed = bitmap_copy(group->seed);
				bitmap_keep_only(group->members, filler->members);
				groups = lappend(groups, rest);
			}
		}
		bitmap_add(group->seed, offer->head->number);
	}
	return groups;
}

static void
serve_stored(Module *module, const Inference *exists)
{
	int role = exists->role->vertex;
	RoleNode *back = module_role(module, role_inverse(module->schema, role));
	Group *all = palloc(sizeof(Group));
	List *groups = list_make1(all);
	ListCell *cell;

	all->members = bitmap_copy(inference_body(exists)->members);
	all->seed = filler_seed(module, exists);
	foreach (cell, back->users)
		groups = refine(module, groups, lfirst(cell));
	foreach (cell, groups)
	{
		Group *group = lfirst(cell);
		const Witness *successor = witness_for(module, group->seed);
		ListCell *offer;

		foreach (offer, successor->offers)
		{
			if (reaches(lfirst(offer), role))
				fixpoint_add(module, ((Inference *) lfirst(offer))->head,
							 group->members);
		}
		bitmap_free(group->members);
	}
	list_free_deep(groups);
}

static bool
serve_exists(Module *module, Witness *witness, const Inference *exists)
{
	int role = exists->role->vertex;
	Bitmap *seed = filler_seed(module, exists);
	const Witness *successor;
	bool changed = false;

	for (int i = 0; i < list_length(witness->offers); i++)
	{
		const Inference *offer = list_nth(witness->offers, i);

		if (reaches(offer, role_inverse(module->schema, role)))
			bitmap_add(seed, offer->head->number);
	}
	successor = witness_for(module, seed);
	for (int i = 0; i < list_length(successor->offers); i++)
	{
		const Inference *offer = list_nth(successor->offers, i);

		if (reaches(offer, role))
			changed |= label(witness, offer->head);
	}
	return changed;
}

static bool
serve_value(Module *module, Witness *witness, const Inference *value)
{
	bool changed = false;
	ListCell *cell;

	foreach (cell, value->role->users)
	{
		const Inference *some = lfirst(cell);
		const ClassNode *filler = inference_body(some);

		if (value->kind == RULE_VALUE_OF)
		{
			if (bitmap_contains(witness->label, filler->number))
				fixpoint_add_one(module, some->head, value->term);
		}
		else if (module_node_has(module, filler, value->term))
			changed |= label(witness, some->head);
	}
	return changed;
}

static bool
serve_witness(Module *module, Witness *witness)
{
	bool changed = false;

	for (int i = 0; i < list_length(witness->duties); i++)
	{
		const Inference *duty = list_nth(witness->duties, i);

		CHECK_FOR_INTERRUPTS();
		changed |= duty->kind == RULE_EXISTS
					   ? serve_exists(module, witness, duty)
					   : serve_value(module, witness, duty);
	}
	return changed;
}

bool
witnesses_advance(Module *module)
{
	bool changed = false;
	ListCell *cell;

	if (module->exists != NIL && module->witnesses_by_seed == NULL)
		module->witnesses_by_seed = idmap_create();
	foreach (cell, module->exists)
	{
		if (!bitmap_is_empty(inference_body(lfirst(cell))->members))
			serve_stored(module, lfirst(cell));
	}

	/* Forwards makes successors; backwards brings up what they imply. */
	for (int i = 0; i < list_length(module->witnesses); i++)
		changed |= serve_witness(module, list_nth(module->witnesses, i));
	for (int i = list_length(module->witnesses) - 1; changed && i >= 0; i--)
		serve_witness(module, list_nth(module->witnesses, i));
	return changed;
}
