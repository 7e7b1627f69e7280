/*
 * environment.c
 *	  Subplans that are run anew for each outer solution.
 *
 * Every leaf of such a subplan starts from the outer solution's bindings, which
 * has the effect of substituting them throughout the pattern.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"
#include "sparql/rows/known_counts.h"

struct ExistsTest
{
	Operator *subplan;
	bool is_volatile;
	KnownCounts answers;
};

typedef struct LateralOperator
{
	Operator base;
	Operator *subplan;
	bool running;
} LateralOperator;

typedef struct KeyedJoinOperator
{
	Operator base;
	Operator *subplan;
	Columns columns;
	bool is_optional;
	TermId *values;		/* room for the columns */
	const TermId *left; /* being joined, or NULL */
	bool matched;
	Batch unread; /* of the subplan */
} KeyedJoinOperator;

Environment *
environment_create(Run *run, Bitmapset *variables, Bitmapset *certain)
{
	Environment *environment = palloc0(sizeof(Environment));

	environment->run = run;
	environment->variables = variables;
	environment->certain = certain;
	environment->columns = columns_from_sets(NULL, variables);
	return environment;
}

const TermId *
environment_row(Environment *environment)
{
	Run *run = environment->run;

	if (environment->row == NULL)
		environment->row =
			MemoryContextAllocZero(run->context, sizeof(TermId) * run->width);
	return environment->row;
}

static void
environment_take(Environment *environment, const TermId *row)
{
	const TermId *current = environment_row(environment);
	bool changed = false;

	for (int i = 0; i < environment->columns.count; i++)
	{
		Variable variable = environment->columns.variables[i];

		changed |= current[variable] != row[variable];
		environment->row[variable] = row[variable];
	}
	environment->version += changed;
}

static Batch
start_next(Operator *self)
{
	if (self->started)
		return (Batch){NULL, 0};
	if (self->output.rows == NULL)
		self->output.rows = row_create(self->run->width);
	output_draft(self, environment_row(self->environment));
	return (Batch){self->output.rows, 1};
}

static const OperatorMethods start_methods = {.next = start_next};

Operator *
start_operator(Environment *environment, bool stops_early)
{
	Operator *self = operator_create_leaf(sizeof(Operator), &start_methods,
										  environment, stops_early);

	self->estimate = 1;
	return self;
}

bool
operator_is_start(const Operator *self)
{
	return self->methods == &start_methods;
}

ExistsTest *
exists_create(Operator *subplan, bool is_volatile)
{
	ExistsTest *exists = palloc(sizeof(ExistsTest));

	exists->subplan = subplan;
	exists->is_volatile = is_volatile;
	known_counts_init(&exists->answers, subplan->environment->columns);
	return exists;
}

bool
exists_holds(void *test, const TermId *row)
{
	ExistsTest *exists = test;
	Operator *subplan = exists->subplan;
	Run *run = subplan->run;
	int64 work = run->work;
	MemoryContext caller;
	int64 found;

	if (known_counts_find(&exists->answers, row, &found))
		return found > 0;
	caller = MemoryContextSwitchTo(run->context);
	environment_take(subplan->environment, row);
	operator_rescan(subplan);
	found = operator_next(subplan).count;
	if (!exists->is_volatile)
		known_counts_add(&exists->answers, found,
						 shortcut_is_taken(run->work - work > DEAR_WORK));
	MemoryContextSwitchTo(caller);
	return found > 0;
}

static Batch
lateral_next(Operator *self)
{
	LateralOperator *lateral = (LateralOperator *) self;
	Batch batch = {NULL, 0};

	while (batch.count == 0)
	{
		if (!lateral->running)
		{
			const TermId *row = input_row(self);

			if (row == NULL)
				break;
			environment_take(lateral->subplan->environment, row);
			operator_rescan(lateral->subplan);
		}
		batch = operator_next(lateral->subplan);
		lateral->running = batch.count > 0;
	}
	return batch;
}

static void
lateral_rescan(Operator *self)
{
	((LateralOperator *) self)->running = false;
}

static void
lateral_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "For each graph");
}

Operator *
lateral_operator(Operator *input, Operator *subplan)
{
	static const OperatorMethods methods = {.next = lateral_next,
											.rescan = lateral_rescan,
											.explain = lateral_explain};
	LateralOperator *lateral =
		operator_create(sizeof(LateralOperator), &methods, input);

	lateral->subplan = subplan;
	lateral->base.subplans = list_make1(subplan);
	return &lateral->base;
}

static void
join_next_right_row(KeyedJoinOperator *join)
{
	Operator *self = &join->base;
	int count = self->output.count;

	if (join->unread.count == 0)
		join->unread = operator_next(join->subplan);
	if (join->unread.count == 0)
	{
		if (join->is_optional && !join->matched)
			output_merged(self, join->left, NULL, (Columns){0});
		join->left = NULL;
		return;
	}
	row_gather(join->values, batch_take(self, &join->unread), join->columns);
	output_merged(self, join->left, join->values, join->columns);
	join->matched |= self->output.count > count;
}

static Batch
keyed_join_next(Operator *self)
{
	KeyedJoinOperator *join = (KeyedJoinOperator *) self;

	if (!self->started)
		join->left = NULL;
	output_begin(self);
	while (!output_is_full(self))
	{
		if (join->left != NULL)
			join_next_right_row(join);
		else if ((join->left = input_row(self)) != NULL)
		{
			environment_take(join->subplan->environment, join->left);
			operator_rescan(join->subplan);
			join->matched = false;
			join->unread.count = 0;
		}
		else
			break;
	}
	return self->output;
}

static void
keyed_join_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, ((KeyedJoinOperator *) self)->is_optional
									 ? "Optional for each row"
									 : "Join for each row");
}

Operator *
keyed_join_operator(Operator *input, Operator *subplan, Columns columns,
					bool is_optional)
{
	static const OperatorMethods methods = {.next = keyed_join_next,
											.explain = keyed_join_explain};
	KeyedJoinOperator *join =
		operator_create(sizeof(KeyedJoinOperator), &methods, input);

	join->subplan = subplan;
	join->columns = columns;
	join->is_optional = is_optional;
	join->values = row_create(columns.count);
	join->base.subplans = list_make1(subplan);
	return &join->base;
}
