/*
 * edit.c
 *	  Adds and drops axioms.
 *
 * An axiom is found by its normal form, so however it was loaded or spelled.
 */
#include "postgres.h"

#include "owl/axioms/edit.h"
#include "owl/syntax/normal.h"
#include "owl/triples/decode.h"
#include "owl/triples/encode.h"
#include "store/writer.h"

typedef struct Eraser
{
	World *world;
	QuadWriter *writer;
	List *erased; /* Quads, which the reader's snapshot still shows */
	Bitmap *gone; /* blank nodes whose triples are all among those */
} Eraser;

static bool
is_symmetric(Word predicate)
{
	return predicate == OWL_EQUIVALENT_CLASS ||
		   predicate == OWL_DISJOINT_WITH ||
		   predicate == OWL_EQUIVALENT_PROPERTY ||
		   predicate == OWL_INVERSE_OF ||
		   predicate == OWL_PROPERTY_DISJOINT_WITH ||
		   predicate == OWL_SAME_AS || predicate == OWL_DIFFERENT_FROM;
}

/* A chain keeps its order. */
static Slice
object_key(const Axiom *axiom)
{
	StringInfoData key;
	ListCell *cell;

	if (axiom->predicate != OWL_PROPERTY_CHAIN_AXIOM)
		return concept_normalize(axiom->object)->key;
	initStringInfo(&key);
	foreach (cell, axiom->object->operands)
		slice_append(&key, concept_normalize(lfirst(cell))->key);
	return slice_from_buffer(&key);
}

static TermId
plain_id(World *world, const Concept *concept)
{
	Term term;

	return owl_plain_term(concept, &term) ? graph_term_id(world->reader, &term)
										  : NO_TERM;
}

static List *
add_matches(World *world, const Axiom *axiom, List *matches)
{
	TermId subject = plain_id(world, axiom->subject);
	TermId object = plain_id(world, axiom->object);
	Slice keys[] = {concept_normalize(axiom->subject)->key, object_key(axiom)};
	QuadCursor cursor = {world_scan(
		world, subject, world_word(world, axiom->predicate), object)};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		Axiom found;

		if ((subject == NO_TERM && quad->id[QUAD_SUBJECT] < FIRST_BLANK_ID) ||
			(object == NO_TERM && quad->id[QUAD_OBJECT] < FIRST_BLANK_ID))
			continue;
		found = owl_decode_axiom(world, quad->id[QUAD_SUBJECT],
								 axiom->predicate, quad->id[QUAD_OBJECT]);
		if (slice_equal(concept_normalize(found.subject)->key, keys[0]) &&
			slice_equal(object_key(&found), keys[1]))
			matches = lappend(matches,
							  memcpy(palloc(sizeof(Quad)), quad, sizeof(Quad)));
	}
	return matches;
}

/* The triples that state the axiom. */
static List *
find_axiom(World *world, const Axiom *axiom)
{
	Axiom mirror = {axiom->object, axiom->predicate, axiom->subject};
	List *matches = add_matches(world, axiom, NIL);

	return is_symmetric(axiom->predicate) ? add_matches(world, &mirror, matches)
										  : matches;
}

int64
axiom_add(World *world, const Axiom *axiom)
{
	return find_axiom(world, axiom) == NIL ? owl_encode_axiom(axiom) : 0;
}

/* From every graph that the world reads. */
static void
erase(Eraser *eraser, const Quad *triple)
{
	GraphReader *reader = eraser->world->reader;
	GraphScope named = {.every = true};
	Term subject = graph_term(reader, triple->id[QUAD_SUBJECT]);
	Term predicate = graph_term(reader, triple->id[QUAD_PREDICATE]);
	Term object = graph_term(reader, triple->id[QUAD_OBJECT]);
	QuadCursor cursor = {0};
	const Quad *quad;

	quad_writer_remove(eraser->writer, &subject, &predicate, &object, NULL);
	if (!setting_union_default_graph)
		return;
	cursor.scan = graph_scan_open(reader, &named, triple);
	graph_scan_seek(cursor.scan, triple);
	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		Term graph = graph_term(reader, quad->id[QUAD_GRAPH]);

		quad_writer_remove(eraser->writer, &subject, &predicate, &object,
						   &graph);
	}
}

static bool
is_erased(const Eraser *eraser, const Quad *quad)
{
	ListCell *cell;

	foreach (cell, eraser->erased)
	{
		if (memcmp(lfirst(cell), quad, QUAD_GRAPH * sizeof(TermId)) == 0)
			return true;
	}
	return bitmap_contains(eraser->gone, quad->id[QUAD_SUBJECT]);
}

/* Whether a blank node's triple is an axiom, and no part of the node itself. */
static bool
states_axiom(World *world, const Quad *quad)
{
	static const Word others[] = {OWL_DISJOINT_WITH, OWL_PROPERTY_DISJOINT_WITH,
								  OWL_PROPERTY_CHAIN_AXIOM, OWL_HAS_KEY};
	TermId predicate = quad->id[QUAD_PREDICATE];
	bool axiom = false;

	for (Word word = RDFS_SUB_CLASS_OF; word <= OWL_EQUIVALENT_PROPERTY; word++)
		axiom |= predicate == world_word(world, word);
	for (size_t i = 0; i < lengthof(others); i++)
		axiom |= predicate == world_word(world, others[i]);
	for (Word type = OWL_TRANSITIVE_PROPERTY;
		 type <= OWL_INVERSE_FUNCTIONAL_PROPERTY; type++)
		axiom |= quad->id[QUAD_OBJECT] == world_word(world, type);
	return axiom;
}

/* Whether the node only spells an expression that nothing uses any more. */
static bool
is_orphan(Eraser *eraser, TermId node)
{
	World *world = eraser->world;
	QuadCursor uses = {world_scan(world, NO_TERM, NO_TERM, node)};
	QuadCursor parts = {world_scan(world, node, NO_TERM, NO_TERM)};
	bool orphan = true;
	const Quad *quad;

	while ((quad = quad_cursor_next(&uses)) != NULL)
		orphan &= is_erased(eraser, quad);
	while ((quad = quad_cursor_next(&parts)) != NULL)
	{
		Term predicate = graph_term(world->reader, quad->id[QUAD_PREDICATE]);

		orphan &= is_erased(eraser, quad) || (term_is_vocabulary(&predicate) &&
											  !states_axiom(world, quad));
	}
	return orphan;
}

static void
erase_orphans(Eraser *eraser, List *nodes)
{
	World *world = eraser->world;

	for (int i = 0; i < list_length(nodes); i++)
	{
		TermId node = (TermId) list_nth_int(nodes, i);
		QuadCursor parts = {0};
		const Quad *quad;

		if (term_id_kind(node) != TERM_BLANK ||
			bitmap_contains(eraser->gone, node) || !is_orphan(eraser, node))
			continue;
		bitmap_add(eraser->gone, node);
		parts.scan = world_scan(world, node, NO_TERM, NO_TERM);
		while ((quad = quad_cursor_next(&parts)) != NULL)
		{
			erase(eraser, quad);
			if (quad->id[QUAD_PREDICATE] != world_word(world, OWL_HAS_VALUE))
				nodes = lappend_int(nodes, (int) quad->id[QUAD_OBJECT]);
		}
	}
}

int64
axiom_drop(World *world, const Axiom *axiom)
{
	Eraser eraser = {world, quad_writer_begin(), find_axiom(world, axiom),
					 bitmap_create()};
	List *nodes = NIL;
	ListCell *cell;

	foreach (cell, eraser.erased)
	{
		const Quad *triple = lfirst(cell);

		erase(&eraser, triple);
		if (axiom->subject->kind == CONCEPT_TERM &&
			axiom->object->kind == CONCEPT_TERM)
			continue;
		if (axiom->subject->kind != CONCEPT_TERM)
			nodes = lappend_int(nodes, (int) triple->id[QUAD_SUBJECT]);
		nodes = lappend_int(nodes, (int) triple->id[QUAD_OBJECT]);
	}
	erase_orphans(&eraser, nodes);
	return quad_writer_finish(eraser.writer);
}
