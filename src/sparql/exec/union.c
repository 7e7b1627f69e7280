/*
 * union.c
 *	  UNION: runs each branch on each batch of the input.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

typedef struct UnionOperator
{
	Operator base; /* the subplans are the branches */
	List *feeds;
	Operator *branch; /* running, or NULL */
	int branches_left;
} UnionOperator;

static bool
start_next_branch(UnionOperator *state)
{
	Operator *self = &state->base;
	int number;

	if (state->branches_left == 0)
	{
		self->pending = operator_next(self->input);
		if (self->pending.count == 0)
			return false;
		state->branches_left = list_length(self->subplans);
	}
	number = list_length(self->subplans) - state->branches_left--;
	state->branch = list_nth(self->subplans, number);
	if (state->feeds == NIL)
		operator_rescan(state->branch);
	else
		feed_restart(list_nth(state->feeds, number), state->branch,
					 self->pending);
	return true;
}

static Batch
union_next(Operator *self)
{
	UnionOperator *state = (UnionOperator *) self;

	while (state->branch != NULL || start_next_branch(state))
	{
		Batch batch = operator_next(state->branch);

		if (batch.count > 0)
			return batch;
		state->branch = NULL;
	}
	return (Batch){NULL, 0};
}

static void
union_rescan(Operator *self)
{
	UnionOperator *state = (UnionOperator *) self;

	state->branch = NULL;
	state->branches_left = 0;
}

static void
union_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Union");
}

Operator *
union_operator(Operator *input, List *feeds, List *branches)
{
	static const OperatorMethods methods = {
		.next = union_next, .rescan = union_rescan, .explain = union_explain};
	UnionOperator *state =
		operator_create(sizeof(UnionOperator), &methods, input);

	state->base.subplans = branches;
	state->feeds = feeds;
	return &state->base;
}
