/*
 * resource.c
 *	  What the store says of one class or individual.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"
#include "tuning/prefetch/resource.h"

PairBuffer
resource_links(World *world, TermId subject, TermId predicate, TermId object,
			   int64 limit)
{
	QuadPosition far_end = subject == NO_TERM ? QUAD_SUBJECT : QUAD_OBJECT;
	GraphScan *scan = graph_scan_open(world->reader, world->scope, &(Quad){0});
	PairBuffer links = {0};
	const Quad *quads;
	int count;

	graph_scan_seek(scan, &(Quad){{subject, predicate, object, NO_TERM}});
	while (links.count < limit && (count = graph_scan_next(scan, &quads)) > 0)
	{
		for (int i = 0; i < count && links.count < limit; i++)
			pair_buffer_add(&links, quads[i].id[QUAD_PREDICATE],
							quads[i].id[far_end]);
	}
	graph_scan_close(scan);
	return links;
}

/* hierarchy_classes() would depend on the type of everything. */
static bool
is_class(World *world, TermId id)
{
	int flags = schema_symbol(schema_get_whole(world), id)->flags;

	return ((flags & SYMBOL_CLASS) ||
			resource_has_link(world, NO_TERM, world_word(world, RDF_TYPE),
							  id)) &&
		   hierarchy_is_class(world, id);
}

Resource *
resource_read(World *world, TermId id, int64 limit)
{
	PairBuffer statements = resource_links(
		world, id, NO_TERM, NO_TERM, limit == ANY_NUMBER ? limit : limit + 1);
	Resource *resource;

	if (statements.count > limit)
		return NULL;
	pair_buffer_sort(&statements);
	resource = palloc0(sizeof(Resource));
	resource->id = id;
	resource->statements = statements;
	resource->exists =
		statements.count > 0 || resource_has_link(world, NO_TERM, NO_TERM, id);
	resource->is_class = resource->exists && is_class(world, id);
	return resource;
}

static const Bitmap *
with_ancestors(World *world, TermId class)
{
	Column parents = hierarchy_parents(world);
	Bitmap *classes = bitmap_create();
	IdBuffer pending = {0};

	bitmap_add(classes, class);
	id_buffer_add(&pending, class);
	while (pending.count > 0)
	{
		PairRange above =
			column_successors(&parents, pending.ids[--pending.count]);

		CHECK_FOR_INTERRUPTS();
		for (int64 i = 0; i < above.count; i++)
		{
			if (bitmap_add(classes, above.pairs[i].value))
				id_buffer_add(&pending, above.pairs[i].value);
		}
	}
	return classes;
}

const Bitmap *
resource_classes(World *world, Resource *resource)
{
	if (resource->classes != NULL)
		return resource->classes;
	if (!resource->exists)
		resource->classes = bitmap_create();
	else if (resource->is_class)
		resource->classes = with_ancestors(world, resource->id);
	else
		resource->classes = local_classes(world, resource);
	return resource->classes;
}

PairRange
resource_values(World *world, const Resource *resource, Word predicate)
{
	Column statements = {resource->statements.count,
						 resource->statements.pairs};

	return column_successors(&statements, world_word(world, predicate));
}
