/*
 * edges.c
 *	  The pairs of a role that need no chain: its subroles', and its values'.
 */
#include "postgres.h"

#include "owl/reasoner/automaton.h"
#include "owl/reasoner/deduce.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/roles.h"

typedef struct Sources
{
	List *columns;
	List *values; /* Rules */
	const Column *same;
	Module *module; /* has the members of the rules' bodies */
} Sources;

static bool
is_annotation(const Schema *schema, int role)
{
	const Symbol *symbol = schema_symbol(schema, schema->vertices[role].term);

	return (symbol->flags & SYMBOL_ANNOTATION) != 0;
}

static List *
add_column(List *columns, const Vertex *role, Column pairs)
{
	Column *column;

	if (pairs.count == 0)
		return columns;
	column = palloc(sizeof(Column));
	*column = role->kind == VERTEX_INVERSE ? column_inverse(&pairs) : pairs;
	return lappend(columns, column);
}

List *
role_columns(World *world, int role, bool annotations)
{
	const Schema *schema = schema_get(world);
	List *columns = NIL;
	ListCell *cell;

	foreach (cell, schema_subroles(schema, role))
	{
		const Vertex *sub = &schema->vertices[lfirst_int(cell)];

		if (!annotations && is_annotation(schema, lfirst_int(cell)))
			continue;
		if (sub->term < FIRST_BLANK_ID || term_id_is_local(sub->term))
			columns = add_column(columns, sub, *world_column(world, sub->term));
		columns = add_column(columns, sub, deduced_pairs(world, sub->term));
	}
	return columns;
}

static Sources
find_sources(World *world, int role, Module *running)
{
	const Schema *schema = schema_get(world);
	Sources sources = {role_columns(world, role, is_annotation(schema, role)),
					   NIL, equality_get(world), running};
	bool structure_watched = false;
	ListCell *cell;

	foreach (cell, schema_subroles(schema, role))
	{
		schema_watch(world, schema->vertices[lfirst_int(cell)].term,
					 &structure_watched);
		foreach_rule (rule, schema, lfirst_int(cell))
		{
			if (rule->kind == RULE_VALUE || rule->kind == RULE_VALUE_OF ||
				rule->kind == RULE_LOOP)
				sources.values =
					lappend(sources.values, unconstify(Rule *, rule));
		}
	}
	return sources;
}

static void
add_value_pairs(PairBuffer *pairs, Module *module, const Rule *rule)
{
	int64 count;
	TermId *holders = bitmap_to_array(
		module_members(module, rule_operand(module->schema, rule, 0)), &count);

	for (int64 i = 0; i < count; i++)
	{
		if (rule->kind == RULE_LOOP)
			pair_buffer_add(pairs, holders[i], holders[i]);
		else if (rule->kind == RULE_VALUE)
			pair_buffer_add(pairs, holders[i], rule->term);
		else
			pair_buffer_add(pairs, rule->term, holders[i]);
	}
	pfree(holders);
}

static Column
merge_sources(const Sources *sources)
{
	PairBuffer pairs = {0};
	ListCell *cell;

	foreach (cell, sources->columns)
		pair_buffer_add_column(&pairs, lfirst(cell));
	foreach (cell, sources->values)
		add_value_pairs(&pairs, sources->module, lfirst(cell));
	if (sources->same->count > 0)
		equality_expand(sources->same, &pairs);
	return pair_buffer_finish(&pairs);
}

static void
produce_edges(World *world, const void *role, Memo *result)
{
	Sources sources = find_sources(world, *(const int *) role, NULL);
	List *bodies = NIL;
	Column edges;
	ListCell *cell;

	foreach (cell, sources.values)
		bodies = lappend_int(bodies,
							 rule_operand(schema_get(world), lfirst(cell), 0));
	if (bodies != NIL)
		sources.module = module_solve(world, bodies);
	edges = merge_sources(&sources);
	column_pack(world, &edges, result);
}

Column
role_edges(World *world, int role, Module *running)
{
	const Vertex *vertex = &schema_get(world)->vertices[role];
	Sources sources = find_sources(world, role, running);
	int forward = vertex->kind == VERTEX_ROLE ? role : role - 1;
	Memo memo;
	Column edges;

	if (list_length(sources.columns) <= 1 && sources.values == NIL &&
		sources.same->count == 0)
		return sources.columns ? *(Column *) linitial(sources.columns)
							   : (Column){0};
	if (running != NULL)
		return merge_sources(&sources);
	memo = world_recall(world, ENTRY_COLUMN,
						world_key(world, "direct pairs of ", vertex->term),
						produce_edges, &forward);
	edges = column_unpack(&memo);
	return role == forward ? edges : column_inverse(&edges);
}

Column
role_all_pairs(World *world, int role, Module *running)
{
	return (role_is_simple(schema_get(world), role) ? role_edges : role_pairs)(
		world, role, running);
}
