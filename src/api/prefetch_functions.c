/*
 * prefetch_functions.c
 *	  The SQL functions for similarity, the access log and the prefetch model.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "executor/spi.h"
#include "miscadmin.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "graph/report.h"
#include "store/access.h"
#include "tuning/prefetch/entity.h"
#include "tuning/prefetch/genetic.h"
#include "tuning/prefetch/similarity.h"

#define MAX_GAIN 1e6

PG_FUNCTION_INFO_V1(onto_similarity);
PG_FUNCTION_INFO_V1(onto_entity_term);
PG_FUNCTION_INFO_V1(onto_fit_prefetch);
PG_FUNCTION_INFO_V1(onto_prefetch_counters);
PG_FUNCTION_INFO_V1(onto_accesses);
PG_FUNCTION_INFO_V1(onto_access_log_reset);

Datum
onto_similarity(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	Profile *a =
		profile_create(world, entity_parse(world, GETARG_SLICE(0)), NO_WINDOW);
	Profile *b =
		profile_create(world, entity_parse(world, GETARG_SLICE(1)), NO_WINDOW);
	Similarity similarity = similarity_of(a, b);
	Model model;
	Datum values[MEASURE_COUNT + 1];

	/* No pattern describes the access log or the model. */
	memo_forbid(world->reader);
	world_end(world);
	(void) model_read(&model);
	for (int i = 0; i < MEASURE_COUNT; i++)
		values[i] = Float8GetDatum(similarity.of[i]);
	values[MEASURE_COUNT] = Float8GetDatum(model_total(&model, &similarity));
	return rows_single(fcinfo, values, NULL);
}

Datum
onto_entity_term(PG_FUNCTION_ARGS)
{
	MemoryContext caller = CurrentMemoryContext;
	World *world = world_begin();
	TermId id = entity_parse(world, GETARG_SLICE(0));
	Term term = graph_term(world->reader, id);
	Datum result;

	if (!resource_read(world, id, ANY_NUMBER)->exists)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_OBJECT),
				 errmsg("unknown entity %s", term_describe(&term)),
				 errdetail("It is the subject or object of no triple.")));
	MemoryContextSwitchTo(caller);
	result = term_to_datum(&term);
	world_end(world);
	return result;
}

static void
require_between(const char *name, double value, double low, double high)
{
	if (!(value >= low && value <= high))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be between %.10g and %.10g", name, low,
							   high)));
}

static List *
add_verdicts(List *examples)
{
	MemoryContext caller = CurrentMemoryContext;
	SPITupleTable *verdicts;

	SPI_connect();
	if (SPI_execute(
			"SELECT a::onto.term, b::onto.term, useful::pg_catalog.bool "
			"FROM onto.prefetch_verdicts",
			true, 0) != SPI_OK_SELECT)
		elog(ERROR, "could not read onto.prefetch_verdicts");
	verdicts = SPI_tuptable;
	MemoryContextSwitchTo(caller);
	for (uint64 i = 0; i < verdicts->numvals; i++)
	{
		Datum values[3];
		bool nulls[3];
		Term a;
		Term b;

		heap_deform_tuple(verdicts->vals[i], verdicts->tupdesc, values, nulls);
		if (nulls[0] || nulls[1] || nulls[2])
			continue;
		a = term_from_datum(values[0]);
		b = term_from_datum(values[1]);
		examples =
			examples_add_verdict(examples, &a, &b, DatumGetBool(values[2]));
	}
	SPI_finish();
	return examples;
}

static Datum
fit_row(FunctionCallInfo fcinfo, Fit fit, int example_count)
{
	Datum values[MEASURE_COUNT + 4] = {[MEASURE_COUNT] =
										   Float8GetDatum(fit.model.threshold),
									   Float8GetDatum(fit.fitness),
									   Int32GetDatum(fit.generations),
									   Int32GetDatum(example_count)};

	for (int i = 0; i < MEASURE_COUNT; i++)
		values[i] = Float8GetDatum(fit.model.weights[i]);
	return rows_single(fcinfo, values, NULL);
}

Datum
onto_fit_prefetch(PG_FUNCTION_ARGS)
{
	int generations = PG_GETARG_INT32(1);
	double target = PG_GETARG_FLOAT8(2);
	double gain = PG_GETARG_FLOAT8(3);
	pg_prng_state random;
	List *examples;

	require_between("max_generations", generations, 0, PG_INT32_MAX);
	require_between("target_fitness", target, 0, 1);
	require_between("gain", gain, 1 / MAX_GAIN, MAX_GAIN);
	pg_prng_seed(&random, (uint64) PG_GETARG_INT64(0));
	examples = add_verdicts(examples_from_log(NIL, gain, &random));
	if (examples == NIL)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("there is nothing to train on"),
						errdetail("Neither the accesses that you may see nor "
								  "the feedback give a pair of entities."),
						errhint("Run a workload of onto.entity() first, or "
								"call onto.prefetch_feedback().")));
	return fit_row(fcinfo, genetic_fit(examples, target, generations, &random),
				   list_length(examples));
}

/* False if there is no cache.  Its counters and its log are of all graphs. */
static bool
current_view(CacheView *view)
{
	GraphReader *reader = graph_open();
	bool found = graph_cache_view(reader, view);

	access_require(ACL_SELECT);
	memo_forbid(reader);
	graph_close(reader);
	return found;
}

Datum
onto_prefetch_counters(PG_FUNCTION_ARGS)
{
	CacheReport report = {0};
	const KindReport *entities = &report.kinds[ENTRY_ENTITY];
	CacheView view;

	if (current_view(&view))
		cache_report(&view, &report);
	return rows_single(fcinfo,
					   (Datum[]){Int64GetDatum(entities->speculations),
								 Int64GetDatum(entities->speculations_used),
								 Int64GetDatum(entities->speculations_waiting)},
					   NULL);
}

Datum
onto_accesses(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	Accesses log = {0};
	CacheView view;

	if (current_view(&view))
		log = access_log_all(&view);
	for (int i = 0, step = 0; i < log.count; i++)
	{
		const Access *access = &log.items[i];

		step = i > 0 && access[-1].window == access->window ? step + 1 : 1;
		rows_add(&rows,
				 (Datum[]){Int64GetDatum((int64) access->window),
						   Int32GetDatum(step), ObjectIdGetDatum(access->role),
						   Int32GetDatum((int32) access->term)},
				 NULL);
	}
	return (Datum) 0;
}

Datum
onto_access_log_reset(PG_FUNCTION_ARGS)
{
	CacheView view;

	if (current_view(&view))
		access_log_clear(&view);
	PG_RETURN_VOID();
}
