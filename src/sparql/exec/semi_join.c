/*
 * semi_join.c
 *	  Joins a subplan whose bindings nothing needs.
 *
 * A row passes if the subplan has a solution for it.  Where solutions are to be
 * counted, their number goes into the row's weight.  That is worked out once
 * for each key, so nested semi-joins meet no combination twice.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"
#include "sparql/rows/known_counts.h"
#include "sparql/rows/weight.h"

typedef struct SemiJoinOperator
{
	Operator base;
	SemiJoinPlan plan;
	KnownCounts known;
} SemiJoinOperator;

static int64
total_weight(Operator *right, Variable weight)
{
	int64 total = 0;
	Batch batch;

	while ((batch = operator_next(right)).count > 0)
		for (int i = 0; i < batch.count; i++)
			total = weight_sum(total,
							   row_weight(batch_row(right, batch, i), weight));
	return total;
}

/* The row's weight must be one. */
static int64
count_solutions(const SemiJoinPlan *plan, TermId *row)
{
	int64 count;

	feed_restart(plan->feed, plan->right, (Batch){row, 1});
	if (plan->weight == NO_VARIABLE)
		return operator_next(plan->right).count > 0;
	count = plan->right->input == plan->feed ? scan_count(plan->right) : -1;
	return count >= 0 ? count : total_weight(plan->right, plan->weight);
}

static int64
find_count(SemiJoinOperator *join, TermId *row)
{
	const Run *run = join->base.run;
	int64 work = run->work;
	int64 count;

	if (known_counts_find(&join->known, row, &count))
		return count;
	count = count_solutions(&join->plan, row);
	if (!join->plan.passes_once)
		known_counts_add(&join->known, count,
						 run->work - work > DEAR_WORK || count > 1);
	else if (count > 0)
		known_counts_add(&join->known, 0, true);
	return count;
}

static bool
join_row(SemiJoinOperator *join, TermId *row)
{
	Variable variable = join->plan.weight;
	int64 weight = row_weight(row, variable);

	if (variable == NO_VARIABLE)
		return find_count(join, row) > 0;
	row_set_weight(row, variable, 1);
	weight = weight_product(weight, find_count(join, row));
	row_set_weight(row, variable, weight);
	return weight > 0;
}

static Batch
semi_join_next(Operator *self)
{
	TermId *row;

	output_begin(self);
	while (!output_is_full(self) && (row = input_row(self)) != NULL)
	{
		if (join_row((SemiJoinOperator *) self, row))
		{
			output_draft(self, row);
			output_keep(self);
		}
	}
	return self->output;
}

static void
semi_join_rescan(Operator *self)
{
	SemiJoinOperator *join = (SemiJoinOperator *) self;

	if (join->plan.forgets)
		known_counts_clear(&join->known);
}

static void
semi_join_explain(Operator *self, StringInfo line, VariableNames names)
{
	const SemiJoinPlan *plan = &((SemiJoinOperator *) self)->plan;

	appendStringInfoString(line, plan->passes_once			   ? "First match"
								 : plan->weight == NO_VARIABLE ? "Semi-join"
															   : "Count");
	if (plan->keys.count > 0)
		appendStringInfoString(line, " for each");
	explain_columns(line, plan->keys, names);
}

Operator *
semi_join_operator(Operator *input, const SemiJoinPlan *plan)
{
	static const OperatorMethods methods = {.next = semi_join_next,
											.rescan = semi_join_rescan,
											.explain = semi_join_explain};
	SemiJoinOperator *join =
		operator_create(sizeof(SemiJoinOperator), &methods, input);

	join->plan = *plan;
	join->base.subplans = list_make1(plan->right);
	known_counts_init(&join->known, plan->keys);
	return &join->base;
}
