/*
 * members.c
 *	  What the axioms entail about named classes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/module.h"
#include "owl/reasoner/shallow.h"
#include "owl/schema/hierarchy.h"

/* Up to this many classes are looked up in the cache one by one. */
#define FEW_CLASSES 32

#define ALL_MEMBERS SLICE("members of all classes")

/* What the rules say of one individual, before its pairs are looked at. */
typedef enum Membership
{
	MEMBER_NEVER,
	MEMBER_PERHAPS,
	MEMBER_SURELY
} Membership;

/* The note of all classes has one of these for each, by term; then the sets. */
typedef struct ClassPlace
{
	TermId class;
	Size start;
	Size size;
} ClassPlace;

static void
produce_all_members(World *world, const void *unused, Memo *result)
{
	const Schema *schema = schema_get_whole(world);
	List *goals = schema_named_classes(schema);
	Module *module = module_solve_whole(world, goals);
	int count = list_length(goals);
	ClassPlace *places = palloc0(count * sizeof(ClassPlace));
	Size size = count * sizeof(ClassPlace);
	char *bytes;

	for (int i = 0; i < count; i++)
	{
		int vertex = list_nth_int(goals, i);

		places[i].class = schema->vertices[vertex].term;
		places[i].start = TYPEALIGN(ENTRY_ALIGNMENT, size);
		places[i].size = bitmap_frozen_size(module_members(module, vertex));
		size = places[i].start + places[i].size;
	}
	bytes = world_allocate(world, result, size);
	memcpy(bytes, places, count * sizeof(ClassPlace));
	for (int i = 0; i < count; i++)
		bitmap_freeze(module_members(module, list_nth_int(goals, i)),
					  bytes + places[i].start);
	result->rows = count;
}

static Memo
recall_all_members(World *world)
{
	return world_recall(world, ENTRY_NOTE, ALL_MEMBERS, produce_all_members,
						NULL);
}

static int
compare_places(const void *a, const void *b)
{
	TermId left = ((const ClassPlace *) a)->class;
	TermId right = ((const ClassPlace *) b)->class;

	return (left > right) - (left < right);
}

static const Bitmap *
members_among_all(const Memo *all, TermId class)
{
	const ClassPlace *place =
		bsearch(&(ClassPlace){class}, all->data, all->rows, sizeof(ClassPlace),
				compare_places);

	return bitmap_view(all->data + place->start, place->size);
}

/*
 * NULL if the note of all classes is to serve instead.  Witnessed classes take
 * nothing from each other's entries, so many may each cost as much as that.
 */
static Module *
solve_classes(World *world, List *goals)
{
	const Schema *schema = schema_get(world);
	bool witnessed = false;
	bool named = true;
	int64 rows;
	ListCell *cell;

	foreach (cell, goals)
	{
		witnessed |= schema->vertices[lfirst_int(cell)].witnessed;
		named &= vertex_is_named_class(&schema->vertices[lfirst_int(cell)]);
	}
	if (!witnessed || !named)
		return module_solve(world, goals);
	return world_knows(world, ENTRY_NOTE, ALL_MEMBERS, &rows)
			   ? NULL
			   : module_solve_unless_sprawling(world, goals);
}

Bitmap *
class_asserted(World *world, TermId class)
{
	Column types = deduced_pairs(world, DEDUCED_TYPE);
	Column by_class = column_inverse(&types);
	PairRange deduced = column_successors(&by_class, class);
	Bitmap *members = world_subjects(world, world_word(world, RDF_TYPE), class);

	for (int64 i = 0; i < deduced.count; i++)
		bitmap_add(members, deduced.pairs[i].value);
	return members;
}

const Bitmap *
class_derive(World *world, TermId class)
{
	int vertex = schema_symbol(schema_get(world), class)->as_class;
	bool structure_watched = false;
	Bitmap *members;

	if (vertex != NO_VERTEX)
	{
		Module *module = solve_classes(world, list_make1_int(vertex));
		Memo all;

		if (module != NULL)
			return module_members(module, vertex);
		all = recall_all_members(world);
		return members_among_all(&all, class);
	}
	schema_watch(world, class, &structure_watched);
	members = class_asserted(world, class);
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
							   class_mend, &class)
		.set;
}

const Bitmap **
class_members_of_each(World *world, const TermId *classes, int64 count)
{
	const Schema *schema = schema_get(world);
	const Bitmap **members = palloc(count * sizeof(Bitmap *));
	List *goals = NIL;
	Memo all = {0};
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
	if (goals == NIL)
		return members;
	module = solve_classes(world, goals);
	if (module == NULL)
		all = recall_all_members(world);
	for (int64 i = 0; i < count; i++)
	{
		if (members[i] == NULL)
			members[i] =
				module == NULL
					? members_among_all(&all, classes[i])
					: module_members(
						  module, schema_symbol(schema, classes[i])->as_class);
	}
	return members;
}

static Bitmap *
asserted_types(World *world, const Bitmap *names)
{
	Column deduced = deduced_pairs(world, DEDUCED_TYPE);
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
	column_follow(&deduced, ids, count, &types);
	return id_buffer_finish(&types);
}

static Membership
rule_membership(const Schema *schema, const Rule *rule, const uint8 *known)
{
	Membership least = MEMBER_SURELY;

	if (rule->kind != RULE_AND)
		return rule->kind <= RULE_OVERLAP ? MEMBER_PERHAPS : MEMBER_NEVER;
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

		if (!vertex_is_named_class(vertex) ||
			schema_symbol(schema, vertex->term)->as_class != i)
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
