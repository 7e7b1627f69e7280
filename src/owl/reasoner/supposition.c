/*
 * supposition.c
 *	  Reasons about an individual that a question supposes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/automaton.h"
#include "owl/reasoner/supposition.h"

/* Whether a pair of the role may end in an individual that "value" names. */
static bool
leads_to_individual(const Schema *schema, int role, IdMap *verdicts)
{
	static bool answers[] = {false, true};
	bool *verdict = idmap_get(verdicts, role);

	if (verdict == NULL)
	{
		verdict = &answers[schema_role_has(schema, role_inverse(schema, role),
										   RULE_VALUE_OF)];
		idmap_put(verdicts, role, verdict);
	}
	return *verdict;
}

/* The vertices of which it matters whether such an individual is in them. */
static List *
consulted_vertices(const Schema *schema)
{
	IdMap *verdicts = idmap_create();
	List *vertices = NIL;

	for (int i = 0; i < schema->rule_count; i++)
	{
		const Rule *rule = &schema->rules[i];
		int role = rule_operand(schema, rule, 0);

		CHECK_FOR_INTERRUPTS();
		if (rule->kind != RULE_SOME ||
			!leads_to_individual(schema, role, verdicts))
			continue;
		if (!role_is_simple(schema, role))
			vertices = lappend_int(vertices, rule->head);
		else if (rule_operand(schema, rule, 1) != THING_VERTEX)
			vertices = lappend_int(vertices, rule_operand(schema, rule, 1));
	}
	return vertices;
}

/* No rule leads from a nominal to the classes that its individual is in. */
static List *
nominal_vertices(const Schema *schema)
{
	List *vertices = NIL;

	for (int i = 0; i < schema->vertex_count; i++)
	{
		if (schema->vertices[i].kind == VERTEX_NOMINAL)
			vertices = lappend_int(vertices, i);
	}
	return vertices;
}

/* Its witness derives the rest, so this depends on no other individual. */
static void
learn_stated_types(Module *module, ClassNode *nominal)
{
	World *world = module->world;
	QuadCursor cursor = {
		world_scan(world, module->schema->vertices[nominal->vertex].term,
				   world_word(world, RDF_TYPE), NO_TERM)};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		int vertex =
			schema_symbol(module->schema, quad->id[QUAD_OBJECT])->as_class;
		ClassNode *node = idmap_get(module->classes, vertex);

		if (node != NULL)
			witnesses_learn(module, nominal, node);
	}
}

/* A value's own contradiction does not make a class unsatisfiable. */
static void
learn_of_values(Module *module)
{
	List *contradictory = NIL;
	ListCell *cell;

	foreach (cell, module->nominals)
		learn_stated_types(module, lfirst(cell));
	foreach (cell, module->nominals)
	{
		if (suppose(module, NULL, ((ClassNode *) lfirst(cell))->vertex)
				->clashes)
			contradictory = lappend(contradictory, lfirst(cell));
	}
	foreach (cell, contradictory)
		((ClassNode *) lfirst(cell))->known = NIL;
	if (contradictory != NIL)
		witnesses_suppose(module);
}

Module *
supposition_begin(World *world, List *goals, bool names_individuals)
{
	const Schema *schema = schema_get_whole(world);
	List *consulted = NIL;
	Module *module;

	goals = lappend_int(list_copy(goals), NOTHING_VERTEX);
	if (names_individuals || schema_has_rule(schema, RULE_SAME))
		consulted = list_concat(nominal_vertices(schema), goals);
	else if (schema_has_rule(schema, RULE_VALUE_OF))
		consulted = consulted_vertices(schema);
	module = module_solve_whole(world, consulted);
	module_gather(module, goals);
	witnesses_suppose(module);
	stand_ins_tell_nominals(module);
	if (!names_individuals && schema_has_rule(schema, RULE_VALUE_OF))
		learn_of_values(module);
	return module;
}

Witness *
suppose(Module *module, Witness *base, int vertex)
{
	List *nodes = list_make1(module_node(module, vertex));
	Witness *witness = witness_for(module, base, nodes);

	list_free(nodes);
	witnesses_saturate(module);
	return witness;
}
