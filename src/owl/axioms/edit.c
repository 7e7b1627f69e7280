/*
 * edit.c
 *	  Adds and drops axioms.
 *
 * An axiom is found by its normal form, so however it was loaded or spelled.
 */
#include "postgres.h"

#include "owl/axioms/edit.h"
#include "owl/syntax/concept_print.h"
#include "owl/syntax/normal.h"
#include "owl/triples/decode.h"
#include "owl/triples/encode.h"
#include "owl/triples/stated.h"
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

/* Only a chain and a rule depend on the order of their lists. */
static Slice
axiom_key(const Axiom *axiom)
{
	StringInfoData key;
	ListCell *cell;

	if (axiom->predicate == SWRL_IMP)
		return slice_from_cstring(axiom_print(NULL, axiom));
	initStringInfo(&key);
	if (axiom->subject != NULL)
		slice_append(&key, concept_normalize(axiom->subject)->key);
	foreach (cell, axiom->predicate == OWL_PROPERTY_CHAIN_AXIOM
					   ? axiom->object->operands
					   : list_make1(axiom->object))
	{
		appendStringInfoChar(&key, '\n');
		slice_append(&key, concept_normalize(lfirst(cell))->key);
	}
	return slice_from_buffer(&key);
}

static TermId
plain_id(World *world, const Concept *concept)
{
	Term term;

	return owl_plain_term(concept, &term) ? graph_term_id(world->reader, &term)
										  : NO_TERM;
}

/* NO_TERM stands for an expression's node. */
static Quad
pattern_of(World *world, const Axiom *axiom)
{
	TermId predicate = world_word(world, axiom->predicate);

	if (axiom_has_node(axiom->predicate))
		return (Quad){{NO_TERM, world_word(world, RDF_TYPE), predicate}};
	if (axiom->predicate == OWL_ASSERTION_PROPERTY)
		return (Quad){{plain_id(world, axiom->subject),
					   graph_term_id(world->reader, &axiom->object->term),
					   plain_id(world, concept_operand(axiom->object))}};
	return (Quad){{plain_id(world, axiom->subject), predicate,
				   plain_id(world, axiom->object)}};
}

static bool
states(World *world, const Quad *triple, Word predicate, Slice key)
{
	Axiom found = axiom_has_node(predicate)
					  ? statement_decode(world, triple)
					  : owl_decode_axiom(world, triple->id[QUAD_SUBJECT],
										 predicate, triple->id[QUAD_OBJECT]);

	return slice_equal(axiom_key(&found), key);
}

static List *
add_matches(World *world, const Axiom *axiom, List *matches)
{
	Quad pattern = pattern_of(world, axiom);
	Slice key = axiom_key(axiom);
	ListCell *cell;

	if (axiom->predicate == OWL_ASSERTION_PROPERTY)
		return triples_matching(world, pattern, matches);
	foreach (cell, triples_matching(world, pattern, NIL))
	{
		const TermId *ids = ((Quad *) lfirst(cell))->id;

		if (!axiom_has_node(axiom->predicate) &&
			((!pattern.id[QUAD_SUBJECT] &&
			  ids[QUAD_SUBJECT] < FIRST_BLANK_ID) ||
			 (!pattern.id[QUAD_OBJECT] && ids[QUAD_OBJECT] < FIRST_BLANK_ID)))
			continue;
		if (states(world, lfirst(cell), axiom->predicate, key))
			matches = lappend(matches, lfirst(cell));
	}
	return matches;
}

/* OWL 1's form of an equivalence, with the name as the expression's node. */
static List *
add_definition(World *world, const Axiom *axiom, List *matches)
{
	TermId class = plain_id(world, axiom->subject);

	for (Word word = OWL_INTERSECTION_OF; class && word <= OWL_ON_PROPERTY;
		 word++)
	{
		ListCell *cell;

		foreach (cell,
				 triples_matching(
					 world, (Quad){{class, world_word(world, word)}}, NIL))
		{
			Axiom found;

			if (statement_word(world, lfirst(cell)) == NO_WORD)
				continue;
			found = statement_decode(world, lfirst(cell));
			if (slice_equal(axiom_key(&found), axiom_key(axiom)))
				matches = lappend(matches, lfirst(cell));
		}
	}
	return matches;
}

/* The triples that state the axiom. */
static List *
find_axiom(World *world, const Axiom *axiom)
{
	Axiom mirror = {axiom->object, axiom->predicate, axiom->subject};
	List *matches = add_matches(world, axiom, NIL);

	if (axiom->predicate == OWL_EQUIVALENT_CLASS)
		matches = add_definition(world, axiom, matches);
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
		orphan &=
			is_erased(eraser, quad) || statement_word(world, quad) == NO_WORD;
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
		if (axiom->predicate == OWL_ASSERTION_PROPERTY ||
			axiom->object->kind == CONCEPT_TERM)
			continue;
		if (axiom_has_node(axiom->predicate) ||
			axiom->subject->kind != CONCEPT_TERM)
			nodes = lappend_int(nodes, (int) triple->id[QUAD_SUBJECT]);
		nodes = lappend_int(nodes, (int) triple->id[QUAD_OBJECT]);
	}
	erase_orphans(&eraser, nodes);
	return quad_writer_finish(eraser.writer);
}
