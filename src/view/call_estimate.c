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
#include "convert/column_map.h"
#include "owl/schema/individuals.h"
#include "sparql/answer/answer_steps.h"
#include "view/call_estimate.h"

typedef struct KnownCall
{
	TableFunction function;
	const RangeTblFunction *range;
	Estimate *estimate;
	NullableDatum arguments[MAX_REQUEST_ARGUMENTS];
} KnownCall;

static void
estimate_query(const Request *request, List *names, Estimate *estimate)
{
	Answer *answer =
		answer_prepare(&request->options, request->text, request->bindings);
	ListCell *cell;
	int64 rows;

	estimate->is_cached = answer_peek(answer, &rows);
	estimate->rows =
		estimate->is_cached ? (double) rows : answer_estimate(answer);
	foreach (cell, names)
	{
		const AnswerShape *shape = answer_shape(answer);

		shape_require_form(shape, QUERY_SELECT);
		if (answer_can_restrict(
				answer, column_find_variable(shape, strVal(lfirst(cell)))))
			estimate->pushable =
				bms_add_member(estimate->pushable, foreach_current_index(cell));
	}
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
	estimate->pushable = bms_make_singleton(0);
	world_close(world);
	graph_close(reader);
}

static void
estimate_request(void *argument)
{
	const KnownCall *call = argument;
	Request *request =
		request_create(call->function, call->range->funcexpr, call->arguments);

	if (request == NULL)
		return;
	request->options.uncounted = true;
	if (request->kind == REQUEST_INSTANCES)
		estimate_instances(request, call->estimate);
	else
		estimate_query(request, call->range->funccolnames, call->estimate);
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
find_arguments(PlannerInfo *root, KnownCall *call)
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
estimate_call(PlannerInfo *root, TableFunction function,
			  const RangeTblFunction *range, Estimate *estimate)
{
	KnownCall call = {function, range, estimate};
	MemoryContext caller;
	MemoryContext scratch;

	/* A parallel operation can start no subtransaction. */
	if (!ActiveSnapshotSet() || IsInParallelMode() ||
		!find_arguments(root, &call))
		return;

	/* Deleting it releases what a failed reader had pinned. */
	scratch = AllocSetContextCreate(CurrentMemoryContext, "ontocache estimate",
									ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);

	/* The scan may never run, or run once a missing prefix is there. */
	attempt(estimate_request, &call, is_fault_of_call);
	MemoryContextSwitchTo(caller);
	estimate->pushable = bms_copy(estimate->pushable);
	estimate->rows = clamp_row_est(estimate->rows);
	MemoryContextDelete(scratch);
}
