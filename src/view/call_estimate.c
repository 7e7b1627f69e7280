/*
 * call_estimate.c
 *	  What the planner can know of a call's result.
 */
#include "postgres.h"

#include "access/xact.h"
#include "optimizer/optimizer.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "base/attempt.h"
#include "concept/retrieve/evaluate.h"
#include "view/column_map.h"
#include "owl/schema/individuals.h"
#include "sparql/answer/answer_steps.h"
#include "view/call_estimate.h"
#include "view/origin_query.h"

typedef struct Errand
{
	const Estimate *estimate;
	RequestWork work;
	void *argument;
} Errand;

static Digest
identify(Answer *answer, const ReadOptions *options)
{
	return digest_of(answer_identity(answer),
					 (uint64) options->role << 3 | options->inference << 2 |
						 options->infer_hierarchy << 1 |
						 options->union_default_graph);
}

/* The sets are made where the estimate is, to outlast the request. */
static void
add_column(Estimate *estimate, Bitmapset **set, int column)
{
	MemoryContext caller =
		MemoryContextSwitchTo(GetMemoryChunkContext(estimate));

	*set = bms_add_member(*set, column);
	MemoryContextSwitchTo(caller);
}

static void
estimate_query(const Request *request, Estimate *estimate)
{
	Answer *answer =
		answer_prepare(&request->options, request->text, request->bindings);
	ListCell *cell;
	AnswerTable table;

	estimate->is_cached = answer_glimpse(answer, &table);
	estimate->rows = estimate->is_cached ? (double) answer_table_count(&table)
										 : answer_estimate(answer);
	foreach (cell, estimate->range->funccolnames)
	{
		const AnswerShape *shape = answer_shape(answer);
		int variable;

		shape_require_form(shape, QUERY_SELECT);
		variable = column_find_variable(shape, strVal(lfirst(cell)));
		if (answer_can_restrict(answer, variable))
			add_column(estimate, &estimate->pushable,
					   foreach_current_index(cell));
		if (!estimate->is_cached &&
			origin_can_restrict(answer, variable, estimate->rows))
			add_column(estimate, &estimate->traceable,
					   foreach_current_index(cell));
	}
	estimate->is_query = request->kind == REQUEST_COLUMNS;
	estimate->identity = identify(answer, &request->options);
	estimate->role = request->options.role;
	answer_close(answer);
}

static void
estimate_instances(const Request *request, Estimate *estimate)
{
	GraphReader *reader = graph_open_with(&request->options);
	World *world = world_open(reader);
	MemoryContext caller = MemoryContextSwitchTo(world->context);

	estimate->is_cached = concept_is_cached(world, request->text);
	if (estimate->is_cached)
		estimate->rows = (double) extent_count_iris(
			world, concept_retrieve(world, request->text));
	MemoryContextSwitchTo(caller);
	add_column(estimate, &estimate->pushable, 0);
	world_close(world);
	graph_close(reader);
}

static void
estimate_request(const Request *request, void *estimate)
{
	if (request->kind == REQUEST_INSTANCES)
		estimate_instances(request, estimate);
	else
		estimate_query(request, estimate);
}

static void
run_errand(void *argument)
{
	const Errand *errand = argument;
	const Estimate *call = errand->estimate;
	Request *request =
		request_create(call->function, call->range->funcexpr, call->arguments);

	if (request == NULL)
		return;
	request->options.uncounted = true;
	errand->work(request, errand->argument);
}

/* Whether the call is at fault, rather than a cancel, a lock or the server. */
static bool
is_fault_of_call(int sqlstate)
{
	int category = ERRCODE_TO_CATEGORY(sqlstate);

	return category == ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION ||
		   category == ERRCODE_DATA_EXCEPTION ||
		   category == ERRCODE_FEATURE_NOT_SUPPORTED ||
		   category == ERRCODE_PROGRAM_LIMIT_EXCEEDED;
}

static bool
find_arguments(PlannerInfo *root, Estimate *call)
{
	ListCell *cell;

	foreach (cell, castNode(FuncExpr, call->range->funcexpr)->args)
	{
		Const *value = lfirst(cell);

		/* Whose rights apply does not depend on the value of this one. */
		if (foreach_current_index(cell) == VIEW_AS_OWNER)
			break;
		if (!IsA(value, Const))
			value = (Const *) estimate_expression_value(root, (Node *) value);
		if (!IsA(value, Const))
			return false;
		call->arguments[foreach_current_index(cell)] =
			(NullableDatum){value->constvalue, value->constisnull};
	}
	return true;
}

void
estimate_with_request(const Estimate *estimate, RequestWork work,
					  void *argument)
{
	/* Deleting it releases what a failed reader had pinned. */
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache estimate", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	/* The scan may never run, or run once a missing prefix is there. */
	attempt(run_errand, &(Errand){estimate, work, argument}, is_fault_of_call);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

void
estimate_call(PlannerInfo *root, Estimate *estimate)
{
	/* A parallel operation can start no subtransaction. */
	if (!ActiveSnapshotSet() || IsInParallelMode() ||
		!find_arguments(root, estimate))
		return;
	estimate_with_request(estimate, estimate_request, estimate);
	estimate->rows = clamp_row_est(estimate->rows);
}
