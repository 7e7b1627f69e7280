/*
 * module.c
 *	  Gathers the rules that lead to some goals.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/automaton.h"
#include "owl/reasoner/module.h"
#include "owl/schema/individuals.h"
#include "owl/world/cache_label.h"

/* Each repeats the dependencies of those below, and takes stack. */
#define MAX_NESTED_CLASSES 32

/* A module sprawls with this many vertices, and one in so many of all. */
#define SPRAWLING_SIZE 64
#define SPRAWLING_SHARE 4

/* A long chain of successors would take a pass for each. */
#define MAX_DEFERRING_PASSES 16

static ClassNode *
make_node(Module *module, int vertex, int rank)
{
	ClassNode *node = palloc0(sizeof(ClassNode));

	node->number = list_length(module->nodes);
	node->vertex = vertex;
	node->rank = rank;
	node->members = module->nobody;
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

ClassNode *
module_node(Module *module, int vertex)
{
	ClassNode *node = idmap_get(module->classes, vertex);

	if (node == NULL)
	{
		node = make_node(module, vertex,
						 module->schema->vertices[vertex].component);
		node->kind = module->schema->vertices[vertex].kind;
		if (node->kind == VERTEX_NOMINAL)
			module->nominals = lappend(module->nominals, node);
		else if (node->kind == VERTEX_LITERALS)
			module->data_conditions = lappend(module->data_conditions, node);
		else if (node->kind == VERTEX_RANGE)
			(void) module_node(module, module->schema->vertices[vertex].clash);
		node->is_cached =
			comes_from_cache(module, &module->schema->vertices[vertex]);
		idmap_put(module->classes, vertex, node);
	}
	return node;
}

/* Without its subroles yet, so that a long line of them needs no recursion. */
static RoleNode *
role_node(Module *module, int vertex)
{
	RoleNode *role = idmap_get(module->roles, vertex);

	if (role != NULL)
		return role;
	role = palloc0(sizeof(RoleNode));
	role->vertex = vertex;
	role->number = module->role_count++;
	idmap_put(module->roles, vertex, role);
	role->inverse = role_node(module, role_inverse(module->schema, vertex));
	return role;
}

RoleNode *
module_role(Module *module, int vertex)
{
	RoleNode *role = role_node(module, vertex);
	ListCell *cell;

	if (role->below != NIL)
		return role;
	foreach (cell, schema_subroles(module->schema, vertex))
	{
		RoleNode *sub = role_node(module, lfirst_int(cell));

		role->below = lappend(role->below, sub);
		role->subroles = bms_add_member(role->subroles, sub->number);
		role->inverse->below = lappend(role->inverse->below, sub->inverse);
		role->inverse->subroles =
			bms_add_member(role->inverse->subroles, sub->inverse->number);
	}
	return role;
}

static Inference *
add_inference(RuleKind kind, List *body, RoleNode *role, ClassNode *head)
{
	Inference *inference = palloc(sizeof(Inference));
	ListCell *cell;

	*inference = (Inference){kind, body, role, NULL, head};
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
	foreach (cell, inference->role->below)
	{
		RoleNode *sub = lfirst(cell);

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
	ClassNode *body =
		module_node(module, rule_operand(module->schema, rule, 0));
	Inference *inference = add_inference(rule->kind, list_make1(body),
										 module_role(module, rule->head), NULL);

	inference->filler = rule->filler;
	inference->term = rule->term;
	inference->number = rule->number;
	if (rule->kind == RULE_VALUE ||
		module->schema->vertices[rule->filler].kind > VERTEX_CLASS)
		(void) module_node(module, rule->filler);
	if (rule->kind == RULE_LOOP)
		module->loops = lappend(module->loops, inference);
	else if (rule->kind == RULE_EXISTS)
		module->exists = lappend(module->exists, inference);
	else if (rule->kind == RULE_VALUE_OF)
		module->values_of = lappend(module->values_of, inference);
	else
		index_value(module, inference->role, rule->term, body);
}

/* The nodes of every so many operands, from the first given. */
static List *
operand_nodes(Module *module, const Rule *rule, int first, int stride)
{
	List *nodes = NIL;

	for (int i = first; i < rule->operand_count; i += stride)
		nodes = lappend(
			nodes, module_node(module, rule_operand(module->schema, rule, i)));
	return nodes;
}

static RoleNode *
operand_role(Module *module, const Rule *rule, int position)
{
	return module_role(module, rule_operand(module->schema, rule, position));
}

static void
add_pairwise(Module *module, const Rule *rule)
{
	Inference *inference =
		add_inference(rule->kind, NIL, operand_role(module, rule, 0),
					  module_node(module, rule->head));

	inference->number = rule->number;
	if (rule->kind == RULE_MIN)
		inference->body = operand_nodes(module, rule, 1, 1);
	else if (rule->kind == RULE_OVERLAP)
	{
		inference->other = operand_role(module, rule, 1);
		module->overlaps = lappend(module->overlaps, inference);
	}
	module->pairwise = lappend(module->pairwise, inference);
}

static void
add_narrowing(Module *module, const Rule *rule)
{
	Inference *narrowing =
		add_inference(RULE_NARROW, NIL, module_role(module, rule->head), NULL);
	ListCell *cell;

	narrowing->body = operand_nodes(module, rule, 0, 2);
	foreach (cell, narrowing->body)
		((ClassNode *) lfirst(cell))->is_told = true;
	foreach (cell, operand_role(module, rule, 1)->below)
	{
		RoleNode *role = lfirst(cell);

		if (!role_is_within(role, narrowing->role))
			role->narrowings = lappend(role->narrowings, narrowing);
	}
}

static void
add_cases(Module *module, const Rule *rule)
{
	ClassNode *body =
		module_node(module, rule_operand(module->schema, rule, 0));

	add_inference(RULE_CASES, list_make1(body), NULL, NULL)->body =
		operand_nodes(module, rule, 1, 1);
}

static void
add_rule(Module *module, const Rule *rule)
{
	switch (rule->kind)
	{
		case RULE_AND:
			add_inference(RULE_AND, operand_nodes(module, rule, 0, 1), NULL,
						  module_node(module, rule->head));
			break;
		case RULE_SOME:
			add_some(module, operand_role(module, rule, 0),
					 module_node(module, rule_operand(module->schema, rule, 1)),
					 module_node(module, rule->head));
			break;
		case RULE_MIN:
		case RULE_SELF:
		case RULE_OVERLAP:
			add_pairwise(module, rule);
			break;
		case RULE_EXISTS:
		case RULE_VALUE:
		case RULE_VALUE_OF:
		case RULE_LOOP:
			add_successor_rule(module, rule);
			break;
		case RULE_NARROW:
			add_narrowing(module, rule);
			break;
		case RULE_CASES:
			add_cases(module, rule);
			break;
		default:
			break;
	}
}

/* Returns the list with those of the rule's operands that are new. */
static List *
gather_rule(Module *module, const Rule *rule, List *pending)
{
	CHECK_FOR_INTERRUPTS();
	add_rule(module, rule);
	for (int i = 0; i < rule->operand_count; i++)
	{
		int operand = rule_operand(module->schema, rule, i);

		if (bitmap_add(module->gathered, operand))
			pending = lappend_int(pending, operand);
	}
	return pending;
}

static List *
visit(Module *module, int vertex, List *pending)
{
	const Schema *schema = module->schema;
	VertexKind kind = schema->vertices[vertex].kind;

	if (!module->is_whole &&
		(kind == VERTEX_CLASS || kind == VERTEX_ROLE || kind == VERTEX_INVERSE))
		schema_watch(module->world, schema->vertices[vertex].term,
					 &module->structure_watched);
	foreach_rule (rule, schema, vertex)
	{
		if (rule->kind == RULE_EXISTS &&
			schema->vertices[rule->filler].kind == VERTEX_CLASS)
			module->deferred =
				lappend(module->deferred, unconstify(Rule *, rule));
		else
			pending = gather_rule(module, rule, pending);
	}
	return pending;
}

/* Whether a successor by the role may imply something, whatever it is in. */
static bool
any_successor_matters(Module *module, const RoleNode *role)
{
	ListCell *cell;

	foreach (cell, module->thing->users)
	{
		const Inference *user = lfirst(cell);

		if (user->kind != RULE_SOME || role_is_within(role, user->role))
			return true;
	}
	return module->loops != NIL || role->inverse->users != NIL ||
		   role->narrowings != NIL || role->inverse->narrowings != NIL ||
		   module->pairwise != NIL;
}

/* Of the many "some" on one property, few may bear on a goal. */
static List *
gather_deferred(Module *module, bool regardless)
{
	List *pending = NIL;
	int role = NO_VERTEX;
	bool all = false;
	int kept = 0;

	for (int i = 0; i < list_length(module->deferred); i++)
	{
		Rule *rule = list_nth(module->deferred, i);

		if (rule->head != role)
			all = regardless || any_successor_matters(
									module, module_role(module, rule->head));
		role = rule->head;
		if (all || bitmap_contains(module->gathered, rule->filler))
			pending = gather_rule(module, rule, pending);
		else
			lfirst(list_nth_cell(module->deferred, kept++)) = rule;
	}
	module->deferred = list_truncate(module->deferred, kept);
	return pending;
}

/* Whatever is its own successor has a successor in all that it is in. */
static void
close_loop(Module *module, Inference *loop)
{
	ListCell *cell;

	for (; loop->number < list_length(loop->role->users); loop->number++)
	{
		const Inference *some = list_nth(loop->role->users, loop->number);

		add_inference(RULE_AND,
					  list_make2(inference_body(loop), inference_body(some)),
					  NULL, some->head);
	}
	foreach (cell, module->pairwise)
	{
		const Inference *rule = lfirst(cell);

		if (rule->kind != RULE_MIN && role_is_within(loop->role, rule->role) &&
			(!rule->other || role_is_within(loop->role, rule->other)))
			add_inference(RULE_AND, loop->body, NULL, rule->head);
	}
}

void
module_gather(Module *module, List *goals)
{
	List *pending = NIL;
	int passes = 0;
	int waiting;
	ListCell *cell;

	foreach (cell, goals)
	{
		(void) module_node(module, lfirst_int(cell));
		if (bitmap_add(module->gathered, lfirst_int(cell)))
			pending = lappend_int(pending, lfirst_int(cell));
	}
	do
	{
		for (int i = 0; i < list_length(pending); i++)
		{
			int vertex = list_nth_int(pending, i);
			const ClassNode *node = idmap_get(module->classes, vertex);

			if (node == NULL || !node->is_cached)
				pending = visit(module, vertex, pending);
		}
		waiting = list_length(module->deferred);
		pending = gather_deferred(module, ++passes > MAX_DEFERRING_PASSES);
	} while (list_length(module->deferred) < waiting);
	foreach (cell, module->loops)
		close_loop(module, lfirst(cell));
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

static Module *
module_create(World *world, List *goals, bool is_whole)
{
	Module *module = palloc0(sizeof(Module));

	module->world = world;
	module->schema = is_whole ? schema_get_whole(world) : schema_get(world);
	module->is_whole = is_whole;
	module->goal_component =
		is_whole ? NO_VERTEX : goal_component(module, goals);
	module->gathered = bitmap_create();
	module->nobody = bitmap_create();
	module->classes = idmap_create();
	module->roles = idmap_create();
	module->thing = module_node(module, THING_VERTEX);
	module_gather(module, goals);
	return module;
}

Module *
module_solve(World *world, List *goals)
{
	Module *module = module_create(world, goals, false);

	fixpoint_run(module);
	return module;
}

Module *
module_solve_unless_sprawling(World *world, List *goals)
{
	Module *module = module_create(world, goals, false);

	if (bitmap_count(module->gathered) >=
		Max(SPRAWLING_SIZE, module->schema->vertex_count / SPRAWLING_SHARE))
		return NULL;
	fixpoint_run(module);
	return module;
}

Module *
module_solve_whole(World *world, List *goals)
{
	Module *module = module_create(world, goals, true);

	if (goals != NIL)
		fixpoint_run(module);
	return module;
}

const Bitmap *
module_members(Module *module, int vertex)
{
	const ClassNode *node = idmap_get(module->classes, vertex);

	if (node == NULL)
		elog(ERROR, "vertex %d is not in the module", vertex);
	return node == module->thing ? individuals_get(module->world)
								 : node->members;
}
