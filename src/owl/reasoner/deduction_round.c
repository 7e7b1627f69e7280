/*
 * deduction_round.c
 *	  One round of deduce.c: applies each of its rules to what is known so far.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/deduction_round.h"
#include "owl/reasoner/roles.h"

static List *
add_classes(const Schema *schema, const Rule *rule, List *goals)
{
	for (int i = 0; i < rule->operand_count; i++)
	{
		int vertex = rule_operand(schema, rule, i);

		if (schema->vertices[vertex].kind == VERTEX_ATOM)
			vertex = schema->vertices[vertex].role;
		if (schema->vertices[vertex].kind < VERTEX_ROLE)
			goals = lappend_int(goals, vertex);
	}
	return goals;
}

const Bitmap *
round_members(Round *round, int vertex)
{
	const Schema *schema = schema_get(round->world);
	List *goals = list_make1_int(vertex);

	/* Each of the few that need it may lead to most of the ontology. */
	for (int i = 0; round->module == NULL && i < schema->rule_count; i++)
	{
		const Rule *rule = &schema->rules[i];

		if (rule->head == DEDUCTION_VERTEX || rule->kind == RULE_NARROW)
			goals = add_classes(schema, rule, goals);
	}
	if (round->module == NULL)
		round->module = module_solve_whole(round->world, goals);
	list_free(goals);
	return module_members(round->module, vertex);
}

static bool
is_member(Round *round, int vertex, TermId id)
{
	return vertex == THING_VERTEX ||
		   bitmap_contains(round_members(round, vertex), id);
}

static TermId
identity(Round *round, TermId id)
{
	return differences_identity(round->differences, id);
}

static void
equate(Round *round, TermId a, TermId b)
{
	if (identity(round, a) != identity(round, b))
		round_add(round, DEDUCED_SAME, a, b);
}

static bool
has_several_individuals(Round *round, PairRange successors)
{
	for (int64 i = 1;
		 i < successors.count && successors.pairs[i].value < FIRST_LITERAL_ID;
		 i++)
	{
		if (identity(round, successors.pairs[i].value) !=
			identity(round, successors.pairs->value))
			return true;
	}
	return false;
}

/* Those known to differ stay apart: that contradiction is reported instead. */
static void
equate_successors(Round *round, PairRange successors, int filler)
{
	Bitmap *identities = bitmap_create();
	TermId *ids;
	int64 count;

	for (int64 i = 0; i < successors.count; i++)
	{
		TermId id = successors.pairs[i].value;

		if (id < FIRST_LITERAL_ID && is_member(round, filler, id))
			bitmap_add(identities, identity(round, id));
	}
	ids = bitmap_to_array(identities, &count);
	if (!differences_among(round->differences, ids, count, 2))
	{
		for (int64 i = 1; i < count; i++)
			equate(round, ids[0], ids[i]);
	}
	pfree(ids);
	bitmap_free(identities);
}

static void
apply_at_most(Round *round, const int *operands)
{
	const Schema *schema = schema_get(round->world);
	const Vertex *role = &schema->vertices[operands[1]];
	Column pairs;
	PairRange successors;

	if (role->kind == VERTEX_ROLE &&
		(schema_symbol(schema, role->term)->flags & SYMBOL_DATA_PROPERTY))
		return;
	pairs = role_all_pairs(round->world, operands[1], NULL);
	for (int64 i = 0; column_next_subject(&pairs, &i, &successors);)
	{
		if (has_several_individuals(round, successors) &&
			is_member(round, operands[0], successors.pairs->key))
			equate_successors(round, successors, operands[2]);
	}
}

static void
apply_narrowing(Round *round, int role, const int *operands)
{
	const Vertex *vertex = &schema_get(round->world)->vertices[role];
	bool inverse = vertex->kind == VERTEX_INVERSE;
	Column wide = role_all_pairs(round->world, operands[1], NULL);
	Column known = wide.count > 0 ? role_edges(round->world, role, NULL) : wide;

	for (int64 i = 0; i < wide.count; i++)
	{
		TermPair pair = wide.by_subject[i];

		CHECK_FOR_INTERRUPTS();
		if (!column_has(&known, pair.key, pair.value) &&
			is_member(round, operands[0], pair.key) &&
			is_member(round, operands[2], pair.value))
			round_add(round, vertex->term, inverse ? pair.value : pair.key,
					  inverse ? pair.key : pair.value);
	}
}

/* (individual, identity of a value).  Keys apply only to the named. */
static Column
key_values(Round *round, int class, int role)
{
	Column pairs = role_all_pairs(round->world, role, NULL);
	PairBuffer values = {0};

	for (int64 i = 0; i < pairs.count; i++)
	{
		TermPair pair = pairs.by_subject[i];

		if (pair.key < FIRST_BLANK_ID &&
			term_id_kind(pair.value) != TERM_BLANK &&
			is_member(round, class, pair.key))
			pair_buffer_add(&values, pair.key, identity(round, pair.value));
	}
	return pair_buffer_finish(&values);
}

/* Equates those in the group that share a value in each further column. */
static void
equate_by_values(Round *round, PairRange group, const Column *columns,
				 int count)
{
	PairBuffer pairs = {0};
	Column by_value;

	check_stack_depth();
	for (int64 i = 0; group.count > 1 && i < group.count; i++)
	{
		TermId individual = group.pairs[i].value;
		PairRange values = {0};

		if (count == 0)
			equate(round, group.pairs->value, individual);
		else
			values = column_successors(columns, individual);
		for (int64 j = 0; j < values.count; j++)
			pair_buffer_add(&pairs, values.pairs[j].value, individual);
	}
	pair_buffer_sort(&pairs);
	by_value = (Column){pairs.count, pairs.pairs};
	for (int64 i = 0; column_next_subject(&by_value, &i, &group);)
		equate_by_values(round, group, columns + 1, count - 1);
	if (pairs.pairs != NULL)
		pfree(pairs.pairs);
}

static void
apply_key(Round *round, const int *operands, int count)
{
	Column *columns = palloc(count * sizeof(Column));
	Column first;
	PairRange group;

	for (int i = 0; i < count; i++)
		columns[i] = key_values(round, operands[0], operands[i + 1]);
	first = column_inverse(columns);
	for (int64 i = 0; column_next_subject(&first, &i, &group);)
		equate_by_values(round, group, columns + 1, count - 1);
}

static void
apply_same(Round *round, int nominal)
{
	int64 count;
	TermId *ids = bitmap_to_array(round_members(round, nominal), &count);

	for (int64 i = 0; i < count; i++)
		equate(round, schema_get(round->world)->vertices[nominal].term, ids[i]);
}

/* The pairs of rdf:type's subproperties are types too. */
static void
apply_type_subproperties(Round *round)
{
	World *world = round->world;
	TermId type = world_word(world, RDF_TYPE);
	int role = schema_symbol(schema_get(world), type)->as_role;
	const Column *stated;
	ListCell *cell;

	if (role == NO_VERTEX)
		return;
	stated = world_column(world, type);
	foreach (cell, role_columns(world, role, true))
	{
		const Column *pairs = lfirst(cell);

		for (int64 i = 0; i < pairs->count; i++)
		{
			TermPair pair = pairs->by_subject[i];

			if (Max(pair.key, pair.value) < FIRST_LITERAL_ID &&
				!column_has(stated, pair.key, pair.value))
				round_add(round, DEDUCED_TYPE, pair.key, pair.value);
		}
	}
}

void
round_apply_rules(Round *round)
{
	const Schema *schema = schema_get(round->world);

	round->differences = differences_get(round->world);
	for (int i = 0; i < schema->rule_count; i++)
	{
		const Rule *rule = &schema->rules[i];
		const int *operands = &schema->operands[rule->first_operand];

		if (rule->kind == RULE_AT_MOST)
			apply_at_most(round, operands);
		else if (rule->kind == RULE_NARROW)
			apply_narrowing(round, rule->head, operands);
		else if (rule->kind == RULE_KEY)
			apply_key(round, operands, rule->operand_count - 1);
		else if (rule->kind == RULE_SAME)
			apply_same(round, operands[0]);
		else if (rule->kind == RULE_SWRL)
			round_apply_swrl(round, rule);
	}
	if (graph_options(round->world->reader)->infer_hierarchy)
		apply_type_subproperties(round);
}
