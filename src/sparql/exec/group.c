/*
 * group.c
 *	  GROUP BY and aggregates, by hashing.
 *
 * Once memory is full, the rows of further groups are set aside for later
 * passes.  The rows of one group are always met in the order of the input.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

#include "graph/value_cache.h"
#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"
#include "sparql/expr/accumulator.h"
#include "sparql/rows/row_set.h"
#include "sparql/rows/row_table.h"
#include "sparql/rows/spool.h"
#include "sparql/rows/weight.h"

#define RECENT_KEYS 256

/* What one aggregate knows of one group; all zeros at first. */
typedef union Tally
{
	int64 count;
	TermId sample;
	Accumulator *accumulator;
} Tally;

typedef struct Aggregator
{
	const Aggregate *aggregate;
	Calculation argument;
	bool samples_ids; /* SAMPLE of a variable, which need not be decoded */
	Columns row;	  /* for COUNT(DISTINCT *) */
	RowSet *seen;	  /* for DISTINCT: a group's number, then the values */
	TermId *entry;	  /* room for a row of that */
} Aggregator;

typedef struct GroupOperator
{
	Operator base;
	Columns keys;
	bool single_group;
	int aggregator_count;
	Aggregator *aggregators;
	Variable weight;
	bool only_counts; /* rows or variables, with no DISTINCT or weight */
	MemoryContext scratch;
	Size memory;

	TermId *key; /* room for one */
	RowTable groups;
	Tally *tallies; /* by group, then by aggregator */
	uint32 tallied_capacity;
	MemoryContext accumulators;
	bool full;
	uint32 recent[RECENT_KEYS]; /* a guess at the group, by a single key */
	Overflow overflow;
	uint32 next_group; /* to output */
} GroupOperator;

static inline Tally *
tallies_of(const GroupOperator *group, uint32 number)
{
	return group->tallies + (Size) number * group->aggregator_count;
}

static void
start_group(GroupOperator *group, uint32 number)
{
	Size size = sizeof(Tally) * group->aggregator_count;

	if (number >= group->tallied_capacity)
	{
		group->tallied_capacity = group->groups.capacity;
		group->tallies =
			repalloc_huge(group->tallies, size * group->tallied_capacity);
	}
	memset(tallies_of(group, number), 0, size);
	group->full = row_table_size(&group->groups) + size * number +
					  MemoryContextMemAllocated(group->accumulators, true) >
				  group->memory;
}

/* NO_ROW if the group is new and there is no room for it. */
static uint32
find_group(GroupOperator *group)
{
	bool added;
	uint32 number;

	if (group->full)
		return row_table_find(&group->groups, group->key);
	number = row_table_insert(&group->groups, group->key, &added);
	if (added)
		start_group(group, number);
	return number;
}

static Accumulator *
accumulator_of(GroupOperator *group, const Aggregator *aggregator, Tally *tally)
{
	if (tally->accumulator == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(group->accumulators);

		tally->accumulator = accumulator_create(aggregator->aggregate);
		MemoryContextSwitchTo(caller);
	}
	return tally->accumulator;
}

static void
tally_decoded(GroupOperator *group, const Aggregator *aggregator, Tally *tally,
			  TermId id, int64 weight)
{
	GraphReader *reader = group->base.run->reader;
	XsdValue value = {XSD_NONE};
	Term term;

	if (aggregate_is_numeric(aggregator->aggregate))
	{
		if (id != NO_TERM)
			graph_value(reader, id, &value);
		accumulator_add_value(accumulator_of(group, aggregator, tally), &value,
							  weight);
		return;
	}
	if (id != NO_TERM &&
		accumulator_repeats(accumulator_of(group, aggregator, tally), id))
		return;
	if (id != NO_TERM)
		term = graph_term(reader, id);
	accumulator_add(accumulator_of(group, aggregator, tally),
					id == NO_TERM ? NULL : &term);
}

static inline void
tally_id(GroupOperator *group, const Aggregator *aggregator, Tally *tally,
		 TermId id, int64 weight)
{
	if (aggregator->aggregate->kind == AGGREGATE_COUNT)
	{
		if (id != NO_TERM || aggregator->argument.expression == NULL)
			tally->count = weight_sum(tally->count, weight);
	}
	else if (aggregator->samples_ids)
		tally->sample = tally->sample == NO_TERM ? id : tally->sample;
	else
	{
		MemoryContext caller = MemoryContextSwitchTo(group->scratch);

		tally_decoded(group, aggregator, tally, id, weight);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(group->scratch);
	}
}

/* Tallies the value at once, unless DISTINCT needs it as an id. */
static TermId
evaluate_formula(GroupOperator *group, const Aggregator *aggregator,
				 Tally *tally, const TermId *row)
{
	Run *run = group->base.run;
	Formula *formula = aggregator->argument.formula;
	MemoryContext caller = MemoryContextSwitchTo(group->scratch);
	int64 weight = row_weight(row, group->weight);
	TermId id = NO_TERM;
	Term term;

	evaluator_next_solution(run->evaluator);
	if (aggregator->seen != NULL)
	{
		if (formula_term(formula, row, &term))
			id = graph_local_id(run->reader, &term);
	}
	else if (aggregator->aggregate->kind == AGGREGATE_COUNT)
	{
		if (formula_term(formula, row, &term))
			tally->count = weight_sum(tally->count, weight);
	}
	else if (aggregate_is_numeric(aggregator->aggregate))
	{
		XsdValue value = formula_value(formula, row);

		accumulator_add_value(accumulator_of(group, aggregator, tally), &value,
							  weight);
	}
	else
		accumulator_add(accumulator_of(group, aggregator, tally),
						formula_term(formula, row, &term) ? &term : NULL);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(group->scratch);
	return id;
}

static inline void
aggregate_row(GroupOperator *group, const Aggregator *aggregator, uint32 number,
			  Tally *tally, const TermId *row)
{
	const Calculation *argument = &aggregator->argument;
	TermId id = NO_TERM;

	if (argument->formula != NULL)
	{
		id = evaluate_formula(group, aggregator, tally, row);
		if (aggregator->seen == NULL)
			return;
	}
	else if (argument->expression != NULL)
		id = row[argument->expression->variable];

	if (aggregator->seen != NULL)
	{
		aggregator->entry[0] = number;
		aggregator->entry[1] = id;
		row_gather(aggregator->entry + 1, row, aggregator->row);
		if (!row_set_add(aggregator->seen, aggregator->entry))
			return;
	}
	tally_id(group, aggregator, tally, id,
			 aggregator->seen != NULL ? 1 : row_weight(row, group->weight));
}

static void
add_row(GroupOperator *group, const TermId *row)
{
	uint32 number = 0;

	CHECK_FOR_INTERRUPTS();
	row_gather(group->key, row, group->keys);
	if (!group->single_group)
		number = find_group(group);
	if (number == NO_ROW)
	{
		partitions_add(&group->overflow.filling, row, group->key,
					   group->keys.count);
		return;
	}
	for (int i = 0; i < group->aggregator_count; i++)
		aggregate_row(group, &group->aggregators[i], number,
					  &tallies_of(group, number)[i], row);
}

static void
count_rows(GroupOperator *group, uint32 number, const TermId *rows, int count)
{
	Size width = group->base.run->width;

	for (int i = 0; i < group->aggregator_count; i++)
	{
		const Expression *argument = group->aggregators[i].argument.expression;
		int64 bound = count;

		for (int n = 0; argument != NULL && n < count; n++)
			bound -= rows[n * width + argument->variable] == NO_TERM;
		tallies_of(group, number)[i].count += bound;
	}
}

/* How many rows, from the first on, have the key in hand. */
static inline int
count_alike(const GroupOperator *group, const TermId *rows, int count)
{
	Size width = group->base.run->width;

	for (int alike = 1; group->keys.count > 0 && alike < count; alike++)
	{
		for (int i = 0; i < group->keys.count; i++)
		{
			if (rows[alike * width + group->keys.variables[i]] != group->key[i])
				return alike;
		}
	}
	return count;
}

static inline uint32
find_group_of(GroupOperator *group, const TermId *row)
{
	uint32 *guess;

	row_gather(group->key, row, group->keys);
	if (group->keys.count != 1)
		return find_group(group);
	guess = &group->recent[group->key[0] % RECENT_KEYS];
	if (*guess >= group->groups.count ||
		group->groups.rows[*guess] != group->key[0])
		*guess = find_group(group);
	return *guess;
}

/* Scans come sorted, so neighbouring rows often fall into one group. */
static void
count_batch(GroupOperator *group, Batch batch)
{
	for (int done = 0, alike; done < batch.count; done += alike)
	{
		const TermId *rows = batch_row(&group->base, batch, done);
		uint32 number = find_group_of(group, rows);

		alike =
			number != NO_ROW ? count_alike(group, rows, batch.count - done) : 1;
		if (number != NO_ROW)
			count_rows(group, number, rows, alike);
		else
			add_row(group, rows);
	}
}

static void
add_deferred_values(GroupOperator *group)
{
	for (int i = 0; i < group->aggregator_count; i++)
	{
		const Aggregator *aggregator = &group->aggregators[i];
		const TermId *entry;

		if (aggregator->seen == NULL)
			continue;
		while ((entry = row_set_next_deferred(aggregator->seen)) != NULL)
			tally_id(group, aggregator, &tallies_of(group, entry[0])[i],
					 entry[1], 1);
		row_set_clear(aggregator->seen);
	}
}

/* Aggregates the input, or else the partition that is being read. */
static void
run_pass(GroupOperator *group, Spool *partition)
{
	const TermId *row;
	Batch batch;

	row_table_clear(&group->groups);
	MemoryContextReset(group->accumulators);
	group->full = false;
	group->next_group = 0;
	if (group->single_group)
		find_group(group);
	if (group->only_counts && partition == NULL)
	{
		while ((batch = operator_next(group->base.input)).count > 0)
			count_batch(group, batch);
		return;
	}
	while ((row = partition ? spool_next(partition)
							: input_row(&group->base)) != NULL)
		add_row(group, row);
	add_deferred_values(group);
}

static TermId
result_id(GroupOperator *group, const Aggregator *aggregator, Tally *tally)
{
	Run *run = group->base.run;
	Variable result = aggregator->aggregate->result;
	char digits[MAXINT8LEN + 1];
	Term term;

	if (aggregator->samples_ids)
		return run_copy_id(run, result,
						   aggregator->argument.expression->variable,
						   tally->sample);
	if (aggregator->aggregate->kind == AGGREGATE_COUNT)
		term = term_literal(slice_make(digits, pg_lltoa(tally->count, digits)),
							DATATYPE_INTEGER);
	else if (!accumulator_result(accumulator_of(group, aggregator, tally),
								 &term))
		return NO_TERM;
	return run_term_id(run, result, &term);
}

static void
output_group(GroupOperator *group, uint32 number)
{
	Operator *self = &group->base;
	TermId *row = output_draft(self, environment_row(self->environment));
	MemoryContext caller = MemoryContextSwitchTo(group->scratch);
	bool agrees =
		row_merge(row, row_table_row(&group->groups, number), group->keys);

	for (int i = 0; i < group->aggregator_count; i++)
		agrees &= row_bind(row, group->aggregators[i].aggregate->result,
						   result_id(group, &group->aggregators[i],
									 &tallies_of(group, number)[i]));
	if (agrees)
		output_keep(self);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(group->scratch);
}

static Batch
group_next(Operator *self)
{
	GroupOperator *group = (GroupOperator *) self;

	output_begin(self);
	if (!self->started)
	{
		overflow_init(&group->overflow, self->run->width);
		run_pass(group, NULL);
	}
	while (!output_is_full(self))
	{
		CHECK_FOR_INTERRUPTS();
		if (group->next_group < group->groups.count)
			output_group(group, group->next_group++);
		else if (overflow_advance(&group->overflow))
			run_pass(group, group->overflow.reading);
		else
			break;
	}
	return self->output;
}

static void
group_release(Operator *self)
{
	overflow_clear(&((GroupOperator *) self)->overflow);
}

static void
explain_aggregate(StringInfo line, const Aggregate *aggregate,
				  VariableNames names)
{
	appendStringInfo(line, "%s(%s", aggregate_name(aggregate->kind),
					 aggregate->distinct ? "DISTINCT " : "");
	if (aggregate->argument == NULL)
		appendStringInfoChar(line, '*');
	else
		expression_append(line, aggregate->argument, names);
	appendStringInfoString(line, ") as ");
	explain_variable(line, aggregate->result, names);
}

static void
group_explain(Operator *self, StringInfo line, VariableNames names)
{
	GroupOperator *group = (GroupOperator *) self;

	appendStringInfoString(line,
						   group->single_group ? "Aggregate" : "Group by");
	explain_columns(line, group->keys, names);
	for (int i = 0; i < group->aggregator_count; i++)
	{
		appendStringInfoString(line, i == 0 ? ": " : ", ");
		explain_aggregate(line, group->aggregators[i].aggregate, names);
	}
}

static void
init_aggregator(Aggregator *aggregator, const Aggregate *aggregate,
				Calculation argument)
{
	int width;

	aggregator->aggregate = aggregate;
	aggregator->argument = argument;
	aggregator->samples_ids =
		aggregate->kind == AGGREGATE_SAMPLE && argument.formula == NULL;
	if (!aggregate->distinct)
		return;
	if (aggregate->argument == NULL)
		aggregator->row = columns_from_list(aggregate->row);
	width = 1 + Max(aggregator->row.count, 1);
	aggregator->seen = row_set_create(width, width);
	aggregator->entry = row_create(width);
}

Operator *
group_operator(Operator *input, const Algebra *algebra,
			   const Calculation *arguments, Variable weight)
{
	static const OperatorMethods methods = {group_next, group_release,
											group_release, group_explain};
	GroupOperator *group =
		operator_create(sizeof(GroupOperator), &methods, input);

	group->keys = columns_from_list(algebra->variables);
	group->single_group = algebra->single_group;
	group->aggregator_count = list_length(algebra->aggregates);
	group->aggregators = palloc0(sizeof(Aggregator) * group->aggregator_count);
	group->weight = weight;
	group->only_counts = weight == NO_VARIABLE;
	for (int i = 0; i < group->aggregator_count; i++)
	{
		const Aggregate *aggregate = list_nth(algebra->aggregates, i);

		init_aggregator(&group->aggregators[i], aggregate, arguments[i]);
		group->only_counts &= aggregate->kind == AGGREGATE_COUNT &&
							  !aggregate->distinct &&
							  arguments[i].formula == NULL;
		group->base.subplans =
			list_concat(group->base.subplans, arguments[i].subplans);
	}
	group->scratch = run_scratch_context(input->run);
	group->memory = row_hash_memory();
	group->key = row_create(group->keys.count);
	row_table_init(&group->groups, group->keys.count, group->keys.count);
	group->tallies = palloc(sizeof(Tally));

	/* Small blocks, so that what is allocated is close to what is used. */
	group->accumulators = AllocSetContextCreate(
		input->run->context, "SPARQL aggregates", ALLOCSET_SMALL_SIZES);
	return &group->base;
}
