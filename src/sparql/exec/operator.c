/*
 * operator.c
 *	  Calls operators, and keeps their batches.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/exec/operator.h"

/* A batch starts small, for short queries, and ends within the CPU's cache. */
#define FIRST_BATCH_ROWS 16
#define BATCH_GROWTH 4
#define MAX_BATCH_ROWS 1024
#define MAX_BATCH_IDS 8192

void *
operator_create_leaf(Size size, const OperatorMethods *methods,
					 Environment *environment, bool stops_early)
{
	Operator *self = palloc0(size);

	self->methods = methods;
	self->run = environment->run;
	self->environment = environment;
	self->stops_early = stops_early;
	self->alarm = PG_INT64_MAX;
	if (methods->end != NULL)
		self->run->operators = lappend(self->run->operators, self);
	return self;
}

void *
operator_create(Size size, const OperatorMethods *methods, Operator *input)
{
	Operator *self = operator_create_leaf(size, methods, input->environment,
										  input->stops_early);

	self->input = input;
	return self;
}

static Batch
timed_next(Operator *self)
{
	instr_time start;
	instr_time end;
	Batch batch;

	INSTR_TIME_SET_CURRENT(start);
	batch = self->methods->next(self);
	INSTR_TIME_SET_CURRENT(end);
	INSTR_TIME_ACCUM_DIFF(self->time, end, start);
	self->loops += !self->started;
	return batch;
}

Batch
operator_next(Operator *self)
{
	Run *run = self->run;
	Batch batch = {NULL, 0};

	if (self->finished || run->is_abandoned)
		return batch;
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	batch = run->timed ? timed_next(self) : self->methods->next(self);
	run->work += 1 + batch.count;
	self->rows += batch.count;
	if (unlikely(self->rows > self->alarm) && !run->is_abandoned)
		run->on_alarm(run, self);
	if (unlikely(run->is_abandoned))
		batch.count = 0;
	self->started = true;
	self->finished = batch.count == 0;
	return batch;
}

void
operator_rescan(Operator *self)
{
	for (; self != NULL && self->started; self = self->input)
	{
		self->started = self->finished = false;
		self->pending.count = self->position = 0;
		self->output.count = self->output_limit = 0;
		if (self->methods->rescan != NULL)
			self->methods->rescan(self);
	}
}

static void
grow_output(Operator *self)
{
	int width = self->run->width;
	int rows = self->output_limit * BATCH_GROWTH;

	if (rows == 0)
		rows = self->stops_early ? 1 : FIRST_BATCH_ROWS;
	rows = Min(rows, MAX_BATCH_ROWS);
	if ((int64) rows * width > MAX_BATCH_IDS)
		rows = Max(MAX_BATCH_IDS / width, 1);
	self->output_limit = rows;
	if (rows <= self->output_capacity)
		return;
	if (self->output.rows != NULL)
		pfree(self->output.rows);
	self->output.rows = palloc(sizeof(TermId) * width * rows);
	self->output_capacity = rows;
}

void
output_begin(Operator *self)
{
	if (output_is_full(self))
		grow_output(self);
	self->output.count = 0;
}

TermId
run_term_id(Run *run, Variable variable, const Term *term)
{
	return bms_is_member(variable, run->stored)
			   ? graph_term_id(run->reader, term)
			   : graph_local_id(run->reader, term);
}

TermId
run_copy_id(Run *run, Variable to, Variable from, TermId id)
{
	Term term;

	if (id == NO_TERM ||
		bms_is_member(to, run->stored) == bms_is_member(from, run->stored))
		return id;
	term = graph_term(run->reader, id);
	return run_term_id(run, to, &term);
}

bool
calculation_term(Run *run, const Calculation *calculation, const TermId *row,
				 Term *result)
{
	TermId id;

	if (calculation->formula != NULL)
		return formula_term(calculation->formula, row, result);
	id = row[calculation->expression->variable];
	if (id != NO_TERM)
		*result = graph_term(run->reader, id);
	return id != NO_TERM;
}

MemoryContext
run_scratch_context(Run *run)
{
	return AllocSetContextCreate(run->context, "SPARQL row",
								 ALLOCSET_DEFAULT_SIZES);
}
