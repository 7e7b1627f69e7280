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

#include "owl/reasoner/module.h"

#define MAX_WITNESSES 2000000

typedef struct Witness
{
	Bitmap *seed;  /* numbers of ClassNodes */
	Bitmap *label; /* the same: all that it is a member of */
	List *offers;  /* RULE_SOME Inferences whose filler it is in */
	List *duties;
	List *faces;
} Witness;

/* What a witness means to those that have it as a successor by one role. */
typedef struct Face
{
	Witness *witness;
	int role;
	int offers_seen;
	List *gains; /* the ClassNodes that they are in because of it */

	/* The stored ones among them, and how many gains those have been given. */
	Bitmap *holders;
	Bitmap *newcomers;
	int given;
} Face;

/* An Inference that gives a witness a successor. */
typedef struct Duty
{
	const Inference *inference;
	Face *successor; /* for RULE_EXISTS, once served */
	int told;		 /* how many of the witness's own gains are in that seed */
	int taken;		 /* how many of the successor's it has taken */
} Duty;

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

static void
add_duty(Witness *witness, const Inference *inference)
{
	Duty *duty = palloc0(sizeof(Duty));

	duty->inference = inference;
	witness->duties = lappend(witness->duties, duty);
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
				add_duty(witness, user);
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

static Face *
face_of(Witness *witness, int role)
{
	Face *face;
	ListCell *cell;

	foreach (cell, witness->faces)
	{
		if (((Face *) lfirst(cell))->role == role)
			return lfirst(cell);
	}
	face = palloc0(sizeof(Face));
	face->witness = witness;
	face->role = role;
	witness->faces = lappend(witness->faces, face);
	return face;
}

/* Catches up with the witness's offers, and returns how many gains there are.
 */
static int
count_gains(Face *face)
{
	List *offers = face->witness->offers;

	for (; face->offers_seen < list_length(offers); face->offers_seen++)
	{
		const Inference *offer = list_nth(offers, face->offers_seen);

		if (bitmap_contains(offer->role->subroles, face->role))
			face->gains = lappend(face->gains, offer->head);
	}
	return list_length(face->gains);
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
add_holders(Module *module, Face *face, const Bitmap *members)
{
	if (face->holders == NULL)
	{
		face->holders = bitmap_create();
		face->newcomers = bitmap_create();
		module->held_faces = lappend(module->held_faces, face);
	}
	bitmap_add_all(face->newcomers, members);
}

static void
reward_holders(Module *module, Face *face)
{
	int count = count_gains(face);

	bitmap_remove_all(face->newcomers, face->holders);
	bitmap_add_all(face->holders, face->newcomers);
	for (int i = bitmap_is_empty(face->newcomers) ? face->given : 0; i < count;
		 i++)
		fixpoint_add(module, list_nth(face->gains, i),
					 i < face->given ? face->newcomers : face->holders);
	face->given = count;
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

		add_holders(module, face_of(witness_for(module, group->seed), role),
					group->members);
		bitmap_free(group->members);
	}
	list_free_deep(groups);
}

static bool
serve_exists(Module *module, Witness *witness, Duty *duty)
{
	int role = duty->inference->role->vertex;
	Face *own = face_of(witness, role_inverse(module->schema, role));
	bool changed = false;

	if (count_gains(own) > duty->told || duty->successor == NULL)
	{
		Bitmap *seed = filler_seed(module, duty->inference);
		ListCell *cell;

		foreach (cell, own->gains)
			bitmap_add(seed, ((ClassNode *) lfirst(cell))->number);
		*duty =
			(Duty){duty->inference, face_of(witness_for(module, seed), role),
				   list_length(own->gains), 0};
	}
	for (; duty->taken < count_gains(duty->successor); duty->taken++)
		changed |=
			label(witness, list_nth(duty->successor->gains, duty->taken));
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
		Duty *duty = list_nth(witness->duties, i);

		CHECK_FOR_INTERRUPTS();
		changed |= duty->inference->kind == RULE_EXISTS
					   ? serve_exists(module, witness, duty)
					   : serve_value(module, witness, duty->inference);
	}
	return changed;
}

/* Forwards makes successors; backwards brings up what they imply. */
static void
saturate(Module *module)
{
	bool changed = true;

	while (changed)
	{
		changed = false;
		for (int i = 0; i < list_length(module->witnesses); i++)
			changed |= serve_witness(module, list_nth(module->witnesses, i));
		for (int i = list_length(module->witnesses) - 1; changed && i >= 0; i--)
			serve_witness(module, list_nth(module->witnesses, i));
	}
}

void
witnesses_apply(Module *module)
{
	ListCell *cell;

	if (module->exists != NIL && module->witnesses_by_seed == NULL)
		module->witnesses_by_seed = idmap_create();
	foreach (cell, module->exists)
	{
		if (!bitmap_is_empty(inference_body(lfirst(cell))->members))
			serve_stored(module, lfirst(cell));
	}
	saturate(module);
	foreach (cell, module->held_faces)
		reward_holders(module, lfirst(cell));
}
