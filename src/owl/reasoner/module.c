/*
 * module.c
 *	  Gathers the rules that lead to some goals.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/automaton.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/module.h"
#include "owl/world/cache_label.h"

/* Each repeats the dependencies of those below, and takes stack. */
#define MAX_NESTED_CLASSES 32

static ClassNode *
make_node(Module *module, int vertex, int rank)
{
	ClassNode *node = palloc0(sizeof(ClassNode));

	node->number = list_length(module->nodes);
	node->vertex = vertex;
	node->rank = rank;
	node->members = bitmap_create();
	module->nodes = lappend(module->nodes, node);
	return node;
}

static bool
comes_from_cache(const Module *module, const Vertex *vertex)
{
	CacheLabel label;

	if (vertex->component >= module->goal_component ||
		vertex->kind != VERTEX_CLASS || vertex->term >= FIRST_BLANK_ID)
		return false;
	label = label_of_class(module->world, vertex->term);
	return label == LABEL_NONE ? vertex->checkpoint : label == LABEL_KEEP;
}

static ClassNode *
class_node(Module *module, int vertex)
{
	ClassNode *node = idmap_get(module->classes, vertex);

	if (node == NULL)
	{
		node = make_node(module, vertex,
						 module->schema->vertices[vertex].component);
		node->is_cached =
			comes_from_cache(module, &module->schema->vertices[vertex]);
		idmap_put(module->classes, vertex, node);
	}
	return node;
}

RoleNode *
module_role(Module *module, int vertex)
{
	RoleNode *role = idmap_get(module->roles, vertex);
	ListCell *cell;

	if (role != NULL)
		return role;
	role = palloc0(sizeof(RoleNode));
	role->vertex = vertex;
	role->subroles = bitmap_create();
	foreach (cell, schema_subroles(module->schema, vertex))
		bitmap_add(role->subroles, lfirst_int(cell));
	idmap_put(module->roles, vertex, role);
	return role;
}

static Inference *
add_inference(RuleKind kind, List *body, RoleNode *role, ClassNode *head)
{
	Inference *inference = palloc(sizeof(Inference));
	ListCell *cell;

	*inference = (Inference){kind, body, role, head};
	foreach (cell, body)
	{
		ClassNode *node = lfirst(cell);

		node->users = lappend(node->users, inference);
	}
	return inference;
}

static void
add_transition(Module *module, const Transition *step, ClassNode *from,
			   ClassNode *to)
{
	Inference *inference;
	ListCell *cell;

	if (from == module->thing)
		return;
	if (step->kind == STEP_EMPTY)
	{
		add_inference(RULE_AND, list_make1(to), NULL, from);
		return;
	}
	inference = add_inference(RULE_SOME, list_make1(to),
							  module_role(module, step->role), from);
	foreach (cell, schema_subroles(module->schema, step->role))
	{
		RoleNode *sub = module_role(module, lfirst_int(cell));

		sub->users = lappend(sub->users, inference);
	}
	if (step->kind == STEP_ENTAILED)
		module->irregular = lappend(module->irregular, inference);
}

/* Saves reading all individuals for the domain of a transitive role. */
static void
spread_thing(Module *module, const Automaton *automaton, ClassNode **states)
{
	bool changed = true;

	while (changed)
	{
		ListCell *cell;

		changed = false;
		foreach (cell, automaton->transitions)
		{
			const Transition *step = lfirst(cell);

			if (step->kind == STEP_EMPTY && states[step->from] == NULL &&
				states[step->to] == module->thing)
			{
				states[step->from] = module->thing;
				changed = true;
			}
		}
	}
}

/* A state holds those from whom the rest of a path leads into the filler. */
static void
add_some(Module *module, RoleNode *role, ClassNode *filler, ClassNode *head)
{
	ClassNode **states;
	ListCell *cell;

	if (role->automaton == NULL)
		role->automaton = automaton_build(module->schema, role->vertex);
	states = palloc0(role->automaton->state_count * sizeof(ClassNode *));
	states[START_STATE] = head;
	states[FINAL_STATE] = filler;
	spread_thing(module, role->automaton, states);
	for (int i = 0; i < role->automaton->state_count; i++)
	{
		if (states[i] == NULL)
			states[i] = make_node(module, NO_VERTEX, head->rank);
	}
	foreach (cell, role->automaton->transitions)
	{
		const Transition *step = lfirst(cell);

		add_transition(module, step, states[step->from], states[step->to]);
	}
	pfree(states);
}

static void
index_value(Module *module, RoleNode *role, TermId term, ClassNode *body)
{
	if (role->values == NULL)
	{
		role->values = idmap_create();
		role->value_terms = bitmap_create();
		module->valued_roles = lappend(module->valued_roles, role);
	}
	bitmap_add(role->value_terms, term);
	idmap_put(role->values, term, lappend(idmap_get(role->values, term), body));
}

static void
add_successor_rule(Module *module, const Rule *rule)
{
	ClassNode *body = class_node(module, rule_operand(module->schema, rule, 0));
	Inference *inference = add_inference(rule->kind, list_make1(body),
										 module_role(module, rule->head), NULL);

	inference->filler = rule->filler;
	inference->term = rule->term;
	if (rule->kind == RULE_EXISTS)
		module->exists = lappend(module->exists, inference);
	else if (rule->kind == RULE_VALUE_OF)
		module->values_of = lappend(module->values_of, inference);
	else
		index_value(module, inference->role, rule->term, body);
}

static void
add_rule(Module *module, const Rule *rule)
{
	const Schema *schema = module->schema;
	List *body = NIL;

	switch (rule->kind)
	{
		case RULE_AND:
			for (int i = 0; i < rule->operand_count; i++)
				body = lappend(
					body, class_node(module, rule_operand(schema, rule, i)));
			add_inference(RULE_AND, body, NULL, class_node(module, rule->head));
			break;
		case RULE_SOME:
			add_some(module, module_role(module, rule_operand(schema, rule, 0)),
					 class_node(module, rule_operand(schema, rule, 1)),
					 class_node(module, rule->head));
			break;
		case RULE_EXISTS:
		case RULE_VALUE:
		case RULE_VALUE_OF:
			add_successor_rule(module, rule);
			break;
		default:
			break;
	}
}

/* Returns the vertices that the vertex's rules add to the list. */
static List *
visit(Module *module, int vertex, Bitmap *seen, List *pending)
{
	const Schema *schema = module->schema;
	VertexKind kind = schema->vertices[vertex].kind;

	if (kind == VERTEX_CLASS || kind == VERTEX_ROLE || kind == VERTEX_INVERSE)
		schema_watch(module->world, schema->vertices[vertex].term,
					 &module->structure_watched);
	foreach_rule (rule, schema, vertex)
	{
		CHECK_FOR_INTERRUPTS();
		add_rule(module, rule);
		for (int i = 0; i < rule->operand_count; i++)
		{
			if (bitmap_add(seen, rule_operand(schema, rule, i)))
				pending = lappend_int(pending, rule_operand(schema, rule, i));
		}
	}
	return pending;
}

static void
gather(Module *module, List *goals)
{
	Bitmap *seen = bitmap_create();
	List *pending = NIL;
	ListCell *cell;

	foreach (cell, goals)
	{
		(void) class_node(module, lfirst_int(cell));
		if (bitmap_add(seen, lfirst_int(cell)))
			pending = lappend_int(pending, lfirst_int(cell));
	}
	for (int i = 0; i < list_length(pending); i++)
	{
		int vertex = list_nth_int(pending, i);
		const ClassNode *node = idmap_get(module->classes, vertex);

		if (node == NULL || !node->is_cached)
			pending = visit(module, vertex, seen, pending);
	}
}

/*
 * The cache has only stored individuals, so it cannot stand in for rules that
 * unnamed ones may need.
 */
static int
goal_component(const Module *module, List *goals)
{
	const Vertex *goal;

	if (list_length(goals) != 1 || module->world->mode != CACHE_MODE_ON ||
		module->world->nested_classes >= MAX_NESTED_CLASSES)
		return NO_VERTEX;
	goal = &module->schema->vertices[linitial_int(goals)];
	return goal->witnessed ? NO_VERTEX : goal->component;
}

Module *
module_solve(World *world, List *goals)
{
	Module *module = palloc0(sizeof(Module));

	module->world = world;
	module->schema = schema_get(world);
	module->same = equality_get(world);
	module->goal_component = goal_component(module, goals);
	module->classes = idmap_create();
	module->roles = idmap_create();
	module->thing = class_node(module, THING_VERTEX);
	gather(module, goals);
	fixpoint_run(module);
	return module;
}

const Bitmap *
module_members(Module *module, int vertex)
{
	const ClassNode *node = idmap_get(module->classes, vertex);

	if (node == NULL)
		elog(ERROR, "vertex %d is not in the module", vertex);
	return node->members;
}
