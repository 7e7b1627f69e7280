/*
 * execution.c
 *	  Plans a query and runs it, a row at a time.
 *
 * If an operator gives far more rows than expected, the query is planned again
 * with what has been seen.  If that leads to another plan, the first one is
 * abandoned, and the rows that it has given are skipped when they come again.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "graph/memo.h"
#include "graph/value_cache.h"
#include "sparql/plan/evidence.h"
#include "sparql/plan/execution.h"
#include "sparql/rows/row_table.h"

#define MAX_NEW_PLANS 3

/* After more rows of the answer than this, the plan stays. */
#define MAX_GIVEN_ROWS 4096

/* Starting again loses the work so far, so the culprit must have this share. */
#define LEAST_SHARE_OF_WORK 0.1

typedef struct QueryPlan
{
	Run run;
	struct Execution *execution;
	Operator *root;
	Columns columns; /* of the answer */
	List *watches;
} QueryPlan;

struct Execution
{
	GraphReader *reader;
	const SparqlQuery *query;
	bool timed;
	Evidence evidence;
	QueryPlan *plan;
	QueryPlan *successor; /* of an abandoned plan */
	int new_plans;
	int64 work_limit; /* of each plan */

	TermId *answer;
	Batch batch;
	int position;
	int64 given_count;
	StringInfoData given; /* those rows, while another plan could skip them */
	RowTable skipped;	  /* a row, then how often it is still to be skipped */
};

static void reconsider(Run *run, Operator *culprit);

/* The first plan has the execution's own context, which spares making one. */
static QueryPlan *
make_plan(Execution *execution, MemoryContext context)
{
	MemoryContext caller = MemoryContextSwitchTo(context);
	QueryPlan *plan = palloc0(sizeof(QueryPlan));

	plan->execution = execution;
	plan->run = (Run){.reader = execution->reader,
					  .context = context,
					  .width = execution->query->variable_count,
					  .timed = execution->timed,
					  .work_limit = execution->work_limit,
					  .on_alarm = reconsider};
	execution->evidence.watches = NIL;
	plan->root = plan_query(&plan->run, execution->query, &execution->evidence,
							&plan->columns);
	plan->watches = execution->evidence.watches;
	MemoryContextSwitchTo(caller);
	return plan;
}

static void
end_plan(QueryPlan *plan)
{
	MemoryContext caller = MemoryContextSwitchTo(plan->run.context);
	ListCell *cell;

	foreach (cell, plan->run.operators)
	{
		Operator *each = lfirst(cell);

		each->methods->end(each);
	}
	MemoryContextSwitchTo(caller);
}

/* A new plan would ask the endpoints again. */
static bool
may_start_again(const Execution *execution)
{
	const SparqlQuery *query = execution->query;

	return execution->new_plans < MAX_NEW_PLANS &&
		   execution->plan->run.http_client == NULL &&
		   (execution->given_count == 0 ||
			(execution->given_count <= MAX_GIVEN_ROWS &&
			 query->form == QUERY_SELECT && !query->is_volatile &&
			 !execution->evidence.rows_may_vary));
}

static void
reconsider(Run *run, Operator *culprit)
{
	Execution *execution = ((QueryPlan *) run)->execution;
	List *watches = execution->plan->watches;
	QueryPlan *other;

	alarm_postpone(culprit);
	if (!may_start_again(execution) ||
		!shortcut_is_taken((double) culprit->rows >=
						   (double) run->work * LEAST_SHARE_OF_WORK))
		return;
	evidence_learn(&execution->evidence, watches);
	other =
		make_plan(execution,
				  AllocSetContextCreate(execution->evidence.context,
										"SPARQL plan", ALLOCSET_DEFAULT_SIZES));
	if (shortcut_is_taken(!watches_agree(watches, other->watches)))
	{
		execution->successor = other;
		run->is_abandoned = true;
		return;
	}
	end_plan(other);
	MemoryContextDelete(other->run.context);
}

static void
start_again(Execution *execution)
{
	int width = execution->plan->columns.count;
	const TermId *given = (const TermId *) execution->given.data;

	end_plan(execution->plan);
	execution->plan = execution->successor;
	execution->successor = NULL;
	execution->new_plans++;
	row_table_init(&execution->skipped, width, width + 1);
	for (int64 i = 0; i < execution->given_count; i++)
	{
		bool added;
		uint32 number =
			row_table_insert(&execution->skipped, given + i * width, &added);

		row_table_row(&execution->skipped, number)[width]++;
	}
}

Execution *
execution_begin(GraphReader *reader, const SparqlQuery *query, bool timed)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "SPARQL execution", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Execution *execution = palloc0(sizeof(Execution));

	execution->reader = reader;
	execution->query = query;
	execution->timed = timed;
	execution->work_limit = PG_INT64_MAX;
	execution->evidence.context = context;
	execution->plan = make_plan(execution, context);
	execution->answer = row_create(execution->plan->columns.count);
	initStringInfo(&execution->given);
	MemoryContextSwitchTo(caller);
	return execution;
}

void
execution_limit_work(Execution *execution, int64 work)
{
	execution->work_limit = execution->plan->run.work_limit = work;
}

bool
execution_has_given_up(const Execution *execution)
{
	return execution->plan->run.is_abandoned;
}

static void
expect_terms(const QueryPlan *plan, Batch batch)
{
	for (int i = 0; i < plan->columns.count && batch.count > 1; i++)
		graph_terms_expect((IdSeries){batch.rows + plan->columns.variables[i],
									  plan->run.width,
									  Min(batch.count, EXPECTED_ROWS)});
}

static bool
next_batch(Execution *execution)
{
	MemoryContext caller = CurrentMemoryContext;

	for (;;)
	{
		Run *run = &execution->plan->run;
		int64 work_before = run->work;

		MemoryContextSwitchTo(run->context);
		execution->batch = operator_next(execution->plan->root);
		memo_add_work(execution->reader, run->work - work_before);
		if (execution->successor == NULL)
			break;
		start_again(execution);
	}
	MemoryContextSwitchTo(caller);
	expect_terms(execution->plan, execution->batch);
	execution->position = 0;
	return execution->batch.count > 0;
}

static bool
was_given(Execution *execution)
{
	RowTable *skipped = &execution->skipped;
	uint32 number = skipped->count > 0
						? row_table_find(skipped, execution->answer)
						: NO_ROW;
	TermId *times;

	if (number == NO_ROW)
		return false;
	times = &row_table_row(skipped, number)[skipped->key_width];
	if (*times == 0)
		return false;
	(*times)--;
	return true;
}

const TermId *
execution_next(Execution *execution)
{
	Columns columns;

	do
	{
		if (execution->position == execution->batch.count &&
			!next_batch(execution))
			return NULL;
		columns = execution->plan->columns;
		row_gather(execution->answer,
				   batch_row(execution->plan->root, execution->batch,
							 execution->position++),
				   columns);
	} while (was_given(execution));
	execution->given_count++;
	if (may_start_again(execution))
		appendBinaryStringInfo(&execution->given, (char *) execution->answer,
							   columns.count * (int) sizeof(TermId));
	return execution->answer;
}

double
execution_estimate(const Execution *execution)
{
	return execution->plan->root->estimate;
}

List *
execution_explain(Execution *execution)
{
	List *lines = explain_plan(execution->plan->root, execution->query);

	if (execution->new_plans > 0)
		lines = lappend(lines,
						psprintf("Plans abandoned: %d", execution->new_plans));
	return lines;
}

void
execution_end(Execution *execution)
{
	end_plan(execution->plan);
	MemoryContextDelete(execution->evidence.context);
}
