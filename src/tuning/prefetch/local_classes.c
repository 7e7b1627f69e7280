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

#include "concept/hierarchy.h"
#include "concept/reasoner/members.h"
#include "concept/reasoner/schema.h"
#include "tuning/prefetch/resource.h"

/* With more links to it, probing for each role is quicker than reading them. */
#define FEW_LINKS 64

/* A role is reached if the individual has a successor in it. */
typedef struct Derivation
{
	World *world;
	const Schema *schema;
	Column users; /* (vertex, rule that it can set off) */
	Bitmap *reached;
	IdBuffer pending;
	Bitmap *classes;
	bool needs_reasoner;
} Derivation;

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
	PairBuffer pairs = {0};
	Column users;

	for (int i = 0; i < schema->rule_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		add_user(&pairs, schema, i);
	}
	users = pair_buffer_finish(&pairs);
	column_pack(world, &users, result);
}

static void
reach(Derivation *derivation, int vertex)
{
	if (vertex != NO_VERTEX && bitmap_add(derivation->reached, vertex))
		id_buffer_add(&derivation->pending, vertex);
}

static void
reach_link(Derivation *derivation, TermId predicate, bool incoming)
{
	const Symbol *symbol = schema_symbol(derivation->schema, predicate);

	if (predicate == world_word(derivation->world, OWL_SAME_AS))
		derivation->needs_reasoner = true;
	if (symbol->as_role != NO_VERTEX && !(symbol->flags & SYMBOL_ANNOTATION))
		reach(derivation,
			  incoming ? role_inverse(derivation->schema, symbol->as_role)
					   : symbol->as_role);
}

static void
reach_from_statements(Derivation *derivation, const Resource *individual)
{
	PairRange types = resource_values(derivation->world, individual, RDF_TYPE);

	for (int64 i = 0; i < types.count; i++)
	{
		TermId type = types.pairs[i].value;

		derivation->needs_reasoner |= term_id_kind(type) == TERM_BLANK;
		bitmap_add(derivation->classes, type);
		reach(derivation, schema_symbol(derivation->schema, type)->as_class);
	}
	for (int64 i = 0; i < individual->statements.count; i++)
		reach_link(derivation, individual->statements.pairs[i].key, false);
}

static void
probe_incoming(Derivation *derivation, TermId predicate, TermId individual)
{
	if (resource_has_link(derivation->world, NO_TERM, predicate, individual))
		reach_link(derivation, predicate, true);
}

static void
reach_from_incoming(Derivation *derivation, TermId individual)
{
	const Schema *schema = derivation->schema;
	PairBuffer links = resource_links(derivation->world, NO_TERM, NO_TERM,
									  individual, FEW_LINKS);

	for (int64 i = 0; i < links.count; i++)
		reach_link(derivation, links.pairs[i].key, true);
	if (links.count < FEW_LINKS)
		return;
	probe_incoming(derivation, world_word(derivation->world, OWL_SAME_AS),
				   individual);
	for (int i = 0; i < schema->vertex_count; i++)
	{
		if (schema->vertices[i].kind == VERTEX_ROLE)
			probe_incoming(derivation, schema->vertices[i].term, individual);
	}
}

static bool
has_reached_operands(const Derivation *derivation, const Rule *rule)
{
	for (int i = 0; i < rule->operand_count; i++)
	{
		if (!bitmap_contains(derivation->reached,
							 rule_operand(derivation->schema, rule, i)))
			return false;
	}
	return true;
}

static void
apply_rule(Derivation *derivation, const Rule *rule)
{
	if (rule->kind == RULE_AND || rule->kind == RULE_SUBROLE)
	{
		if (has_reached_operands(derivation, rule))
			reach(derivation, rule->head);
	}
	else if (rule->kind == RULE_SOME &&
			 rule_operand(derivation->schema, rule, 1) == THING_VERTEX)
		reach(derivation, rule->head);
	else
		derivation->needs_reasoner = true;
}

static void
follow_rules(Derivation *derivation)
{
	while (derivation->pending.count > 0 && !derivation->needs_reasoner)
	{
		TermId vertex = derivation->pending.ids[--derivation->pending.count];
		PairRange users = column_successors(&derivation->users, vertex);

		CHECK_FOR_INTERRUPTS();
		if (derivation->schema->vertices[vertex].kind == VERTEX_CLASS)
			bitmap_add(derivation->classes,
					   derivation->schema->vertices[vertex].term);
		for (int64 i = 0; i < users.count; i++)
			apply_rule(derivation,
					   &derivation->schema->rules[users.pairs[i].value]);
	}
}

const Bitmap *
local_classes(World *world, const Resource *individual)
{
	Memo users = world_recall(world, ENTRY_NOTE, SLICE("rules by operand"),
							  produce_users, NULL);
	Derivation derivation = {.world = world,
							 .schema = schema_get(world),
							 .users = column_unpack(&users),
							 .reached = bitmap_create(),
							 .classes = bitmap_create()};

	/* Some rule names it, or holds of every individual. */
	derivation.needs_reasoner =
		(schema_symbol(derivation.schema, individual->id)->flags &
		 SYMBOL_INDIVIDUAL) ||
		column_successors(&derivation.users, THING_VERTEX).count > 0;
	reach_from_statements(&derivation, individual);
	reach_from_incoming(&derivation, individual->id);
	follow_rules(&derivation);
	return derivation.needs_reasoner
			   ? individual_classes(world, individual->id)
			   : hierarchy_keep_classes(world, derivation.classes);
}
