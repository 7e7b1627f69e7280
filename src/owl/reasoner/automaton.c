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
	List *open;	 /* roles that are being expanded */
	IdMap *ways; /* by state: the finished Expansions that lead into it */
} Builder;

/* A role's paths into a state, and the roles that are equivalent to it. */
typedef struct Expansion
{
	List *equivalents;
	int entry;
	int exit; /* that state, unless a chain starts with the role itself */
} Expansion;

static int add_role(Builder *builder, int role, int to);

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

static bool
has_role_at(const Builder *builder, const Expansion *role, const Rule *chain,
			int position)
{
	return list_member_int(role->equivalents,
						   rule_operand(builder->schema, chain, position));
}

/* A chain that starts or ends with the role itself becomes a loop. */
static void
add_chain(Builder *builder, const Expansion *role, const Rule *chain)
{
	bool starts = has_role_at(builder, role, chain, 0);
	bool ends = has_role_at(builder, role, chain, chain->operand_count - 1);
	int state = ends ? role->entry : role->exit;

	for (int i = chain->operand_count - 1 - ends; i >= starts; i--)
		state =
			add_role(builder, rule_operand(builder->schema, chain, i), state);
	add_transition(builder, STEP_EMPTY, NO_VERTEX,
				   starts ? role->exit : role->entry, state);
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
			add_transition(builder, STEP_EMPTY, NO_VERTEX, role->entry,
						   add_role(builder, sub, role->exit));
	}
}

static bool
starts_a_chain(const Builder *builder, const Expansion *role)
{
	ListCell *cell;

	foreach (cell, role->equivalents)
	{
		foreach_rule (rule, builder->schema, lfirst_int(cell))
		{
			if (rule->kind == RULE_CHAIN && has_role_at(builder, role, rule, 0))
				return true;
		}
	}
	return false;
}

static void
expand_role(Builder *builder, Expansion *expansion, int role)
{
	int outer = list_length(builder->open);
	int to = expansion->exit;
	ListCell *cell;

	if (starts_a_chain(builder, expansion))
	{
		expansion->exit = builder->automaton->state_count++;
		add_transition(builder, STEP_EMPTY, NO_VERTEX, expansion->exit, to);
	}
	add_transition(builder, STEP_EDGE, role, expansion->entry, expansion->exit);
	builder->open = list_concat(builder->open, expansion->equivalents);
	foreach (cell, expansion->equivalents)
		add_rules(builder, expansion, lfirst_int(cell));
	builder->open = list_truncate(builder->open, outer);
}

/* The state from which the role leads to "to", made once for all. */
static int
add_role(Builder *builder, int role, int to)
{
	Expansion *expansion;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach (cell, (List *) idmap_get(builder->ways, to))
	{
		if (list_member_int(((Expansion *) lfirst(cell))->equivalents, role))
			return ((Expansion *) lfirst(cell))->entry;
	}
	expansion = palloc(sizeof(Expansion));
	*expansion = (Expansion){equivalent_roles(builder->schema, role),
							 builder->automaton->state_count++, to};
	if (role_is_simple(builder->schema, role))
		add_transition(builder, STEP_EDGE, role, expansion->entry, to);
	else if (list_member_int(builder->open, role) ||
			 builder->automaton->state_count > MAX_STATES)
		add_transition(builder, STEP_ENTAILED, role, expansion->entry, to);
	else
		expand_role(builder, expansion, role);
	idmap_put(builder->ways, to,
			  lappend(idmap_get(builder->ways, to), expansion));
	return expansion->entry;
}

Automaton *
automaton_build(const Schema *schema, int role)
{
	Builder builder = {schema, palloc(sizeof(Automaton)), NIL, idmap_create()};

	*builder.automaton = (Automaton){FINAL_STATE + 1, NIL, true};
	if (role_is_simple(schema, role))
		add_transition(&builder, STEP_EDGE, role, START_STATE, FINAL_STATE);
	else
		add_transition(&builder, STEP_EMPTY, NO_VERTEX, START_STATE,
					   add_role(&builder, role, FINAL_STATE));
	return builder.automaton;
}
