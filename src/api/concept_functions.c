/*
 * concept_functions.c
 *	  The SQL functions that retrieve instances.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "concept/retrieve/evaluate.h"
#include "convert/convert.h"
#include "owl/reasoner/members.h"
#include "owl/schema/individuals.h"
#include "owl/syntax/concept_parse.h"

PG_FUNCTION_INFO_V1(onto_instances);
PG_FUNCTION_INFO_V1(onto_count_instances);
PG_FUNCTION_INFO_V1(onto_is_instance);
PG_FUNCTION_INFO_V1(onto_classes_of);
PG_FUNCTION_INFO_V1(onto_warm);

static void
add_iris(Rows *rows, World *world, const Bitmap *set)
{
	int64 count;
	TermId *ids = bitmap_to_array(set, &count);
	MemoryContext caller = MemoryContextSwitchTo(rows->context);

	for (int64 i = 0; i < count && term_id_kind(ids[i]) == TERM_IRI; i++)
	{
		Datum iri = PointerGetDatum(
			convert_to_text(graph_term(world->reader, ids[i]).text));

		CHECK_FOR_INTERRUPTS();
		rows_add(rows, &iri, NULL);
	}
	MemoryContextSwitchTo(caller);
}

Datum
onto_instances(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();

	add_iris(&rows, world,
			 extent_members(world, concept_retrieve(world, GETARG_SLICE(0))));
	world_end(world);
	return (Datum) 0;
}

Datum
onto_count_instances(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	int64 count =
		extent_count_iris(world, concept_retrieve(world, GETARG_SLICE(0)));

	world_end(world);
	PG_RETURN_INT64(count);
}

Datum
onto_is_instance(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	Extent extent = concept_retrieve(world, GETARG_SLICE(1));
	bool found = extent_contains(world, extent,
								 individual_parse(world, GETARG_SLICE(0)));

	world_end(world);
	PG_RETURN_BOOL(found);
}

Datum
onto_classes_of(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();

	add_iris(
		&rows, world,
		individual_classes(world, individual_parse(world, GETARG_SLICE(0))));
	world_end(world);
	return (Datum) 0;
}

Datum
onto_warm(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	int64 cached = concept_warm(world);

	world_end(world);
	PG_RETURN_INT64(cached);
}
