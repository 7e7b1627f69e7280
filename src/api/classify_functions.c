/*
 * classify_functions.c
 *	  The SQL functions that ask about subclasses, contradictions and reasons.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "api/call/arguments.h"
#include "api/call/iri_rows.h"
#include "owl/axioms/justify.h"
#include "owl/classify/contradictions.h"
#include "owl/classify/subsumption.h"
#include "owl/classify/taxonomy.h"
#include "owl/reasoner/coverage.h"
#include "owl/syntax/concept_parse.h"
#include "owl/syntax/concept_print.h"
#include "owl/syntax/normal.h"
#include "owl/triples/stated.h"

PG_FUNCTION_INFO_V1(onto_subclasses);
PG_FUNCTION_INFO_V1(onto_superclasses);
PG_FUNCTION_INFO_V1(onto_equivalent_classes);
PG_FUNCTION_INFO_V1(onto_is_subclass);
PG_FUNCTION_INFO_V1(onto_list_direct_parents);
PG_FUNCTION_INFO_V1(onto_list_unsatisfiable_classes);
PG_FUNCTION_INFO_V1(onto_list_inconsistencies);
PG_FUNCTION_INFO_V1(onto_why);

static Concept *
get_expression(World *world, FunctionCallInfo fcinfo, int index)
{
	return concept_normalize(concept_parse(world, GETARG_SLICE(index)));
}

static void
note_gaps(Coverage coverage)
{
	if (coverage.gaps != NIL)
		ereport(NOTICE,
				(errmsg("the answer may be incomplete"),
				 errdetail("The expression is outside the supported part: %s.",
						   coverage_describe(coverage))));
}

static Datum
return_related(FunctionCallInfo fcinfo,
			   Bitmap *(*related)(World *, Concept *, bool),
			   Coverage (*coverage_of)(const Concept *))
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	Concept *concept = get_expression(world, fcinfo, 0);

	note_gaps(coverage_of(concept));
	rows_add_iris(&rows, world, related(world, concept, PG_GETARG_BOOL(1)));
	world_end(world);
	return (Datum) 0;
}

Datum
onto_subclasses(PG_FUNCTION_ARGS)
{
	return return_related(fcinfo, subclasses_of, coverage_of_condition);
}

Datum
onto_superclasses(PG_FUNCTION_ARGS)
{
	return return_related(fcinfo, superclasses_of, coverage_of_conclusion);
}

Datum
onto_equivalent_classes(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	Concept *concept = get_expression(world, fcinfo, 0);

	note_gaps(coverage_of_inclusion(concept, concept));
	rows_add_iris(&rows, world, equivalents_of(world, concept));
	world_end(world);
	return (Datum) 0;
}

Datum
onto_is_subclass(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	Concept *sub = get_expression(world, fcinfo, 0);
	Concept *super = get_expression(world, fcinfo, 1);
	bool holds = is_subsumed(world, sub, super);

	if (!holds)
		note_gaps(coverage_both(coverage_of_conclusion(sub),
								coverage_of_condition(super)));
	world_end(world);
	PG_RETURN_BOOL(holds);
}

static void
add_parents(Rows *rows, World *world, TermId class, const Bitmap *parents)
{
	int64 count;
	TermId *ids = bitmap_to_array(parents, &count);
	MemoryContext caller = MemoryContextSwitchTo(rows->context);

	for (int64 i = 0; i < count; i++)
	{
		Datum values[] = {iri_datum(world, class), iri_datum(world, ids[i])};

		rows_add(rows, values, NULL);
	}
	MemoryContextSwitchTo(caller);
}

Datum
onto_list_direct_parents(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	Taxonomy taxonomy = taxonomy_get(world);
	MemoryContext scratch = AllocSetContextCreate(
		world->context, "ontocache parents", ALLOCSET_DEFAULT_SIZES);

	MemoryContextSwitchTo(scratch);
	for (int64 i = 0; i < taxonomy.representatives.count; i++)
	{
		TermId class = taxonomy.representatives.by_subject[i].key;

		CHECK_FOR_INTERRUPTS();
		add_parents(&rows, world, class,
					taxonomy_follow(&taxonomy, bitmap_of(class), true, true));
		MemoryContextReset(scratch);
	}
	world_end(world);
	return (Datum) 0;
}

Datum
onto_list_unsatisfiable_classes(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	Taxonomy taxonomy = taxonomy_get(world);

	rows_add_iris(&rows, world, taxonomy_unsatisfiable(&taxonomy));
	world_end(world);
	return (Datum) 0;
}

static Datum
statement_datum(World *world, const Quad *triple)
{
	Axiom axiom = statement_decode(world, triple);

	return CStringGetTextDatum(axiom_print(world, &axiom));
}

static Datum
individual_datum(World *world, TermId id)
{
	Term term;

	if (id < FIRST_BLANK_ID)
		return id != NO_TERM ? iri_datum(world, id) : (Datum) 0;
	term = graph_term(world->reader, id);
	return CStringGetTextDatum(psprintf("_:%.*s", SLICE_ARGS(term.text)));
}

Datum
onto_list_inconsistencies(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	int64 count;
	const Contradiction *found = contradictions_get(world, &count);
	Datum axiom = 0;

	for (int64 i = 0; i < count; i++)
	{
		bool nulls[] = {found[i].individual == NO_TERM, false};

		CHECK_FOR_INTERRUPTS();
		if (i == 0 || memcmp(&found[i].statement, &found[i - 1].statement,
							 sizeof(Quad)) != 0)
			axiom = statement_datum(world, &found[i].statement);
		rows_add(&rows,
				 (Datum[]){individual_datum(world, found[i].individual), axiom},
				 nulls);
	}
	world_end(world);
	return (Datum) 0;
}

Datum
onto_why(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	List *statements;
	ListCell *cell;

	if (!justify(world, axiom_parse(world, GETARG_SLICE(0)), &statements))
		ereport(NOTICE,
				(errmsg("this does not follow from the axioms that are used")));
	foreach (cell, statements)
	{
		Datum text = statement_datum(world, lfirst(cell));

		rows_add(&rows, &text, NULL);
	}
	world_end(world);
	return (Datum) 0;
}
