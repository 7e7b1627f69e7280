/*
 * advice_functions.c
 *	  The SQL functions that choose which classes the cache keeps.
 */
#include "postgres.h"

#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/inval.h"

#include "api/call/advice_args.h"
#include "api/call/returned_rows.h"
#include "convert/convert.h"
#include "store/access.h"
#include "tuning/labelling/advice.h"
#include "tuning/labelling/label_table.h"
#include "tuning/labelling/measure.h"

PG_FUNCTION_INFO_V1(onto_advise);
PG_FUNCTION_INFO_V1(onto_apply_advice);
PG_FUNCTION_INFO_V1(onto_unit_costs);
PG_FUNCTION_INFO_V1(onto_note_labels);

enum
{
	ARGUMENT_MODEL,
	ARGUMENT_WORKLOAD,
	ARGUMENT_COSTS
};

typedef struct Consultation
{
	InferenceGraph *graph;
	Price *prices;
	Advice advice;
} Consultation;

/* As world_begin(), but looking does not disturb the counts. */
static World *
begin_observing(void)
{
	ReadOptions options = graph_session_options();
	World *world;

	/* The tally is of all graphs. */
	access_require(ACL_SELECT);
	options.uncounted = true;
	world = world_open(graph_open_with(&options));
	MemoryContextSwitchTo(world->context);

	/* No write marks the moment when an object made from counts goes stale. */
	memo_forbid(world->reader);
	return world;
}

static Consultation
consult(World *world, FunctionCallInfo fcinfo)
{
	CostModel model = MODEL_ENGINE;
	UnitCosts units = measure_unit_costs(world);
	Consultation result;

	if (!PG_ARGISNULL(ARGUMENT_MODEL))
		model =
			advice_model(text_to_cstring(PG_GETARG_TEXT_PP(ARGUMENT_MODEL)));
	if (!PG_ARGISNULL(ARGUMENT_COSTS))
		advice_state_costs(PG_GETARG_JSONB_P(ARGUMENT_COSTS), &units);
	result.graph = inference_graph_observe(world);
	if (!PG_ARGISNULL(ARGUMENT_WORKLOAD))
		advice_state_workload(PG_GETARG_JSONB_P(ARGUMENT_WORKLOAD), world,
							  result.graph);
	inference_graph_link(world, result.graph);
	result.prices = model_prices(model, &units, result.graph);
	result.advice = advice_find(result.graph, result.prices);
	return result;
}

static void
add_node(Rows *rows, World *world, const Consultation *result, int position)
{
	MemoryContext caller = MemoryContextSwitchTo(rows->context);
	const InferenceNode *node = &result->graph->nodes[position];
	const Advice *advice = &result->advice;
	bool keep = advice->best.keep[position];
	double requests = advice->best.requests[position];
	Datum values[] = {
		PointerGetDatum(
			convert_to_text(graph_term(world->reader, node->class).text)),
		BoolGetDatum(keep),
		Float8GetDatum(node->queries),
		Float8GetDatum(node->updates),
		Float8GetDatum(node->size),
		Float8GetDatum(requests),
		Float8GetDatum(price_for(&result->prices[position], keep, requests)),
		Float8GetDatum(advice->best.cost),
		Float8GetDatum(advice->cost_everywhere),
		Float8GetDatum(advice->cost_nowhere),
		BoolGetDatum(result->graph->is_forest)};

	MemoryContextSwitchTo(caller);
	rows_add(rows, values, NULL);
}

Datum
onto_advise(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = begin_observing();
	Consultation result = consult(world, fcinfo);

	for (int i = 0; i < result.graph->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		add_node(&rows, world, &result, i);
	}
	world_end(world);
	return (Datum) 0;
}

static bool
has_queries(const InferenceGraph *graph)
{
	for (int i = 0; i < graph->count; i++)
	{
		if (graph->nodes[i].queries > 0)
			return true;
	}
	return false;
}

Datum
onto_apply_advice(PG_FUNCTION_ARGS)
{
	World *world;
	Consultation result;
	int64 labelled = 0;

	labels_lock();
	world = begin_observing();
	result = consult(world, fcinfo);

	/* After a restart, say, the advice would be to keep nothing. */
	if (has_queries(result.graph))
	{
		labels_replace(world, result.graph, result.advice.best.keep);
		labelled = result.graph->count;
	}
	else
		ereport(NOTICE,
				(errmsg("no class has been asked for, skipping"),
				 errdetail("The labels are unchanged."),
				 errhint("Let the database run first, or state a workload.")));
	world_end(world);
	PG_RETURN_INT64(labelled);
}

Datum
onto_unit_costs(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = begin_observing();
	UnitCosts units = measure_unit_costs(world);
	Datum values[COST_UNIT_COUNT];

	for (int i = 0; i < COST_UNIT_COUNT; i++)
		values[i] = Float8GetDatum(units.of[i]);
	rows_add(&rows, values, NULL);
	world_end(world);
	return (Datum) 0;
}

/* On onto.cache_labels: backends read it again once this commits. */
Datum
onto_note_labels(PG_FUNCTION_ARGS)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("only a trigger can note a change of labels")));
	CacheInvalidateRelcache(((TriggerData *) fcinfo->context)->tg_relation);
	return PointerGetDatum(NULL);
}
