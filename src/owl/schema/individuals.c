/*
 * individuals.c
 *	  The closed world: every individual, named or blank.
 */
#include "postgres.h"

#include "owl/schema/individuals.h"
#include "owl/schema/schema.h"
#include "owl/world/idmap.h"

#define DESCRIBED_FLAGS                                                        \
	(SYMBOL_CLASS | SYMBOL_PROPERTY | SYMBOL_DATATYPE | SYMBOL_HEADER)

bool
property_asserts_nothing(World *world, TermId id, const Term *property)
{
	if (term_is_vocabulary(property))
		return !term_is_word(property, OWL_SAME_AS);
	return (schema_symbol(schema_get(world), id)->flags & SYMBOL_ANNOTATION) !=
		   0;
}

static bool
is_vocabulary_class(World *world, const Vertex *vertex)
{
	Term term;

	if (!vertex_is_named_class(vertex))
		return false;
	term = graph_term(world->reader, vertex->term);
	return term_is_vocabulary(&term);
}

/* As where rdfs:Class is made a subclass of schema:Class. */
static bool
leads_to_users_class(World *world, TermId class)
{
	const Schema *schema = schema_get_whole(world);
	List *reached = list_make1_int(schema_symbol(schema, class)->as_class);

	for (int i = 0; i < list_length(reached); i++)
	{
		int vertex = list_nth_int(reached, i);

		for (int j = 0; vertex != NO_VERTEX && j < schema->rule_count; j++)
		{
			const Rule *rule = &schema->rules[j];

			if (rule->kind != RULE_AND ||
				rule_operand(schema, rule, 0) != vertex)
				continue;
			if (!is_vocabulary_class(world, &schema->vertices[rule->head]))
				return true;
			reached = list_append_unique_int(reached, rule->head);
		}
	}
	return false;
}

static bool
types_individuals(World *world, TermId class)
{
	Term term;

	if (term_id_kind(class) != TERM_IRI)
		return term_id_kind(class) == TERM_BLANK;
	term = graph_term(world->reader, class);
	return !term_is_vocabulary(&term) || term_is_word(&term, OWL_THING) ||
		   term_is_word(&term, OWL_NAMED_INDIVIDUAL) ||
		   leads_to_users_class(world, class);
}

static Extent
produce_typed(World *world, const void *unused)
{
	static bool verdicts[] = {false, true};
	QuadCursor cursor = {
		world_scan(world, NO_TERM, world_word(world, RDF_TYPE), NO_TERM)};
	IdMap *classes = idmap_create();
	IdBuffer typed = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		TermId class = quad->id[QUAD_OBJECT];
		bool *verdict = idmap_get(classes, class);

		if (verdict == NULL)
		{
			verdict = &verdicts[types_individuals(world, class)];
			idmap_put(classes, class, verdict);
		}
		if (*verdict)
			id_buffer_add(&typed, quad->id[QUAD_SUBJECT]);
	}
	return (Extent){id_buffer_finish(&typed), false};
}

/* An undeclared property annotates, where its subject is part of the schema. */
static bool
relates_individuals(World *world, const Schema *schema, const Quad *quad)
{
	TermId property = quad->id[QUAD_PREDICATE];

	return !(schema_symbol(schema, quad->id[QUAD_SUBJECT])->flags &
			 DESCRIBED_FLAGS) ||
		   (schema_symbol(schema, property)->flags & SYMBOL_PROPERTY) ||
		   property == world_word(world, OWL_SAME_AS);
}

static Extent
produce_related(World *world, const void *argument)
{
	TermId property = *(const TermId *) argument;
	const Schema *schema = schema_get_whole(world);
	QuadCursor cursor = {world_scan(world, NO_TERM, property, NO_TERM)};
	IdBuffer ends = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		if (!relates_individuals(world, schema, quad))
			continue;
		id_buffer_add(&ends, quad->id[QUAD_SUBJECT]);
		if (quad->id[QUAD_OBJECT] < FIRST_LITERAL_ID)
			id_buffer_add(&ends, quad->id[QUAD_OBJECT]);
	}
	return (Extent){id_buffer_finish(&ends), false};
}

static void
add_part(World *world, Bitmap *individuals, TermId predicate)
{
	Term term = graph_term(world->reader, predicate);
	bool types = term_is_word(&term, RDF_TYPE);
	Extent part;

	if (!types && property_asserts_nothing(world, predicate, &term))
		return;
	part = world_recall_extent(
		world, ENTRY_NOTE, world_key(world, "individuals of ", predicate),
		types ? produce_typed : produce_related, NULL, &predicate);
	bitmap_add_all(individuals, part.set);
}

Bitmap *
individuals_derive(World *world)
{
	const Schema *schema = schema_get_whole(world);
	Bitmap *individuals = bitmap_create();
	int count;
	TermId *predicates = world_predicates(world, &count);

	for (int i = 0; i < schema->symbol_count; i++)
	{
		if (schema->symbols[i].flags & SYMBOL_INDIVIDUAL)
			bitmap_add(individuals, schema->symbols[i].term);
	}
	for (int i = 0; i < count; i++)
		add_part(world, individuals, predicates[i]);
	return individuals;
}

static bool
makes_individual(World *world, const Quad *quad, QuadPosition end)
{
	TermId predicate = quad->id[QUAD_PREDICATE];
	Term term = graph_term(world->reader, predicate);

	if (term_is_word(&term, RDF_TYPE))
		return end == QUAD_SUBJECT &&
			   types_individuals(world, quad->id[QUAD_OBJECT]);
	return !property_asserts_nothing(world, predicate, &term) &&
		   relates_individuals(world, schema_get(world), quad);
}

static bool
is_individual_by(World *world, TermId id, QuadPosition end)
{
	GraphScan *scan = world_scan(world, end == QUAD_SUBJECT ? id : NO_TERM,
								 NO_TERM, end == QUAD_OBJECT ? id : NO_TERM);
	const Quad *quads;
	bool found = false;
	int count;

	while (!found && (count = graph_scan_next(scan, &quads)) > 0)
	{
		for (int i = 0; !found && i < count; i++)
			found = makes_individual(world, &quads[i], end);
	}
	graph_scan_close(scan);
	return found;
}

/* The class of a changed rdf:type may have many more of those. */
Bitmap *
individuals_in_doubt(World *world, const Patch *patch)
{
	Bitmap *ends = bitmap_create();

	for (int i = 0; i < patch->changes.count; i++)
	{
		const TermId *ids = patch->changes.items[i].change.id;

		bitmap_add(ends, ids[QUAD_SUBJECT]);
		if (ids[QUAD_PREDICATE] != world_word(world, RDF_TYPE))
			bitmap_add(ends, ids[QUAD_OBJECT]);
	}
	return ends;
}

static bool
read_schema(World *world)
{
	return schema_get_whole(world) != NULL;
}

bool
individuals_mend(World *world, const Patch *patch, const void *unused,
				 Extent *extent)
{
	Bitmap *doubtful = individuals_in_doubt(world, patch);
	Bitmap *members = bitmap_create();
	int64 count;
	TermId *ids = bitmap_to_array(doubtful, &count);

	if (!world_held_throughout(world, patch, read_schema))
		return false;
	for (int64 i = 0; i < count; i++)
	{
		if ((schema_symbol(schema_get(world), ids[i])->flags &
			 SYMBOL_INDIVIDUAL) ||
			(ids[i] < FIRST_LITERAL_ID &&
			 (is_individual_by(world, ids[i], QUAD_SUBJECT) ||
			  is_individual_by(world, ids[i], QUAD_OBJECT))))
			bitmap_add(members, ids[i]);
	}
	extent_revise(extent, doubtful, members);
	return true;
}

static Extent
produce_individuals(World *world, const void *unused)
{
	return (Extent){individuals_derive(world), false};
}

const Bitmap *
individuals_get(World *world)
{
	return world_recall_extent(world, ENTRY_CONCEPT, SLICE("Thing"),
							   produce_individuals, individuals_mend, NULL)
		.set;
}

const Bitmap *
individuals_aside(World *world)
{
	return world_recall_extent(world, ENTRY_NOTE, SLICE("individuals"),
							   produce_individuals, individuals_mend, NULL)
		.set;
}

const Bitmap *
extent_members(World *world, Extent extent)
{
	return extent.complement ? bitmap_minus(individuals_get(world), extent.set)
							 : extent.set;
}

int64
extent_count_iris(World *world, Extent extent)
{
	int64 named = bitmap_count_iris(extent.set);
	const Bitmap *all;

	if (!extent.complement)
		return named;
	all = individuals_get(world);
	if (named < bitmap_count(extent.set))
		return bitmap_count_iris(bitmap_minus(all, extent.set));
	return bitmap_count_iris(all) - bitmap_count_common(all, extent.set);
}

bool
extent_contains(World *world, Extent extent, TermId id)
{
	if (bitmap_contains(extent.set, id))
		return !extent.complement;
	return extent.complement && bitmap_contains(individuals_get(world), id);
}
