/*
 * stand_in.c
 *	  Brings stored individuals and witnesses together.
 *
 * A stored individual that has an implied successor is represented by the
 * witness of the nodes that it is in, as far as those bear on successors.  It
 * gains whatever that stand-in does.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/witness.h"

typedef struct Holder
{
	Witness *stand_in;
	int given; /* how many of its gains the individual has */
} Holder;

static void
mark_offers(const RoleNode *role, Bitmap *marked)
{
	ListCell *cell;

	if (!bitmap_add(marked, role->number))
		return;
	check_stack_depth();
	foreach (cell, role->inverse->users)
		inference_body(lfirst(cell))->is_told = true;
	foreach (cell, role->narrowings)
		mark_offers(((Inference *) lfirst(cell))->role, marked);
	foreach (cell, role->inverse->narrowings)
		mark_offers(((Inference *) lfirst(cell))->role->inverse, marked);
}

static void
mark_told_nodes(Module *module)
{
	Bitmap *marked = bitmap_create();
	ListCell *cell;

	foreach (cell, module->exists)
	{
		inference_body(lfirst(cell))->is_told = true;
		mark_offers(((Inference *) lfirst(cell))->role, marked);
	}
}

/* Adds (individual, node) for those members that are not in *told yet. */
static void
add_news(PairBuffer *news, const ClassNode *node, const Bitmap *audience,
		 Bitmap **told)
{
	Bitmap *members;
	TermId *ids;
	int64 count;

	if (!bitmap_intersects(node->members, audience))
		return;
	if (*told == NULL)
		*told = bitmap_create();
	members = bitmap_and(node->members, audience);
	bitmap_remove_all(members, *told);
	bitmap_add_all(*told, members);
	ids = bitmap_to_array(members, &count);
	for (int64 i = 0; i < count; i++)
		pair_buffer_add(news, ids[i], node->number);
	pfree(ids);
	bitmap_free(members);
}

static Column
gather_news(Module *module, const Bitmap *audience, bool for_nominals)
{
	PairBuffer news = {0};
	ListCell *cell;

	foreach (cell, bitmap_is_empty(audience) ? NIL : module->nodes)
	{
		ClassNode *node = lfirst(cell);

		if (for_nominals)
			add_news(&news, node, audience, &node->told_nominals);
		else if (node->is_told)
			add_news(&news, node, audience, &node->told_holders);
	}
	pair_buffer_sort(&news);
	return (Column){news.count, news.pairs};
}

static TermId
individual_of(const Module *module, const ClassNode *nominal)
{
	return module->schema->vertices[nominal->vertex].term;
}

void
stand_ins_tell_nominals(Module *module)
{
	Bitmap *individuals = bitmap_create();
	Column news;
	ListCell *cell;

	foreach (cell, module->nominals)
		bitmap_add(individuals, individual_of(module, lfirst(cell)));
	news = gather_news(module, individuals, true);
	foreach (cell, module->nominals)
	{
		PairRange nodes =
			column_successors(&news, individual_of(module, lfirst(cell)));

		for (int64 i = 0; i < nodes.count; i++)
			witnesses_learn(
				module, lfirst(cell),
				list_nth(module->nodes, (int) nodes.pairs[i].value));
	}
	bitmap_free(individuals);
}

static Holder *
holder_of(Module *module, TermId individual)
{
	Holder *holder = idmap_get(module->holders, individual);

	if (holder == NULL)
	{
		holder = palloc0(sizeof(Holder));
		idmap_put(module->holders, individual, holder);
	}
	return holder;
}

static void
tell_holders(Module *module, const Bitmap *holders)
{
	Column news = gather_news(module, holders, false);
	PairRange range;

	for (int64 at = 0; column_next_subject(&news, &at, &range);)
	{
		Holder *holder = holder_of(module, range.pairs->key);
		List *nodes = NIL;
		Witness *next;

		for (int64 i = 0; i < range.count; i++)
			nodes = lappend(
				nodes, list_nth(module->nodes, (int) range.pairs[i].value));
		next = witness_for(module, holder->stand_in, nodes);
		if (next != holder->stand_in)
			*holder = (Holder){next};
		list_free(nodes);
	}
}

static void
reward_holders(Module *module, const Bitmap *holders)
{
	IdBuffer *gained = palloc0(list_length(module->nodes) * sizeof(IdBuffer));
	int64 count;
	TermId *ids = bitmap_to_array(holders, &count);

	for (int64 i = 0; i < count; i++)
	{
		Holder *holder = idmap_get(module->holders, ids[i]);
		List *gains = holder->stand_in->gains;

		CHECK_FOR_INTERRUPTS();
		for (; holder->given < list_length(gains); holder->given++)
			id_buffer_add(
				&gained[((ClassNode *) list_nth(gains, holder->given))->number],
				ids[i]);
	}
	for (int i = 0; i < list_length(module->nodes); i++)
	{
		if (gained[i].count > 0)
			fixpoint_add_and_free(module, list_nth(module->nodes, i),
								  id_buffer_finish(&gained[i]));
	}
	pfree(gained);
	pfree(ids);
}

static Bitmap *
find_holders(const Module *module)
{
	Bitmap *holders = bitmap_create();
	ListCell *cell;

	foreach (cell, module->exists)
	{
		if (inference_body(lfirst(cell))->members != module->nobody)
			bitmap_add_all(holders, inference_body(lfirst(cell))->members);
	}
	return holders;
}

void
stand_ins_apply(Module *module)
{
	Bitmap *holders = find_holders(module);

	if (!bitmap_is_empty(holders))
	{
		if (module->holders == NULL)
		{
			module->holders = idmap_create();
			mark_told_nodes(module);
		}
		stand_ins_tell_nominals(module);
		tell_holders(module, holders);
		witnesses_saturate(module);
		reward_holders(module, holders);
	}
	bitmap_free(holders);
}
