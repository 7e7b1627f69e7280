/*
 * members.c
 *	  What the axioms entail about named classes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/equality.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/module.h"
#include "owl/schema/hierarchy.h"

/* Up to this many classes are looked up in the cache one by one. */
#define FEW_CLASSES 32

/* What the rules say of one individual, before its pairs are looked at. */
typedef enum Membership
{
	MEMBER_NEVER,
	MEMBER_PERHAPS,
	MEMBER_SURELY
} Membership;

const Bitmap *
class_derive(World *world, TermId class)
{
	int vertex = schema_symbol(schema_get(world), class)->as_class;
	bool structure_watched = false;
	Bitmap *members;

	if (vertex != NO_VERTEX)
		return module_members(module_solve(world, list_make1_int(vertex)),
							  vertex);
	schema_watch(world, class, &structure_watched);
	members = world_subjects(world, world_word(world, RDF_TYPE), class);
	equality_close(equality_get(world), members);
	return members;
}

static Extent
produce_members(World *world, const void *class)
{
	return (Extent){class_derive(world, *(const TermId *) class), false};
}

/* The entry is the expression's, but where that keeps only individuals. */
const Bitmap *
class_members(World *world, TermId class)
{
	Term term = graph_term(world->reader, class);
	Slice key =
		world_key(world, term_is_vocabulary(&term) ? "typed " : "", class);

	return world_recall_extent(world, ENTRY_CONCEPT, key, produce_members,
							   &class)
		.set;
}

const Bitmap **
class_members_of_each(World *world, const TermId *classes, int64 count)
{
	const Schema *schema = schema_get(world);
	const Bitmap **members = palloc(count * sizeof(Bitmap *));
	List *goals = NIL;
	Module *module;

	for (int64 i = 0; i < count; i++)
	{
		int vertex = schema_symbol(schema, classes[i])->as_class;

		members[i] = NULL;
		if (count <= FEW_CLASSES)
			members[i] = class_members(world, classes[i]);
		else if (vertex == NO_VERTEX)
			members[i] = class_derive(world, classes[i]);
		else
			goals = lappend_int(goals, vertex);
	}
	module = goals != NIL ? module_solve(world, goals) : NULL;
	for (int64 i = 0; i < count; i++)
	{
		if (members[i] == NULL)
			members[i] = module_members(
				module, schema_symbol(schema, classes[i])->as_class);
	}
	return members;
}

static Bitmap *
asserted_types(World *world, const Bitmap *names)
{
	IdBuffer types = {0};
	int64 count;
	TermId *ids = bitmap_to_array(names, &count);

	for (int64 i = 0; i < count; i++)
	{
		QuadCursor cursor = {
			world_scan(world, ids[i], world_word(world, RDF_TYPE), NO_TERM)};
		const Quad *quad;

		while ((quad = quad_cursor_next(&cursor)) != NULL)
			id_buffer_add(&types, quad->id[QUAD_OBJECT]);
	}
	return id_buffer_finish(&types);
}

static Membership
rule_membership(const Schema *schema, const Rule *rule, const uint8 *known)
{
	Membership least = MEMBER_SURELY;

	if (rule->kind != RULE_AND)
		return rule->kind == RULE_SOME ? MEMBER_PERHAPS : MEMBER_NEVER;
	for (int i = 0; i < rule->operand_count; i++)
		least = Min(least, known[rule_operand(schema, rule, i)]);
	return least;
}

static int
compare_by_component(const void *a, const void *b, void *schema)
{
	const Vertex *vertices = ((const Schema *) schema)->vertices;

	return vertices[(*(const Rule *const *) a)->head].component -
		   vertices[(*(const Rule *const *) b)->head].component;
}

static void
propagate(const Schema *schema, uint8 *known)
{
	const Rule **rules = palloc(schema->rule_count * sizeof(Rule *));
	bool changed = true;

	for (int i = 0; i < schema->rule_count; i++)
		rules[i] = &schema->rules[i];
	qsort_arg(rules, schema->rule_count, sizeof(Rule *), compare_by_component,
			  unconstify(Schema *, schema));
	while (changed)
	{
		CHECK_FOR_INTERRUPTS();
		changed = false;
		for (int i = 0; i < schema->rule_count; i++)
		{
			Membership derived = rule_membership(schema, rules[i], known);

			changed |= derived > known[rules[i]->head];
			known[rules[i]->head] = Max(known[rules[i]->head], derived);
		}
	}
}

/* A Membership for each vertex. */
static uint8 *
guess_memberships(const Schema *schema, const Bitmap *names,
				  const Bitmap *types)
{
	uint8 *known = palloc0(schema->vertex_count);

	known[THING_VERTEX] = MEMBER_PERHAPS;
	for (int i = 0; i < schema->vertex_count; i++)
	{
		const Vertex *vertex = &schema->vertices[i];

		if ((vertex->kind == VERTEX_CLASS &&
			 bitmap_contains(types, vertex->term)) ||
			(vertex->kind == VERTEX_NOMINAL &&
			 bitmap_contains(names, vertex->term)))
			known[i] = MEMBER_SURELY;
	}
	propagate(schema, known);
	return known;
}

Bitmap *
individual_classes(World *world, TermId individual)
{
	const Schema *schema = schema_get_whole(world);
	Bitmap *names = bitmap_create();
	Bitmap *classes;
	IdBuffer open = {0};
	const Bitmap **members;
	uint8 *known;

	bitmap_add(names, individual);
	equality_close(equality_get(world), names);
	classes = asserted_types(world, names);
	known = guess_memberships(schema, names, classes);
	for (int i = 0; i < schema->vertex_count; i++)
	{
		const Vertex *vertex = &schema->vertices[i];

		if (vertex->kind != VERTEX_CLASS || vertex->term >= FIRST_BLANK_ID)
			continue;
		if (known[i] == MEMBER_SURELY)
			bitmap_add(classes, vertex->term);
		else if (known[i] == MEMBER_PERHAPS &&
				 hierarchy_is_class(world, vertex->term))
			id_buffer_add(&open, vertex->term);
	}
	members = class_members_of_each(world, open.ids, open.count);
	for (int64 i = 0; i < open.count; i++)
	{
		if (bitmap_contains(members[i], individual))
			bitmap_add(classes, open.ids[i]);
	}
	return hierarchy_keep_classes(world, classes);
}
