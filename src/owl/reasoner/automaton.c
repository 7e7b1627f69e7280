/*
 * automaton.c
 *	  The paths that imply a role, through transitivity and property chains.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/automaton.h"

/* Nested chains can double the size at each level; past this, they do not. */
#define MAX_STATES 1000

typedef struct Builder
{
	const Schema *schema;
	Automaton *automaton;
	List *open; /* roles that are being expanded */
} Builder;

/* A role's own two states, and the roles that are equivalent to it. */
typedef struct Expansion
{
	List *equivalents;
	int entry;
	int exit;
} Expansion;

static void add_role(Builder *builder, int role, int from, int to);

bool
role_is_simple(const Schema *schema, int role)
{
	List *subroles = schema_subroles(schema, role);
	bool simple = true;
	ListCell *cell;

	foreach (cell, subroles)
	{
		foreach_rule (rule, schema, lfirst_int(cell))
			simple &= rule->kind != RULE_CHAIN;
	}
	list_free(subroles);
	return simple;
}

static List *
equivalent_roles(const Schema *schema, int role)
{
	List *equivalents = NIL;
	ListCell *cell;

	foreach (cell, schema_subroles(schema, role))
	{
		int sub = lfirst_int(cell);

		if (schema->vertices[sub].component ==
				schema->vertices[role].component &&
			list_member_int(schema_subroles(schema, sub), role))
			equivalents = lappend_int(equivalents, sub);
	}
	return equivalents;
}

static void
add_transition(Builder *builder, StepKind kind, int role, int from, int to)
{
	Automaton *automaton = builder->automaton;
	Transition *transition = palloc(sizeof(Transition));

	*transition = (Transition){from, to, kind, role};
	automaton->transitions = lappend(automaton->transitions, transition);
	automaton->regular &= kind != STEP_ENTAILED;
}

/* A chain that starts or ends with the role itself becomes a loop. */
static void
add_chain(Builder *builder, const Expansion *role, const Rule *chain)
{
	const Schema *schema = builder->schema;
	int count = chain->operand_count;
	bool starts =
		list_member_int(role->equivalents, rule_operand(schema, chain, 0));
	bool ends = list_member_int(role->equivalents,
								rule_operand(schema, chain, count - 1));
	int state = starts ? role->exit : role->entry;

	for (int i = starts; i < count - ends; i++)
	{
		int next = builder->automaton->state_count++;

		add_role(builder, rule_operand(schema, chain, i), state, next);
		state = next;
	}
	add_transition(builder, STEP_EMPTY, NO_VERTEX, state,
				   ends ? role->entry : role->exit);
}

static void
add_rules(Builder *builder, const Expansion *role, int equivalent)
{
	const Schema *schema = builder->schema;

	foreach_rule (rule, schema, equivalent)
	{
		int sub = rule_operand(schema, rule, 0);

		if (rule->kind == RULE_CHAIN)
			add_chain(builder, role, rule);
		else if (rule->kind == RULE_SUBROLE &&
				 !list_member_int(role->equivalents, sub) &&
				 !role_is_simple(schema, sub))
			add_role(builder, sub, role->entry, role->exit);
	}
}

static void
expand_role(Builder *builder, int role, int from, int to)
{
	int outer = list_length(builder->open);
	Expansion expansion = {equivalent_roles(builder->schema, role)};
	ListCell *cell;

	expansion.entry = builder->automaton->state_count++;
	expansion.exit = builder->automaton->state_count++;
	add_transition(builder, STEP_EMPTY, NO_VERTEX, from, expansion.entry);
	add_transition(builder, STEP_EDGE, role, expansion.entry, expansion.exit);
	add_transition(builder, STEP_EMPTY, NO_VERTEX, expansion.exit, to);
	builder->open = list_concat(builder->open, expansion.equivalents);
	foreach (cell, expansion.equivalents)
		add_rules(builder, &expansion, lfirst_int(cell));
	builder->open = list_truncate(builder->open, outer);
}

static void
add_role(Builder *builder, int role, int from, int to)
{
	check_stack_depth();
	if (role_is_simple(builder->schema, role))
		add_transition(builder, STEP_EDGE, role, from, to);
	else if (list_member_int(builder->open, role) ||
			 builder->automaton->state_count > MAX_STATES)
		add_transition(builder, STEP_ENTAILED, role, from, to);
	else
		expand_role(builder, role, from, to);
}

Automaton *
automaton_build(const Schema *schema, int role)
{
	Builder builder = {schema, palloc(sizeof(Automaton))};

	*builder.automaton = (Automaton){FINAL_STATE + 1, NIL, true};
	add_role(&builder, role, START_STATE, FINAL_STATE);
	return builder.automaton;
}
