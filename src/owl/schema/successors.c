/*
 * successors.c
 *	  Rules for implied successors that are the same as others.
 *
 * The reasoner never merges an unnamed individual with another.  Instead, where
 * there can be only one successor, "r some C" implies "r only C", and whatever
 * successor there is, stored or not, is one by r.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/expression_rules.h"
#include "owl/schema/successors.h"

/* Of a RULE_AT_MOST. */
typedef struct Bound
{
	int body;
	int role;
	int filler;
} Bound;

void
successor_rules_for_value(Draft *draft, int body, int role, int filler)
{
	TermId value = draft_vertex_at(draft, filler)->term;
	bool is_data = draft_vertex_at(draft, filler)->kind == VERTEX_RANGE;
	Rule *rule = draft_rule(draft, RULE_VALUE, role,
							is_data ? list_make2_int(body, DATA_VERTEX)
									: list_make1_int(body));

	rule->term = value;
	rule->filler = filler;
	draft_rule(draft, RULE_NEEDS, WITNESS_VERTEX, list_make1_int(role));

	/* What an unnamed member of the body implies for the value counts too. */
	if (!is_data)
		draft_rule(draft, RULE_VALUE_OF, draft_inverse(draft, role),
				   list_make2_int(body, WITNESS_VERTEX))
			->term = value;
}

/* The rule's filler has the successors of "holders" that are in "among". */
static void
imply_only(Draft *draft, const Rule *exists, int holders, int among)
{
	int back = draft_inverse(draft, exists->head);

	if (among == THING_VERTEX)
		draft_rule(draft, RULE_SOME, exists->filler,
				   list_make2_int(back, holders));
	else
	{
		int successors = rule_some(draft, back, holders);

		draft_rule(draft, RULE_AND, exists->filler,
				   list_make2_int(successors, among));
	}
}

static void
share_filler(Draft *draft, const Bound *bound, const Rule *exists, int body)
{
	int holders = rule_both(draft, body, bound->body);

	if (bound->filler != THING_VERTEX)
		holders = rule_both(
			draft, holders,
			rule_some(draft, exists->head,
					  rule_both(draft, exists->filler, bound->filler)));
	imply_only(draft, exists, holders, bound->filler);
}

static void
share_role(Draft *draft, const Bound *bound, int role)
{
	int holders =
		rule_both(draft, bound->body, rule_some(draft, role, bound->filler));

	draft_rule(draft, RULE_NARROW, role,
			   list_make4_int(holders, bound->role, bound->filler,
							  draft_inverse(draft, bound->role)));
	draft_rule(draft, RULE_NEEDS, draft_inverse(draft, role),
			   list_make1_int(role));
}

/* Whether an earlier call has not seen the vertex. */
static bool
is_new(const Draft *draft, int vertex)
{
	return draft->base == NULL || vertex >= draft->base->vertex_count;
}

static void
bound_role(Draft *draft, const Schema *schema, const Bound *bound, int role)
{
	bool implied = false;

	foreach_rule (rule, schema, role)
	{
		int body = rule_operand(schema, rule, 0);

		CHECK_FOR_INTERRUPTS();
		if ((rule->kind != RULE_EXISTS && rule->kind != RULE_VALUE) ||
			!(is_new(draft, body) || is_new(draft, bound->body)))
			continue;
		implied = true;

		/* Stored individuals that must be the same are left to deduce.c. */
		if (schema->vertices[rule->filler].kind != VERTEX_NOMINAL)
			share_filler(draft, bound, rule, body);
	}
	if (implied && !list_member_int(schema_subroles(schema, role), bound->role))
		share_role(draft, bound, role);
}

/* The vertex, and those that it includes by single steps. */
static Bitmap *
stated_subclasses(const Schema *schema, int vertex)
{
	List *pending = list_make1_int(vertex);
	Bitmap *found = bitmap_create();

	bitmap_add(found, vertex);
	for (int i = 0; i < list_length(pending); i++)
	{
		int head = list_nth_int(pending, i);

		foreach_rule (rule, schema, head)
		{
			if (rule->kind == RULE_AND && rule->operand_count == 1 &&
				bitmap_add(found, rule_operand(schema, rule, 0)))
				pending = lappend_int(pending, rule_operand(schema, rule, 0));
		}
	}
	return found;
}

/* A successor in a class of one individual is that individual. */
static void
name_successors(Draft *draft, const Schema *schema, int nominal)
{
	Bitmap *fillers = stated_subclasses(schema, nominal);

	for (int i = 0; i < schema->rule_count; i++)
	{
		const Rule *rule = &schema->rules[i];
		int body = rule_operand(schema, rule, 0);

		CHECK_FOR_INTERRUPTS();
		if (rule->kind != RULE_EXISTS ||
			!bitmap_contains(fillers, rule->filler))
			continue;
		successor_rules_for_value(draft, body, rule->head, nominal);
		imply_only(draft, rule, body, nominal);
	}
	bitmap_free(fillers);
}

bool
successor_rules_add(Draft *draft, const Schema *schema)
{
	int length = draft->rules.len;

	foreach_rule (rule, schema, DEDUCTION_VERTEX)
	{
		const int *operands = &schema->operands[rule->first_operand];
		Bound bound;
		ListCell *cell;

		if (rule->kind == RULE_SAME && draft->base == NULL)
			name_successors(draft, schema, operands[0]);
		if (rule->kind != RULE_AT_MOST)
			continue;
		bound = (Bound){operands[0], operands[1], operands[2]};
		foreach (cell, schema_subroles(schema, bound.role))
			bound_role(draft, schema, &bound, lfirst_int(cell));
	}
	return draft->rules.len > length;
}
