/*
 * concept_functions.c
 *	  The SQL functions that retrieve instances.
 */
#include "postgres.h"

#include "api/call/arguments.h"
#include "api/call/iri_rows.h"
#include "concept/retrieve/evaluate.h"
#include "owl/reasoner/members.h"
#include "owl/schema/individuals.h"
#include "owl/syntax/concept_parse.h"

PG_FUNCTION_INFO_V1(onto_instances);
PG_FUNCTION_INFO_V1(onto_count_instances);
PG_FUNCTION_INFO_V1(onto_is_instance);
PG_FUNCTION_INFO_V1(onto_classes_of);
PG_FUNCTION_INFO_V1(onto_warm);

Datum
onto_instances(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();

	rows_add_iris(
		&rows, world,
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

	rows_add_iris(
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
