/*
 * probe_join.c
 *	  OPTIONAL and MINUS, by running the right side on each batch of left rows.
 *
 * Each left row is tagged with its number.  The tags that come out of the right
 * side show which rows had a match; the others follow at the end of the batch.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

#define MATCHED NO_TERM /* replaces the tag of a left row */

typedef struct ProbeJoinOperator
{
	Operator base; /* "pending" has the left rows, while the right side runs */
	JoinKind kind;
	Operator *feed;
	Operator *right;
	Variable tag;
} ProbeJoinOperator;

static bool
start_batch(ProbeJoinOperator *join)
{
	Operator *self = &join->base;

	self->pending = operator_next(self->input);
	for (int i = 0; i < self->pending.count; i++)
		batch_row(self, self->pending, i)[join->tag] = i + 1;
	feed_restart(join->feed, join->right, self->pending);
	return self->pending.count > 0;
}

/* A row that has a match was fed already, so its tag is free to change. */
static void
note_matches(ProbeJoinOperator *join, Batch joined)
{
	Operator *self = &join->base;

	for (int i = 0; i < joined.count; i++)
	{
		int number = (int) batch_row(self, joined, i)[join->tag] - 1;

		batch_row(self, self->pending, number)[join->tag] = MATCHED;
	}
}

static Batch
finish_batch(ProbeJoinOperator *join)
{
	Operator *self = &join->base;
	Batch unmatched = {self->pending.rows, 0};

	for (int i = 0; i < self->pending.count; i++)
		if (batch_row(self, self->pending, i)[join->tag] != MATCHED)
			batch_retain(self, &unmatched, i);
	self->pending.count = 0;
	return unmatched;
}

static Batch
probe_join_next(Operator *self)
{
	ProbeJoinOperator *join = (ProbeJoinOperator *) self;

	while (self->pending.count > 0 || start_batch(join))
	{
		Batch batch = operator_next(join->right);

		note_matches(join, batch);
		if (batch.count == 0)
			batch = finish_batch(join);
		else if (join->kind == JOIN_KIND_MINUS)
			continue;
		if (batch.count > 0)
			return batch;
	}
	return (Batch){NULL, 0};
}

static void
probe_join_explain(Operator *self, StringInfo line, VariableNames names)
{
	bool is_minus = ((ProbeJoinOperator *) self)->kind == JOIN_KIND_MINUS;

	appendStringInfoString(line, is_minus ? "Minus" : "Optional");
}

Operator *
probe_join_operator(Operator *input, JoinKind kind, Operator *feed,
					Operator *right, Variable tag)
{
	static const OperatorMethods methods = {.next = probe_join_next,
											.explain = probe_join_explain};
	ProbeJoinOperator *join =
		operator_create(sizeof(ProbeJoinOperator), &methods, input);

	join->kind = kind;
	join->feed = feed;
	join->right = right;
	join->tag = tag;
	join->base.subplans = list_make1(right);
	return &join->base;
}
