/*
 * hierarchy.c
 *	  The named classes and properties, and how the axioms arrange them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"

static bool
is_users_iri(World *world, TermId id)
{
	Term term;

	if (id >= FIRST_BLANK_ID)
		return false;
	term = graph_term(world->reader, id);
	return !term_is_vocabulary(&term);
}

bool
hierarchy_is_class(World *world, TermId id)
{
	return !(schema_symbol(schema_get(world), id)->flags & SYMBOL_DATATYPE) &&
		   is_users_iri(world, id);
}

static Bitmap *
keep_if(World *world, const Bitmap *set, bool (*test)(World *, TermId))
{
	IdBuffer kept = {0};
	int64 count;
	TermId *ids = bitmap_to_array(set, &count);

	for (int64 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (test(world, ids[i]))
			id_buffer_add(&kept, ids[i]);
	}
	return id_buffer_finish(&kept);
}

Bitmap *
hierarchy_keep_classes(World *world, const Bitmap *ids)
{
	return keep_if(world, ids, hierarchy_is_class);
}

List *
hierarchy_class_vertices(World *world)
{
	const Schema *schema = schema_get_whole(world);
	List *vertices = NIL;
	ListCell *cell;

	foreach (cell, schema_named_classes(schema))
	{
		if (hierarchy_is_class(world, schema->vertices[lfirst_int(cell)].term))
			vertices = lappend_int(vertices, lfirst_int(cell));
	}
	return vertices;
}

static Bitmap *
flagged_or_used(World *world, SymbolFlag flag, const TermId *used, int count)
{
	const Schema *schema = schema_get_whole(world);
	IdBuffer ids = {0};

	for (int i = 0; i < schema->symbol_count; i++)
	{
		if (schema->symbols[i].flags & flag)
			id_buffer_add(&ids, schema->symbols[i].term);
	}
	for (int i = 0; i < count; i++)
		id_buffer_add(&ids, used[i]);
	return id_buffer_finish(&ids);
}

static Extent
produce_classes(World *world, const void *unused)
{
	int count;
	TermId *types = graph_objects(world->reader, world->scope,
								  world_word(world, RDF_TYPE), &count);
	Bitmap *ids = flagged_or_used(world, SYMBOL_CLASS, types, count);

	return (Extent){hierarchy_keep_classes(world, ids), false};
}

static Extent
produce_properties(World *world, const void *unused)
{
	int count;
	TermId *predicates = graph_predicates(world->reader, world->scope, &count);
	Bitmap *ids = flagged_or_used(world, SYMBOL_PROPERTY, predicates, count);

	return (Extent){keep_if(world, ids, is_users_iri), false};
}

const Bitmap *
hierarchy_classes(World *world)
{
	return world_recall_extent(world, ENTRY_NOTE, SLICE("classes"),
							   produce_classes, NULL, NULL)
		.set;
}

const Bitmap *
hierarchy_properties(World *world)
{
	return world_recall_extent(world, ENTRY_NOTE, SLICE("properties"),
							   produce_properties, NULL, NULL)
		.set;
}

static bool
can_link(World *world, TermId property)
{
	int flags = schema_symbol(schema_get(world), property)->flags;
	const Column *pairs;

	if (flags & (SYMBOL_ANNOTATION | SYMBOL_DATA_PROPERTY))
		return false;
	pairs = graph_column(world->reader, world->scope, property);
	return pairs->count == 0 || pairs->by_object[0].key < FIRST_LITERAL_ID;
}

static bool
can_have_literals(World *world, TermId property)
{
	int flags = schema_symbol(schema_get(world), property)->flags;
	const Column *pairs;

	if (flags & (SYMBOL_ANNOTATION | SYMBOL_DATA_PROPERTY))
		return !(flags & SYMBOL_ANNOTATION);
	pairs = graph_column(world->reader, world->scope, property);
	return pairs->count > 0 &&
		   pairs->by_object[pairs->count - 1].key >= FIRST_LITERAL_ID;
}

Bitmap *
hierarchy_object_properties(World *world)
{
	return keep_if(world, hierarchy_properties(world), can_link);
}

Bitmap *
hierarchy_data_properties(World *world)
{
	return keep_if(world, hierarchy_properties(world), can_have_literals);
}

/* Looks through expressions, as far as the first named classes below. */
static void
add_children(World *world, PairBuffer *pairs, const Bitmap *classes, int parent)
{
	const Schema *schema = schema_get(world);
	List *pending = list_make1_int(parent);
	Bitmap *seen = bitmap_create();

	bitmap_add(seen, parent);
	for (int i = 0; i < list_length(pending); i++)
	{
		int vertex = list_nth_int(pending, i);

		foreach_rule (rule, schema, vertex)
		{
			int child = rule_operand(schema, rule, 0);

			if (rule->kind != RULE_AND || rule->operand_count > 1 ||
				!bitmap_add(seen, child))
				continue;
			if (!vertex_is_named_class(&schema->vertices[child]))
				pending = lappend_int(pending, child);
			else if (bitmap_contains(classes, schema->vertices[child].term))
				pair_buffer_add(pairs, schema->vertices[child].term,
								schema->vertices[parent].term);
		}
	}
	bitmap_free(seen);
	list_free(pending);
}

static void
produce_parents(World *world, const void *unused, Memo *result)
{
	const Schema *schema = schema_get_whole(world);
	Bitmap *classes = hierarchy_keep_classes(
		world, flagged_or_used(world, SYMBOL_CLASS, NULL, 0));
	PairBuffer pairs = {0};
	Column parents;

	for (int i = 0; i < schema->vertex_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (vertex_is_named_class(&schema->vertices[i]) &&
			bitmap_contains(classes, schema->vertices[i].term))
			add_children(world, &pairs, classes, i);
	}
	parents = pair_buffer_finish(&pairs);
	column_pack(world, &parents, result);
}

Column
hierarchy_parents(World *world)
{
	Memo memo = world_recall(world, ENTRY_NOTE, SLICE("parents"),
							 produce_parents, NULL);

	return column_unpack(&memo);
}
