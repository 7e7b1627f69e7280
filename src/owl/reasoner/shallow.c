/*
 * shallow.c
 *	  Classes and properties that a changed assertion affects only at its ends.
 *
 * Whether an individual is in a shallow class depends on its own triples alone.
 * So the reasoner decides that on an excerpt of those.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/shallow.h"
#include "owl/schema/schema.h"
#include "owl/world/excerpt.h"

/* A larger class is derived sooner from the checkpoints below it. */
#define MAX_VERTICES 256

/* The triples by which an individual may be in a class. */
typedef struct Grounds
{
	TermId class;
	Bitmap *types;
	List *links;
} Grounds;

static bool
all_are_distinct(World *world)
{
	(void) schema_get_whole(world);
	return equality_get(world)->count == 0 &&
		   bitmap_is_empty(deduced_properties(world));
}

bool
patch_is_of_assertions(World *world, const Patch *patch)
{
	return world_held_throughout(world, patch, all_are_distinct);
}

static List *
add_link(List *links, TermId predicate, bool is_inverse)
{
	Link *link = palloc(sizeof(Link));

	*link = (Link){predicate, is_inverse};
	return lappend(links, link);
}

static bool
has_only_subroles(const Schema *schema, int role)
{
	foreach_rule (rule, schema, role)
	{
		if (rule->kind != RULE_SUBROLE && rule->kind != RULE_NEEDS)
			return false;
	}
	return true;
}

static List *
links_of_role(World *world, int role)
{
	const Schema *schema = schema_get(world);
	bool structure_watched = false;
	List *links = NIL;
	ListCell *cell;

	foreach (cell, schema_subroles(schema, role))
	{
		const Vertex *sub = &schema->vertices[lfirst_int(cell)];

		if (!has_only_subroles(schema, lfirst_int(cell)) ||
			(schema_symbol(schema, sub->term)->flags & SYMBOL_ANNOTATION))
			return NIL;
		schema_watch(world, sub->term, &structure_watched);
		if (sub->term < FIRST_BLANK_ID)
			links = add_link(links, sub->term, sub->kind == VERTEX_INVERSE);
	}
	return links;
}

List *
shallow_links(World *world, TermId property, bool is_inverse)
{
	int role = schema_symbol(schema_get(world), property)->as_role;
	bool structure_watched = false;

	if (role != NO_VERTEX)
		return links_of_role(world, role + is_inverse);
	schema_watch(world, property, &structure_watched);
	return add_link(NIL, property, is_inverse);
}

static inline QuadPosition
near_end(const Link *link, bool backwards)
{
	return link->is_inverse != backwards ? QUAD_OBJECT : QUAD_SUBJECT;
}

void
links_add_changed(List *links, const Patch *patch, Bitmap *ends)
{
	for (int i = 0; i < patch->changes.count; i++)
	{
		const TermId *ids = patch->changes.items[i].change.id;
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		foreach (cell, links)
		{
			const Link *link = lfirst(cell);

			if (link->predicate == ids[QUAD_PREDICATE])
				bitmap_add(ends, ids[near_end(link, false)]);
		}
	}
}

static void
follow_link(World *world, const Link *link, const Bitmap *ends, bool backwards,
			PairBuffer *pairs)
{
	Quad probe = {{NO_TERM, link->predicate}};
	GraphScan *scan = graph_scan_open(world->reader, world->scope, &probe);
	int64 count;
	TermId *ids = bitmap_to_array(ends, &count);

	for (int64 i = 0; i < count; i++)
	{
		const Quad *quads;
		int found;

		probe.id[near_end(link, backwards)] = ids[i];
		graph_scan_seek(scan, &probe);
		while ((found = graph_scan_next(scan, &quads)) > 0)
		{
			for (int j = 0; j < found; j++)
				pair_buffer_add(pairs, quads[j].id[near_end(link, false)],
								quads[j].id[near_end(link, true)]);
		}
	}
	graph_scan_close(scan);
	pfree(ids);
}

Column
links_follow(World *world, List *links, const Bitmap *ends, bool backwards)
{
	PairBuffer pairs = {0};
	ListCell *cell;

	foreach (cell, links)
		follow_link(world, lfirst(cell), ends, backwards, &pairs);
	return pair_buffer_finish(&pairs);
}

/* Adds the classes in the rule's body to the vertices that are still to see. */
static bool
add_rule_grounds(World *world, const Rule *rule, Grounds *grounds,
				 List **vertices, Bitmap *seen)
{
	const Schema *schema = schema_get(world);
	List *links;

	for (int i = 0; rule->kind == RULE_AND && i < rule->operand_count; i++)
	{
		if (bitmap_add(seen, rule_operand(schema, rule, i)))
			*vertices = lappend_int(*vertices, rule_operand(schema, rule, i));
	}
	if (rule->kind == RULE_AND)
		return true;
	if (rule->kind != RULE_SOME ||
		rule_operand(schema, rule, 1) != THING_VERTEX)
		return false;
	links = links_of_role(world, rule_operand(schema, rule, 0));
	grounds->links = list_concat(grounds->links, links);
	return links != NIL;
}

/* Returns whether the class is shallow, and small. */
static bool
find_grounds(World *world, TermId class, Grounds *grounds)
{
	const Schema *schema = schema_get(world);
	int goal = schema_symbol(schema, class)->as_class;
	List *vertices = goal != NO_VERTEX ? list_make1_int(goal) : NIL;
	Bitmap *seen = bitmap_create();
	bool structure_watched = false;

	*grounds = (Grounds){class, bitmap_of(class)};
	schema_watch(world, class, &structure_watched);
	for (int i = 0; i < list_length(vertices); i++)
	{
		int number = list_nth_int(vertices, i);
		const Vertex *vertex = &schema->vertices[number];

		CHECK_FOR_INTERRUPTS();
		if (number < FIXED_VERTICES || vertex->kind > VERTEX_CLASS ||
			vertex->witnessed || list_length(vertices) > MAX_VERTICES)
			return false;
		if (vertex->kind == VERTEX_CLASS &&
			bitmap_add(grounds->types, vertex->term))
			schema_watch(world, vertex->term, &structure_watched);
		foreach_rule (rule, schema, number)
		{
			if (!add_rule_grounds(world, rule, grounds, &vertices, seen))
				return false;
		}
	}
	return true;
}

/* NULL if deciding about them would cost too much. */
static Bitmap *
touched_individuals(World *world, const Patch *patch, const Grounds *grounds)
{
	Bitmap *touched = bitmap_create();

	for (int i = 0; i < patch->changes.count; i++)
	{
		const TermId *ids = patch->changes.items[i].change.id;

		if (ids[QUAD_PREDICATE] == world_word(world, RDF_TYPE) &&
			bitmap_contains(grounds->types, ids[QUAD_OBJECT]))
			bitmap_add(touched, ids[QUAD_SUBJECT]);
	}
	links_add_changed(grounds->links, patch, touched);
	return patch_affords(world->reader, patch,
						 bitmap_count(touched) * (bitmap_count(grounds->types) +
												  list_length(grounds->links)))
			   ? touched
			   : NULL;
}

/*
 * One triple into an individual tells as much as all do, so a few are enough.
 * With a patch, those that it has changed are left out.
 */
static List *
add_triples(World *world, List *triples, Quad probe, const Patch *without)
{
	GraphScan *scan =
		world_scan(world, probe.id[QUAD_SUBJECT], probe.id[QUAD_PREDICATE],
				   probe.id[QUAD_OBJECT]);
	const Quad *quads;
	int found;

	do
	{
		found = graph_scan_next(scan, &quads);
		for (int i = 0; i < found; i++)
		{
			if (without == NULL || !patch_changes_triple(without, &quads[i]))
				triples = lappend(triples, memcpy(palloc(sizeof(Quad)),
												  &quads[i], sizeof(Quad)));
		}
	} while (found > 0 && probe.id[QUAD_SUBJECT] != NO_TERM);
	graph_scan_close(scan);
	return triples;
}

static List *
triples_of(World *world, const Grounds *grounds, const Bitmap *individuals,
		   const Patch *without)
{
	int64 count;
	int64 type_count;
	TermId *ids = bitmap_to_array(individuals, &count);
	TermId *types = bitmap_to_array(grounds->types, &type_count);
	List *triples = NIL;
	ListCell *cell;

	for (int64 i = 0; i < count; i++)
	{
		for (int64 j = 0; j < type_count; j++)
			triples = add_triples(
				world, triples,
				(Quad){{ids[i], world_word(world, RDF_TYPE), types[j]}},
				without);
		foreach (cell, grounds->links)
		{
			const Link *link = lfirst(cell);
			Quad probe = {{NO_TERM, link->predicate}};

			probe.id[near_end(link, false)] = ids[i];
			triples = add_triples(world, triples, probe, without);
		}
	}
	return triples;
}

static Bitmap *
members_among(World *world, const Grounds *grounds, const Bitmap *individuals,
			  const Patch *without)
{
	World *excerpt =
		excerpt_open(world, triples_of(world, grounds, individuals, without));
	Bitmap *members;

	excerpt->schema = world->schema;
	excerpt->deductions = world->deductions;
	excerpt->is_deducing = true;
	members = bitmap_and(class_derive(excerpt, grounds->class), individuals);
	world_close(excerpt);
	return members;
}

/* One that is a member without the changed triples is one either way. */
Bitmap *
class_in_doubt(World *world, const Patch *patch, TermId class)
{
	Grounds grounds;
	Bitmap *touched;

	if (!find_grounds(world, class, &grounds) ||
		(touched = touched_individuals(world, patch, &grounds)) == NULL)
		return NULL;
	if (!bitmap_is_empty(touched))
		bitmap_remove_all(touched,
						  members_among(world, &grounds, touched, patch));
	return touched;
}

bool
class_mend(World *world, const Patch *patch, const void *class, Extent *extent)
{
	Grounds grounds;
	Bitmap *touched;

	if (!find_grounds(world, *(const TermId *) class, &grounds) ||
		!patch_is_of_assertions(world, patch) ||
		(touched = touched_individuals(world, patch, &grounds)) == NULL)
		return false;
	extent_revise(extent, touched,
				  members_among(world, &grounds, touched, NULL));
	return true;
}
