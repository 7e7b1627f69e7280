/*
 * inclusions.c
 *	  The entailed triples of rdfs:subClassOf and rdfs:subPropertyOf.
 */
#include "postgres.h"

#include "owl/classify/subsumption.h"
#include "owl/classify/taxonomy.h"
#include "owl/entail/inclusions.h"
#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"
#include "owl/syntax/normal.h"

bool
inclusions_have(World *world, TermId property)
{
	return property == world_word(world, RDFS_SUB_CLASS_OF) ||
		   property == world_word(world, RDFS_SUB_PROPERTY_OF);
}

static void
add_superclasses(PairBuffer *pairs, TermId class, const Bitmap *classes)
{
	int64 count;
	TermId *ids = bitmap_to_array(classes, &count);

	for (int64 i = 0; i < count; i++)
		pair_buffer_add(pairs, class, ids[i]);
	pfree(ids);
}

static void
add_classes(World *world, PairBuffer *pairs)
{
	Taxonomy taxonomy = taxonomy_get(world);
	const Bitmap *all = hierarchy_classes(world);
	const Bitmap *unsatisfiable = taxonomy_unsatisfiable(&taxonomy);
	const Bitmap *universal = equivalents_of(
		world, concept_normalize(concept_make(CONCEPT_THING, NIL)));
	int64 count;
	TermId *classes = bitmap_to_array(all, &count);

	for (int64 i = 0; i < count; i++)
	{
		Bitmap *own = bitmap_of(classes[i]);
		Bitmap *above = taxonomy_follow(&taxonomy, own, true, false);

		bitmap_add_all(above, own);
		bitmap_add_all(above, universal);
		bitmap_add_all(above, bitmap_contains(unsatisfiable, classes[i])
								  ? all
								  : taxonomy_equivalents(&taxonomy, own));
		add_superclasses(pairs, classes[i], above);
		bitmap_free(above);
		bitmap_free(own);
	}
}

static void
add_subproperties(const Schema *schema, PairBuffer *pairs, const Symbol *super)
{
	ListCell *cell;

	foreach (cell, schema_subroles(schema, super->as_role))
	{
		const Vertex *sub = &schema->vertices[lfirst_int(cell)];

		if (sub->kind == VERTEX_ROLE && sub->term < FIRST_BLANK_ID)
			pair_buffer_add(pairs, sub->term, super->term);
	}
}

static void
add_properties(World *world, PairBuffer *pairs)
{
	const Schema *schema = schema_get_whole(world);
	int64 count;
	TermId *properties = bitmap_to_array(hierarchy_properties(world), &count);

	for (int64 i = 0; i < count; i++)
		pair_buffer_add(pairs, properties[i], properties[i]);
	for (int i = 0; i < schema->symbol_count; i++)
	{
		const Symbol *symbol = &schema->symbols[i];

		if (symbol->as_role != NO_VERTEX && symbol->term < FIRST_BLANK_ID)
			add_subproperties(schema, pairs, symbol);
	}
}

static void
produce_inclusions(World *world, const void *argument, Memo *result)
{
	TermId property = *(const TermId *) argument;
	PairBuffer pairs = {0};
	Column column;

	pair_buffer_add_column(&pairs, world_column(world, property));
	if (property == world_word(world, RDFS_SUB_CLASS_OF))
		add_classes(world, &pairs);
	else
		add_properties(world, &pairs);
	column = pair_buffer_finish(&pairs);
	column_pack(world, &column, result);
}

Column
inclusions_get(World *world, TermId property)
{
	Memo memo = world_recall(world, ENTRY_COLUMN,
							 world_key(world, "entailed pairs of ", property),
							 produce_inclusions, &property);

	return column_unpack(&memo);
}
