/*
 * justify.c
 *	  Finds a minimal set of statements from which an axiom follows.
 *
 * The reasoner is asked again and again, about ever smaller excerpts of the
 * store.  So it keeps no record of its steps, and every rule is explained.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "owl/axioms/claim.h"
#include "owl/axioms/justify.h"
#include "owl/triples/stated.h"
#include "owl/world/excerpt.h"

typedef struct Search
{
	World *world;
	const Axiom *claim;
	List *declarations; /* Quads that every excerpt has */
	List *statements;	/* Lists of Quads: the statement's, then its parts' */
	Bitmap *visited;	/* individuals whose facts are among those */
} Search;

static const Word declaring_types[] = {
	RDF_PROPERTY,		   OWL_OBJECT_PROPERTY,
	OWL_DATATYPE_PROPERTY, OWL_ANNOTATION_PROPERTY,
	RDFS_DATATYPE,		   SWRL_VARIABLE};

/* Without the statements from "first" to before "end". */
static bool
holds_without(const Search *search, int first, int end)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache excerpt", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	List *triples = list_copy(search->declarations);
	bool holds;

	for (int i = 0; i < list_length(search->statements); i++)
	{
		if (i < first || i >= end)
			triples = list_concat(triples, list_nth(search->statements, i));
	}
	holds = claim_holds(excerpt_open(search->world, triples), search->claim);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return holds;
}

static void
add_statement(Search *search, Quad *triple, Word word)
{
	World *world = search->world;
	TermId subject = triple->id[QUAD_SUBJECT];
	TermId object = triple->id[QUAD_OBJECT];
	List *triples = list_make1(triple);

	if (subject >= FIRST_BLANK_ID || axiom_has_node(word) ||
		triple->id[QUAD_PREDICATE] == world_word(world, OWL_ON_PROPERTY))
		triples = statement_add_parts(world, subject, triples);
	if (term_id_kind(object) == TERM_BLANK || axiom_has_list(word))
		triples = statement_add_parts(world, object, triples);
	search->statements = lappend(search->statements, triples);
}

static List *
typed(World *world, Word type)
{
	return triples_matching(
		world,
		(Quad){{NO_TERM, world_word(world, RDF_TYPE), world_word(world, type)}},
		NIL);
}

static void
add_declarations(Search *search)
{
	ListCell *cell;

	for (size_t i = 0; i < lengthof(declaring_types); i++)
		search->declarations = list_concat(
			search->declarations, typed(search->world, declaring_types[i]));
	foreach (cell, typed(search->world, RDFS_DATATYPE))
		search->declarations = statement_add_parts(
			search->world, ((Quad *) lfirst(cell))->id[QUAD_SUBJECT],
			search->declarations);
}

static void
add_axioms(Search *search)
{
	World *world = search->world;
	List *triples = NIL;
	ListCell *cell;

	for (Word word = 0; word <= OWL_ON_PROPERTY; word++)
		triples = triples_matching(
			world, (Quad){{NO_TERM, world_word(world, word)}}, triples);
	for (Word type = OWL_TRANSITIVE_PROPERTY; type < WORD_COUNT; type++)
		triples = list_concat(triples, typed(world, type));
	foreach (cell, triples)
	{
		Word word = statement_word(world, lfirst(cell));

		if (word != NO_WORD)
			add_statement(search, lfirst(cell), word);
	}
}

static bool
is_fact(World *world, const Quad *triple, Word word)
{
	if (word != RDF_TYPE)
		return word == OWL_ASSERTION_PROPERTY || word == OWL_SAME_AS ||
			   word == OWL_DIFFERENT_FROM;
	for (Word type = OWL_TRANSITIVE_PROPERTY;
		 type <= OWL_INVERSE_FUNCTIONAL_PROPERTY; type++)
	{
		if (triple->id[QUAD_OBJECT] == world_word(world, type))
			return false;
	}
	return true;
}

/* Adds the matching facts that are new, and their ends to "reached". */
static void
add_facts(Search *search, Quad pattern, Bitmap *reached)
{
	ListCell *cell;

	foreach (cell, triples_matching(search->world, pattern, NIL))
	{
		Quad *triple = lfirst(cell);
		Word word = statement_word(search->world, triple);
		TermId subject = triple->id[QUAD_SUBJECT];
		TermId object = word != RDF_TYPE ? triple->id[QUAD_OBJECT] : subject;

		if (!is_fact(search->world, triple, word) ||
			bitmap_contains(search->visited, subject) ||
			bitmap_contains(search->visited, object))
			continue;
		add_statement(search, triple, word);
		bitmap_add(reached, subject);
		bitmap_add(reached, object);
	}
}

/* Returns the individuals that are one step further out. */
static Bitmap *
add_neighbourhood(Search *search, const Bitmap *individuals)
{
	Bitmap *reached = bitmap_create();
	int64 count;
	TermId *ids = bitmap_to_array(individuals, &count);

	for (int64 i = 0; i < count && ids[i] < FIRST_LITERAL_ID; i++)
	{
		add_facts(search, (Quad){{ids[i]}}, reached);
		add_facts(search, (Quad){{NO_TERM, NO_TERM, ids[i]}}, reached);
		bitmap_add(search->visited, ids[i]);
	}
	bitmap_remove_all(reached, search->visited);
	return reached;
}

/* The facts near the claim's individual are likely to do. */
static void
add_enough_facts(Search *search)
{
	const Concept *subject = search->claim->subject;
	Bitmap *frontier = bitmap_create();
	int tried = -1;

	if (subject->kind == CONCEPT_TERM)
		bitmap_add(frontier,
				   graph_term_id(search->world->reader, &subject->term));
	for (int steps = 1; list_length(search->statements) > tried; steps *= 2)
	{
		if (holds_without(search, 0, 0))
			return;
		tried = list_length(search->statements);
		for (int i = 0; i < steps && !bitmap_is_empty(frontier); i++)
			frontier = add_neighbourhood(search, frontier);
	}
	add_facts(search, (Quad){{NO_TERM}}, frontier);
}

/* Drops what it can in runs of one length.  Returns whether there was any. */
static bool
drop_runs(Search *search, int length)
{
	int before = list_length(search->statements);

	for (int end = before; end > 0; end -= length)
	{
		int first = Max(end - length, 0);

		if (holds_without(search, first, end))
		{
			List *rest = list_copy_tail(search->statements, end);

			search->statements =
				list_concat(list_truncate(search->statements, first), rest);
			list_free(rest);
		}
	}
	return list_length(search->statements) < before;
}

bool
justify(World *world, const Axiom *claim, List **statements)
{
	Search search = {world, claim, NIL, NIL, bitmap_create()};
	ListCell *cell;

	*statements = NIL;
	if (!claim_holds(world, claim))
		return false;
	add_declarations(&search);
	add_axioms(&search);
	add_enough_facts(&search);
	for (int length = list_length(search.statements) / 2; length > 1;
		 length /= 2)
		drop_runs(&search, length);

	/* Where a contradiction has kept individuals apart, less may give more. */
	while (drop_runs(&search, 1))
		CHECK_FOR_INTERRUPTS();
	foreach (cell, search.statements)
		*statements = lappend(*statements, linitial(lfirst(cell)));
	return true;
}
