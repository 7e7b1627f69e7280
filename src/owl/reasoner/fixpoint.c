/*
 * fixpoint.c
 *	  Derives the members of a module's nodes.
 *
 * A node passes on only its fresh members, and after the nodes that it depends
 * on, so each rule outside a cycle runs once.  Rules whose pairs are derived
 * themselves run in rounds, whenever the others have come to rest.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "owl/reasoner/datarange.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/module.h"
#include "owl/reasoner/roles.h"
#include "owl/schema/individuals.h"

static int
compare_ranks(const pairingheap_node *a, const pairingheap_node *b,
			  void *unused)
{
	return pairingheap_const_container(ClassNode, queued, b)->rank -
		   pairingheap_const_container(ClassNode, queued, a)->rank;
}

void
fixpoint_add(Module *module, ClassNode *node, const Bitmap *members)
{
	Bitmap *fresh = bitmap_minus(members, node->members);

	CHECK_FOR_INTERRUPTS();
	if (bitmap_is_empty(fresh))
	{
		bitmap_free(fresh);
		return;
	}
	equality_close(module->same, fresh);
	if (node->members == module->nobody)
		node->members = bitmap_create();
	bitmap_add_all(node->members, fresh);
	if (node->fresh == NULL)
	{
		node->fresh = fresh;
		pairingheap_add(module->queue, &node->queued);
		return;
	}
	bitmap_add_all(node->fresh, fresh);
	bitmap_free(fresh);
}

void
fixpoint_add_and_free(Module *module, ClassNode *node, Bitmap *members)
{
	fixpoint_add(module, node, members);
	bitmap_free(members);
}

void
fixpoint_add_one(Module *module, ClassNode *node, TermId member)
{
	if (!bitmap_contains(node->members, member))
		fixpoint_add_and_free(module, node, bitmap_of(member));
}

static List *
columns_of(Module *module, RoleNode *role)
{
	if (!role->loaded)
		role->columns = role_columns(module->world, role->vertex, false);
	role->loaded = true;
	return role->columns;
}

/* The inference's head gains those with a successor among "fillers". */
static void
follow_back(Module *module, const Inference *some, const Column *pairs,
			const Bitmap *fillers)
{
	Column reverse = column_inverse(pairs);
	Bitmap *subjects = inference_body(some) == module->thing
						   ? column_subjects(pairs)
						   : column_image(&reverse, fillers);

	bitmap_keep_below(subjects, FIRST_LITERAL_ID);
	fixpoint_add_and_free(module, some->head, subjects);
}

static void
apply_some(Module *module, const Inference *some, const Bitmap *fillers)
{
	ListCell *cell;

	/* Stored literals speak for themselves. */
	if (some->head->kind == VERTEX_RANGE)
		return;
	foreach (cell, columns_of(module, some->role))
		follow_back(module, some, lfirst(cell), fillers);
}

static void
apply_and(Module *module, const Inference *rule, const Bitmap *fresh)
{
	Bitmap *common;
	ListCell *cell;

	if (list_length(rule->body) == 1)
	{
		fixpoint_add(module, rule->head, fresh);
		return;
	}
	common = bitmap_copy(fresh);
	foreach (cell, rule->body)
		bitmap_keep_only(common, ((ClassNode *) lfirst(cell))->members);
	fixpoint_add_and_free(module, rule->head, common);
}

static void
settle(Module *module)
{
	while (!pairingheap_is_empty(module->queue))
	{
		ClassNode *node = pairingheap_container(
			ClassNode, queued, pairingheap_remove_first(module->queue));
		Bitmap *fresh = node->fresh;
		ListCell *cell;

		node->fresh = NULL;
		foreach (cell, node->users)
		{
			const Inference *user = lfirst(cell);

			if (user->kind == RULE_AND)
				apply_and(module, user, fresh);
			else if (user->kind == RULE_SOME && node != module->thing)
				apply_some(module, user, fresh);
		}
		bitmap_free(fresh);
	}
}

static void
start_thing(Module *module)
{
	bool needed = false;
	ListCell *cell;

	foreach (cell, module->thing->users)
	{
		const Inference *user = lfirst(cell);

		if (user->kind == RULE_SOME)
			apply_some(module, user, NULL);
		else
			needed = true;
	}
	if (needed)
		fixpoint_add(module, module->thing, individuals_get(module->world));
}

static Bitmap *
literals_in_range(Module *module, const Vertex *vertex)
{
	Bitmap *values = bitmap_create();
	ListCell *cell;

	foreach (cell, columns_of(module, module_role(module, vertex->role)))
	{
		Column reverse = column_inverse(lfirst(cell));

		bitmap_add_all(values, column_subjects(&reverse));
	}
	foreach (cell, module->valued_roles)
		bitmap_add_all(values, ((RoleNode *) lfirst(cell))->value_terms);
	return (vertex->kind == VERTEX_OUTSIDE ? range_select_outside
										   : range_select)(
		module->world, range_of_vertex(module->world, vertex), values);
}

static void
start_node(Module *module, ClassNode *node)
{
	World *world = module->world;
	const Vertex *vertex = &module->schema->vertices[node->vertex];

	if (node->is_cached)
	{
		world->nested_classes++;
		fixpoint_add(module, node, class_members(world, vertex->term));
		world->nested_classes--;
	}
	else if (vertex->kind == VERTEX_CLASS)
		fixpoint_add_and_free(module, node,
							  class_asserted(world, vertex->term));
	else if (vertex->kind == VERTEX_NOMINAL)
		fixpoint_add_one(module, node, vertex->term);
	else if (vertex->kind == VERTEX_LITERALS || vertex->kind == VERTEX_OUTSIDE)
		fixpoint_add_and_free(module, node, literals_in_range(module, vertex));
}

/* The inference's head gains those whose value for the role is a filler. */
static void
apply_values(Module *module, const RoleNode *role, const Inference *some)
{
	const ClassNode *filler = inference_body(some);
	Bitmap *fillers = bitmap_and(role->value_terms, filler == module->thing
														? role->value_terms
														: filler->members);
	int64 count;
	TermId *terms = bitmap_to_array(fillers, &count);

	for (int64 i = 0; i < count; i++)
	{
		ListCell *cell;

		foreach (cell, (List *) idmap_get(role->values, terms[i]))
			fixpoint_add(module, some->head,
						 ((ClassNode *) lfirst(cell))->members);
	}
	pfree(terms);
	bitmap_free(fillers);
}

static void
apply_value_of(Module *module, const Inference *value)
{
	const Bitmap *holders = inference_body(value)->members;
	ListCell *cell;

	if (bitmap_is_empty(holders))
		return;
	foreach (cell, value->role->users)
	{
		const Inference *some = lfirst(cell);
		const ClassNode *filler = inference_body(some);

		CHECK_FOR_INTERRUPTS();
		if (filler == module->thing ||
			bitmap_intersects(filler->members, holders))
			fixpoint_add_one(module, some->head, value->term);
	}
}

static void
apply_irregular(Module *module, const Inference *some)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache role pairs", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Column pairs = role_pairs(module->world, some->role->vertex, module);

	MemoryContextSwitchTo(caller);
	follow_back(module, some, &pairs, inference_body(some)->members);
	MemoryContextDelete(scratch);
}

/* Returns whether another round is needed. */
static bool
run_round(Module *module)
{
	ListCell *cell;

	foreach (cell, module->valued_roles)
	{
		const RoleNode *role = lfirst(cell);

		for (int i = 0; i < list_length(role->users); i++)
			apply_values(module, role, list_nth(role->users, i));
	}
	foreach (cell, module->values_of)
		apply_value_of(module, lfirst(cell));
	stand_ins_apply(module);
	if (!pairingheap_is_empty(module->queue))
		return true;
	foreach (cell, module->irregular)
	{
		const ClassNode *filler = inference_body(lfirst(cell));

		if (filler == module->thing || !bitmap_is_empty(filler->members))
			apply_irregular(module, lfirst(cell));
	}
	foreach (cell, module->pairwise)
		fixpoint_add_and_free(module, ((Inference *) lfirst(cell))->head,
							  pairwise_members(module, lfirst(cell)));
	return !pairingheap_is_empty(module->queue);
}

void
fixpoint_run(Module *module)
{
	ListCell *cell;

	module->same = equality_get(module->world);
	module->queue = pairingheap_allocate(compare_ranks, NULL);
	start_thing(module);
	foreach (cell, module->nodes)
	{
		ClassNode *node = lfirst(cell);

		if (node->vertex != NO_VERTEX)
			start_node(module, node);
	}
	do
		settle(module);
	while (run_round(module));
}
