/*
 * local_classes.c
 *	  An individual's classes, from the triples that mention it.
 *
 * The reasoner finds that something is in a property's domain from the whole
 * property, and an entity built on that would not survive a write about any
 * other.  So we first follow the rules forwards from the individual's own types
 * and links.  Only if that meets a rule which looks further is the reasoner
 * asked.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/members.h"
#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"
#include "tuning/prefetch/resource.h"

/* With more links to it, probing for each role is quicker than reading them. */
#define FEW_LINKS 64

/* A role is reached if the individual has a successor in it. */
typedef struct Closure
{
	World *world;
	const Schema *schema;
	Column users; /* (vertex, rule that it can set off) */
	Bitmap *reached;
	IdBuffer pending;
	Bitmap *classes;
	bool needs_reasoner;
} Closure;

static void
add_user(PairBuffer *users, const Schema *schema, int number)
{
	const Rule *rule = &schema->rules[number];
	int count = rule->kind == RULE_SOME ? 1 : rule->operand_count;

	for (int i = 0; i < count && rule->kind != RULE_NEEDS; i++)
	{
		int operand = rule_operand(schema, rule, i);

		pair_buffer_add(users, operand, number);
		if (rule->kind == RULE_CHAIN)
			pair_buffer_add(users, role_inverse(schema, operand), number);
	}
}

static void
produce_users(World *world, const void *unused, Memo *result)
{
	const Schema *schema = schema_get_whole(world);
	List *heads = schema_named_classes(schema);
	Bitmap *seen = bitmap_create();
	PairBuffer pairs = {0};
	Column users;

	/* Only the rules that lead to a class, and not those that find faults. */
	for (int i = 0; i < list_length(heads); i++)
	{
		int head = list_nth_int(heads, i);

		CHECK_FOR_INTERRUPTS();
		if (!bitmap_add(seen, head) || head == DATA_VERTEX)
			continue;
		foreach_rule (rule, schema, head)
		{
			add_user(&pairs, schema, (int) (rule - schema->rules));
			for (int j = 0; j < rule->operand_count; j++)
				heads = lappend_int(heads, rule_operand(schema, rule, j));
		}
	}
	users = pair_buffer_finish(&pairs);
	column_pack(world, &users, result);
}

static void
reach(Closure *closure, int vertex)
{
	if (vertex != NO_VERTEX && bitmap_add(closure->reached, vertex))
		id_buffer_add(&closure->pending, vertex);
}

static void
reach_link(Closure *closure, TermId predicate, bool incoming)
{
	const Symbol *symbol = schema_symbol(closure->schema, predicate);

	if (predicate == world_word(closure->world, OWL_SAME_AS))
		closure->needs_reasoner = true;
	if (symbol->as_role != NO_VERTEX && !(symbol->flags & SYMBOL_ANNOTATION))
		reach(closure, incoming ? role_inverse(closure->schema, symbol->as_role)
								: symbol->as_role);
}

static void
reach_from_statements(Closure *closure, const Resource *individual)
{
	PairRange types = resource_values(closure->world, individual, RDF_TYPE);

	for (int64 i = 0; i < types.count; i++)
	{
		TermId type = types.pairs[i].value;

		closure->needs_reasoner |= term_id_kind(type) == TERM_BLANK;
		bitmap_add(closure->classes, type);
		reach(closure, schema_symbol(closure->schema, type)->as_class);
	}
	for (int64 i = 0; i < individual->statements.count; i++)
		reach_link(closure, individual->statements.pairs[i].key, false);
}

static void
probe_incoming(Closure *closure, TermId predicate, TermId individual)
{
	if (resource_has_link(closure->world, NO_TERM, predicate, individual))
		reach_link(closure, predicate, true);
}

static void
reach_from_incoming(Closure *closure, TermId individual)
{
	const Schema *schema = closure->schema;
	PairBuffer links =
		resource_links(closure->world, NO_TERM, NO_TERM, individual, FEW_LINKS);

	for (int64 i = 0; i < links.count; i++)
		reach_link(closure, links.pairs[i].key, true);
	if (links.count < FEW_LINKS)
		return;
	probe_incoming(closure, world_word(closure->world, OWL_SAME_AS),
				   individual);
	for (int i = 0; i < schema->vertex_count; i++)
	{
		if (schema->vertices[i].kind == VERTEX_ROLE)
			probe_incoming(closure, schema->vertices[i].term, individual);
	}
}

static bool
has_reached_operands(const Closure *closure, const Rule *rule)
{
	for (int i = 0; i < rule->operand_count; i++)
	{
		if (!bitmap_contains(closure->reached,
							 rule_operand(closure->schema, rule, i)))
			return false;
	}
	return true;
}

static void
apply_rule(Closure *closure, const Rule *rule)
{
	if (rule->kind == RULE_AND || rule->kind == RULE_SUBROLE)
	{
		if (has_reached_operands(closure, rule))
			reach(closure, rule->head);
	}
	else if (rule->kind == RULE_SOME &&
			 rule_operand(closure->schema, rule, 1) == THING_VERTEX)
		reach(closure, rule->head);
	else
		closure->needs_reasoner = true;
}

static void
follow_rules(Closure *closure)
{
	while (closure->pending.count > 0 && !closure->needs_reasoner)
	{
		TermId vertex = closure->pending.ids[--closure->pending.count];
		PairRange users = column_successors(&closure->users, vertex);

		CHECK_FOR_INTERRUPTS();
		if (closure->schema->vertices[vertex].kind == VERTEX_CLASS)
			bitmap_add(closure->classes,
					   closure->schema->vertices[vertex].term);
		for (int64 i = 0; i < users.count; i++)
			apply_rule(closure, &closure->schema->rules[users.pairs[i].value]);
	}
}

const Bitmap *
local_classes(World *world, const Resource *individual)
{
	Memo users = world_recall(world, ENTRY_NOTE, SLICE("rules by operand"),
							  produce_users, NULL);
	Closure closure = {.world = world,
					   .schema = schema_get(world),
					   .users = column_unpack(&users),
					   .reached = bitmap_create(),
					   .classes = bitmap_create()};

	/* Some rule names it, or holds of every individual. */
	closure.needs_reasoner =
		(schema_symbol(closure.schema, individual->id)->flags &
		 SYMBOL_INDIVIDUAL) ||
		column_successors(&closure.users, THING_VERTEX).count > 0 ||
		!bitmap_is_empty(deduced_properties(world));
	reach_from_statements(&closure, individual);
	reach_from_incoming(&closure, individual->id);
	follow_rules(&closure);
	return closure.needs_reasoner
			   ? individual_classes(world, individual->id)
			   : hierarchy_keep_classes(world, closure.classes);
}
