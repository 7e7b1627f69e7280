/*
 * subsumption.c
 *	  Where a class expression lies among the named classes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/classify/subsumption.h"
#include "owl/classify/taxonomy.h"
#include "owl/reasoner/coverage.h"
#include "owl/reasoner/supposition.h"
#include "owl/schema/hierarchy.h"
#include "owl/schema/question.h"
#include "owl/syntax/normal.h"

/* Among the sets of classes, these stand for owl:Thing and owl:Nothing. */
#define TOP NO_TERM
#define BOTTOM PG_UINT32_MAX

/* How to show that something is in one conjunct of an expression. */
typedef struct Test
{
	int condition;
	int denial; /* the conclusion of its complement; or NO_VERTEX */
} Test;

/* An expression, and the classes that it implies or that imply it. */
typedef struct Search
{
	Concept *concept;
	bool upwards;
} Search;

static List *
add_tests(Question *question, Concept *concept, List **goals)
{
	List *tests = NIL;
	ListCell *cell;

	foreach (cell, concept->kind == CONCEPT_AND ? concept->operands
												: list_make1(concept))
	{
		Test *test = palloc(sizeof(Test));

		*test = (Test){question_condition(question, lfirst(cell)), NO_VERTEX};
		*goals = lappend_int(*goals, test->condition);
		if (coverage_of_condition(lfirst(cell)).gaps != NIL)
		{
			test->denial =
				question_conclusion(question, concept_negate(lfirst(cell)));
			*goals = lappend_int(*goals, test->denial);
		}
		tests = lappend(tests, test);
	}
	return tests;
}

/* To deny a conjunct that holds brings a contradiction that was not there. */
static bool
passes(Module *module, Witness *witness, List *tests)
{
	ListCell *cell;

	foreach (cell, tests)
	{
		const Test *test = lfirst(cell);

		if (!witness_is_in(witness, module_node(module, test->condition)) &&
			(test->denial == NO_VERTEX ||
			 list_length(suppose(module, witness, test->denial)->clashes) <=
				 list_length(witness->clashes)))
			return false;
	}
	return true;
}

static Module *
pose(World *world, Question *question, List *goals)
{
	question_pose(question);
	return supposition_begin(world, goals, question->has_individuals);
}

bool
subsumption_derive(World *world, Concept *sub, Concept *super, bool explodes)
{
	Question question = question_begin(world);
	int vertex = question_conclusion(&question, sub);
	List *goals = list_make1_int(vertex);
	List *tests = add_tests(&question, super, &goals);
	Module *module = pose(world, &question, goals);
	Witness *witness = suppose(module, NULL, vertex);
	bool holds =
		(explodes && witness->clashes != NIL) || passes(module, witness, tests);

	question_end(&question);
	return holds;
}

static bool
is_in_a_triple(World *world, TermId class)
{
	return world_has(world, NO_TERM, NO_TERM, class) ||
		   world_has(world, class, NO_TERM, NO_TERM);
}

/* Adds the classes in the expression that a triple has, but no axiom. */
static void
add_own_classes(Question *question, const Concept *concept, List **classes)
{
	const Draft *draft = question->draft;
	ListCell *cell;

	check_stack_depth();
	if (concept->kind == CONCEPT_CLASS && concept->term.kind == TERM_IRI)
	{
		int vertex = question_condition(question, concept);
		TermId class = draft_vertex_at(draft, vertex)->term;

		if (vertex >= draft->base->vertex_count &&
			is_in_a_triple(draft->world, class))
			*classes = lappend_int(*classes, vertex);
	}
	foreach (cell, concept->operands)
		add_own_classes(question, lfirst(cell), classes);
}

static Extent
produce_related(World *world, const void *argument)
{
	const Search *search = argument;
	List *classes = hierarchy_class_vertices(world);
	Question question = question_begin(world);
	int start = search->upwards
					? question_conclusion(&question, search->concept)
					: THING_VERTEX;
	List *goals = list_make1_int(start);
	List *tests =
		search->upwards ? NIL : add_tests(&question, search->concept, &goals);
	Bitmap *found = bitmap_create();
	Module *module;
	Witness *own;
	ListCell *cell;

	add_own_classes(&question, search->concept, &classes);
	module = pose(world, &question, list_concat(goals, classes));
	own = suppose(module, NULL, start);
	if (search->upwards ? own->clashes != NIL : passes(module, own, tests))
		bitmap_add(found, search->upwards ? BOTTOM : TOP);
	foreach (cell, bitmap_is_empty(found) ? classes : NIL)
	{
		int class = lfirst_int(cell);

		if (search->upwards
				? witness_is_in(own, module_node(module, class))
				: passes(module, suppose(module, NULL, class), tests))
			bitmap_add(found, module->schema->vertices[class].term);
	}
	question_end(&question);
	return (Extent){found, false};
}

/* NO_TERM unless it is a satisfiable class of the taxonomy. */
static TermId
taxon_of(World *world, const Taxonomy *taxonomy, const Concept *concept)
{
	TermId class = concept->kind == CONCEPT_CLASS
					   ? graph_term_id(world->reader, &concept->term)
					   : NO_TERM;

	return taxonomy_has(taxonomy, class) ? class : NO_TERM;
}

static Slice
key_of(const char *words, const Concept *concept)
{
	return slice_from_cstring(
		psprintf("%s %.*s", words, SLICE_ARGS(concept->key)));
}

/* All the classes at or above it, or at or below it. */
static Bitmap *
search_related(World *world, Concept *concept, bool upwards)
{
	Search search = {concept, upwards};
	const Bitmap *found =
		world_recall_extent(
			world, ENTRY_CONCEPT,
			key_of(upwards ? "classes above" : "classes below", concept),
			produce_related, NULL, &search)
			.set;

	if (bitmap_contains(found, upwards ? BOTTOM : TOP))
		return bitmap_or(found, hierarchy_classes(world));
	return bitmap_copy(found);
}

static Bitmap *
universal_classes(World *world)
{
	return search_related(
		world, concept_normalize(concept_make(CONCEPT_THING, NIL)), true);
}

/* A class in no axiom, such as an obsolete one, needs no search of its own. */
static Bitmap *
related(World *world, const Taxonomy *taxonomy, Concept *concept, bool upwards)
{
	TermId class;
	Bitmap *classes;

	if (concept->kind != CONCEPT_CLASS || concept->term.kind != TERM_IRI)
		return search_related(world, concept, upwards);
	class = graph_term_id(world->reader, &concept->term);
	if (column_successors(&taxonomy->representatives, class).count > 0)
		return search_related(world, concept, upwards);
	classes = universal_classes(world);
	if (bitmap_contains(classes, BOTTOM))
		return search_related(world, concept, upwards);
	if (!upwards)
		classes = bitmap_create();
	if (is_in_a_triple(world, class))
		bitmap_add(classes, class);
	return classes;
}

/* If so, classes that no axiom mentions are below it too. */
static bool
is_universal(World *world, const Taxonomy *taxonomy, TermId class)
{
	return bitmap_is_empty(
			   taxonomy_follow(taxonomy, bitmap_of(class), true, true)) &&
		   bitmap_contains(universal_classes(world), class);
}

/* A class that no axiom mentions lies directly below those that Thing does. */
static void
remove_indirect(World *world, const Taxonomy *taxonomy, Bitmap *classes,
				bool upwards)
{
	Bitmap *mentioned = taxonomy_equivalents(taxonomy, classes);
	bool has_others = !bitmap_equal(mentioned, classes);
	Bitmap *universal;

	bitmap_remove_all(classes,
					  taxonomy_follow(taxonomy, classes, upwards, true));
	if (!has_others)
		return;
	universal = universal_classes(world);
	if (upwards)
		bitmap_remove_all(classes, universal);
	else if (bitmap_intersects(classes, universal))
		bitmap_keep_only(classes, universal);
}

static Bitmap *
strictly_related(World *world, Concept *concept, bool upwards, bool direct)
{
	Taxonomy taxonomy = taxonomy_get(world);
	TermId class = taxon_of(world, &taxonomy, concept);
	Bitmap *classes;

	if (class != NO_TERM && (upwards || !is_universal(world, &taxonomy, class)))
		return taxonomy_follow(&taxonomy, bitmap_of(class), upwards, direct);
	classes = related(world, &taxonomy, concept, upwards);
	bitmap_remove_all(classes, related(world, &taxonomy, concept, !upwards));
	bitmap_remove_all(classes, taxonomy_unsatisfiable(&taxonomy));
	bitmap_remove_all(classes, bitmap_of(upwards ? BOTTOM : TOP));
	if (direct)
		remove_indirect(world, &taxonomy, classes, upwards);
	return classes;
}

Bitmap *
subclasses_of(World *world, Concept *concept, bool direct)
{
	return strictly_related(world, concept, false, direct);
}

Bitmap *
superclasses_of(World *world, Concept *concept, bool direct)
{
	return strictly_related(world, concept, true, direct);
}

Bitmap *
equivalents_of(World *world, Concept *concept)
{
	Taxonomy taxonomy = taxonomy_get(world);
	TermId class = taxon_of(world, &taxonomy, concept);
	Bitmap *above;

	if (class != NO_TERM)
		return taxonomy_equivalents(&taxonomy, bitmap_of(class));
	above = related(world, &taxonomy, concept, true);
	if (bitmap_contains(above, BOTTOM))
		return taxonomy_unsatisfiable(&taxonomy);
	return bitmap_and(above, related(world, &taxonomy, concept, false));
}

static void
produce_verdict(World *world, const void *argument, Memo *result)
{
	Concept *const *pair = argument;

	(void) world_allocate(world, result, 0);
	result->rows = subsumption_derive(world, pair[0], pair[1], true);
}

bool
is_subsumed(World *world, Concept *sub, Concept *super)
{
	Concept *pair[] = {sub, super};

	if (sub->kind == CONCEPT_CLASS && super->kind == CONCEPT_CLASS)
	{
		Taxonomy taxonomy = taxonomy_get(world);
		TermId low = taxon_of(world, &taxonomy, sub);
		TermId high = taxon_of(world, &taxonomy, super);

		if (low != NO_TERM && high != NO_TERM)
			return bitmap_contains(
				bitmap_or(
					taxonomy_equivalents(&taxonomy, bitmap_of(low)),
					taxonomy_follow(&taxonomy, bitmap_of(low), true, false)),
				high);
	}
	return world_recall(
			   world, ENTRY_CONCEPT,
			   key_of(psprintf("%.*s SubClassOf", SLICE_ARGS(sub->key)), super),
			   produce_verdict, pair)
			   .rows > 0;
}
