/*
 * hash_join.c
 *	  Join, OPTIONAL and MINUS with a right side that is evaluated on its own.
 *
 * The right side is read when the first left row arrives, and kept for as long
 * as its environment stays the same.  If few rows are wanted, that first row
 * meets the right rows as they come, so that the rest may never be read.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"
#include "sparql/rows/join_table.h"

typedef struct HashJoinOperator
{
	Operator base;
	HashJoinPlan plan;
	Columns columns; /* of the right rows, the keys first */
	Columns keys;
	TermId *values; /* room for those columns */

	JoinTable *table;
	uint64 version; /* of the environment in which the table was filled */
	bool is_filling;
	Batch unread; /* of the right side */
	bool spilled;
	bool deferring;	  /* the left rows now come from the table */
	DeferredRow left; /* being joined, unless its row is NULL */
} HashJoinOperator;

static void
start_filling(HashJoinOperator *join)
{
	Operator *right = join->plan.right;

	if (join->table == NULL)
		join->table = join_table_create(join->keys.count, join->columns.count,
										right->run->width, join->plan.loose);
	join_table_clear(join->table);
	operator_rescan(right);
	join->version = right->environment->version;
	join->is_filling = true;
	join->unread.count = 0;
}

/* Adds the next right row to the table, and returns it; NULL at the end. */
static const TermId *
fill_one(HashJoinOperator *join)
{
	Operator *right = join->plan.right;

	if (join->unread.count == 0)
		join->unread = operator_next(right);
	if (join->unread.count == 0)
	{
		join->spilled = !join_table_finish(join->table);
		join->is_filling = false;
		return NULL;
	}
	row_gather(join->values, batch_take(right, &join->unread), join->columns);
	join_table_add(join->table, join->values);
	return join->values;
}

static void
defer_input(HashJoinOperator *join, const TermId *row)
{
	for (; row != NULL; row = input_row(&join->base))
	{
		row_gather(join->values, row, join->keys);
		join_table_defer(join->table, row, join->values);
	}
	join->deferring = true;
}

static bool
take_left_row(HashJoinOperator *join)
{
	/* With output in hand, defer_input() would see only the pending rows. */
	if (join->spilled && !join->deferring && join->base.output.count > 0)
		return false;
	if (!join->deferring)
	{
		const TermId *row = input_row(&join->base);

		if (row == NULL)
			return false;
		if (join->table == NULL ||
			join->version != join->plan.right->environment->version)
		{
			start_filling(join);
			join->left = (DeferredRow){.row = row, .last_turn = true};
			if (shortcut_is_taken(join->base.stops_early))
				return true;
		}
		while (join->is_filling)
			fill_one(join);
		if (join->spilled)
			defer_input(join, row);
		else
			join->left = (DeferredRow){.row = row, .last_turn = true};
	}
	if (join->deferring && !join_table_next_deferred(join->table, &join->left))
		return false;
	row_gather(join->values, join->left.row, join->keys);
	join_table_seek(join->table, join->values);
	return true;
}

/* A variable that EXISTS has substituted is no longer one. */
static bool
shares_variable(HashJoinOperator *join, const TermId *right)
{
	const TermId *outer = environment_row(join->base.environment);

	for (int i = 0; i < join->columns.count; i++)
	{
		Variable variable = join->columns.variables[i];

		if (right[i] != NO_TERM && join->left.row[variable] != NO_TERM &&
			outer[variable] == NO_TERM &&
			bms_is_member(variable, join->plan.shared))
			return true;
	}
	return false;
}

/* Leaves the joined row as the output's draft. */
static bool
rows_match(HashJoinOperator *join, const TermId *right)
{
	TermId *row = output_draft(&join->base, join->left.row);

	if (!row_merge(row, right, join->columns))
		return false;
	if (join->plan.kind == JOIN_KIND_MINUS)
		return shares_variable(join, right);
	return join->plan.condition.formula == NULL ||
		   formula_holds(join->plan.condition.formula, row);
}

static void
finish_left_row(HashJoinOperator *join)
{
	if (join->left.matched && join->deferring)
		join_table_note_match(join->table);
	if (!join->left.matched && join->left.last_turn &&
		join->plan.kind != JOIN_KIND_INNER)
	{
		output_draft(&join->base, join->left.row);
		output_keep(&join->base);
	}
	join->left.row = NULL;
}

static Batch
hash_join_next(Operator *self)
{
	HashJoinOperator *join = (HashJoinOperator *) self;
	bool is_minus = join->plan.kind == JOIN_KIND_MINUS;

	output_begin(self);
	while (!output_is_full(self) &&
		   (join->left.row != NULL || take_left_row(join)))
	{
		const TermId *right =
			join->is_filling ? fill_one(join) : join_table_next(join->table);

		CHECK_FOR_INTERRUPTS();
		if (right == NULL || (is_minus && join->left.matched))
			finish_left_row(join);
		else if (rows_match(join, right))
		{
			join->left.matched = true;
			if (!is_minus)
				output_keep(self);
			if (!is_minus && join->is_filling)
				break;
		}
	}
	return self->output;
}

static void
hash_join_rescan(Operator *self)
{
	HashJoinOperator *join = (HashJoinOperator *) self;

	if (join->deferring)
		join_table_forget_deferred(join->table);
	join->deferring = false;
	join->left.row = NULL;
}

static void
hash_join_end(Operator *self)
{
	HashJoinOperator *join = (HashJoinOperator *) self;

	if (join->table != NULL)
		join_table_clear(join->table);
}

static void
hash_join_explain(Operator *self, StringInfo line, VariableNames names)
{
	static const char *const titles[] = {[JOIN_KIND_INNER] = "Hash join",
										 [JOIN_KIND_OPTIONAL] = "Hash optional",
										 [JOIN_KIND_MINUS] = "Hash minus"};
	HashJoinOperator *join = (HashJoinOperator *) self;

	appendStringInfoString(line, titles[join->plan.kind]);
	if (join->keys.count > 0)
		appendStringInfoString(line, " on");
	explain_columns(line, join->keys, names);
	if (join->plan.condition.formula != NULL)
	{
		appendStringInfoString(line, " where ");
		expression_append(line, join->plan.condition.expression, names);
	}
	if (join->spilled)
		appendStringInfoString(line, ", on disk");
}

Operator *
hash_join_operator(Operator *input, const HashJoinPlan *plan)
{
	static const OperatorMethods methods = {hash_join_next, hash_join_rescan,
											hash_join_end, hash_join_explain};
	HashJoinOperator *join =
		operator_create(sizeof(HashJoinOperator), &methods, input);

	join->plan = *plan;
	join->columns = columns_from_sets(plan->keys, plan->variables);
	join->keys =
		(Columns){bms_num_members(plan->keys), join->columns.variables};
	join->values = row_create(join->columns.count);
	join->base.subplans =
		list_concat(list_make1(plan->right), plan->condition.subplans);
	return &join->base;
}
