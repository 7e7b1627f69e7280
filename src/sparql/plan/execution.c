/*
 * execution.c
 *	  Plans a query and runs it, a row at a time.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/plan/execution.h"
#include "sparql/plan/planner.h"

struct Execution
{
	Run run;
	const SparqlQuery *query;
	Operator *root;
	Columns columns; /* of the answer */
	TermId *answer;
	Batch batch;
	int position;
};

Execution *
execution_begin(GraphReader *reader, const SparqlQuery *query, bool timed)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "SPARQL execution", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Execution *execution = palloc0(sizeof(Execution));

	execution->run.reader = reader;
	execution->run.context = context;
	execution->run.width = query->variable_count;
	execution->run.timed = timed;
	execution->query = query;
	execution->root = plan_query(&execution->run, query, &execution->columns);
	execution->answer = row_create(execution->columns.count);
	MemoryContextSwitchTo(caller);
	return execution;
}

const TermId *
execution_next(Execution *execution)
{
	if (execution->position == execution->batch.count)
	{
		MemoryContext caller = MemoryContextSwitchTo(execution->run.context);

		execution->batch = operator_next(execution->root);
		execution->position = 0;
		MemoryContextSwitchTo(caller);
		if (execution->batch.count == 0)
			return NULL;
	}
	row_gather(
		execution->answer,
		batch_row(execution->root, execution->batch, execution->position++),
		execution->columns);
	return execution->answer;
}

double
execution_estimate(const Execution *execution)
{
	return execution->root->estimate;
}

List *
execution_explain(Execution *execution)
{
	return explain_plan(execution->root, execution->query);
}

void
execution_end(Execution *execution)
{
	MemoryContext caller = MemoryContextSwitchTo(execution->run.context);
	ListCell *cell;

	foreach (cell, execution->run.operators)
	{
		Operator *each = lfirst(cell);

		each->methods->end(each);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(execution->run.context);
}
