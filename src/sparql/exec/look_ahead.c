/*
 * look_ahead.c
 *	  Holds rows back until the endpoints have been asked about them together.
 *
 * To learn what will be asked, it feeds the rows to a "rehearsal": a copy
 * of the plan that awaits them, in which a SERVICE only makes its keys pending.
 * That serves OPTIONAL, MINUS, UNION and EXISTS alike.  The rows then go on as
 * they came, so a rehearsal that guesses wrong costs requests, and changes no
 * answer.
 */
#include "postgres.h"

#include "io/remote/endpoint.h"
#include "sparql/exec/constructors.h"
#include "sparql/exec/remote_table.h"
#include "sparql/rows/spool.h"

/* Rows that repeat their keys must not keep a LIMIT waiting for ever. */
#define MAX_ROWS_PER_KEY 100

typedef struct LookAheadOperator
{
	Operator base;
	Rehearsal rehearsal;
	Spool *held;
	Spool *spare;
	bool is_giving; /* the held rows */
	bool has_all;	/* the input is at its end */
} LookAheadOperator;

static void
rehearse(LookAheadOperator *ahead, Batch rows)
{
	const Rehearsal *rehearsal = &ahead->rehearsal;

	feed_restart(rehearsal->feed, rehearsal->top, rows);
	while (operator_next(rehearsal->top).count > 0)
		continue;
	for (int i = 0; i < rows.count; i++)
		spool_add(ahead->held, batch_row(&ahead->base, rows, i));
}

/* Fills the output from the spool. */
static Batch
read_spool(Operator *self, Spool *spool)
{
	const TermId *row;

	output_begin(self);
	while (!output_is_full(self) && (row = spool_next(spool)) != NULL)
	{
		output_draft(self, row);
		output_keep(self);
	}
	return self->output;
}

static void
rehearse_again(LookAheadOperator *ahead)
{
	Spool *rows = ahead->held;
	Batch batch;

	ahead->held = ahead->spare;
	ahead->spare = rows;
	spool_rewind(rows);
	while ((batch = read_spool(&ahead->base, rows)).count > 0)
		rehearse(ahead, batch);
	spool_clear(rows);
}

/* How many more rows to take before the next fetch. */
static int
rows_wanted(const LookAheadOperator *ahead)
{
	int64 held = spool_count(ahead->held);
	int pending = 0;
	ListCell *cell;

	foreach (cell, ahead->rehearsal.tables)
	{
		const RemoteTable *table = lfirst(cell);

		if (table->pending != NIL && remote_table_needs_all_keys(table))
			return PG_INT32_MAX;
		pending = Max(pending, list_length(table->pending));
	}
	if ((held > 0 && pending == 0) ||
		held >= (int64) setting_service_batch_size * MAX_ROWS_PER_KEY)
		return 0;
	return setting_service_batch_size - pending;
}

static void
take_rows(LookAheadOperator *ahead)
{
	Operator *self = &ahead->base;
	int wanted;

	while (!ahead->has_all)
	{
		if (self->position == self->pending.count)
		{
			/* Even with a full batch, it pays to know that it is the last. */
			self->pending = operator_next(self->input);
			self->position = 0;
			ahead->has_all = self->pending.count == 0;
		}
		wanted = Min(rows_wanted(ahead), self->pending.count - self->position);
		if (wanted <= 0)
			break;
		rehearse(ahead, (Batch){batch_row(self, self->pending, self->position),
								wanted});
		self->position += wanted;
	}
}

static void
forget_pending(List *tables)
{
	ListCell *cell;

	foreach (cell, tables)
		remote_table_forget_pending(lfirst(cell));
}

/*
 * False if more rows are needed first.  The keys of a SERVICE may rest on the
 * answers of those before it, so each is rehearsed again once those are in.
 */
static bool
fetch_in_turn(LookAheadOperator *ahead)
{
	List *tables = ahead->rehearsal.tables;
	ListCell *cell;

	foreach (cell, tables)
	{
		RemoteTable *table = lfirst(cell);

		if (table->pending == NIL || table->run->is_abandoned)
			continue;
		remote_table_fetch(table, ahead->has_all);
		if (table->pending != NIL)
			return false;
		forget_pending(tables);
		if (lnext(tables, cell) != NULL)
			rehearse_again(ahead);
	}
	forget_pending(tables);
	return true;
}

static Batch
look_ahead_next(Operator *self)
{
	LookAheadOperator *ahead = (LookAheadOperator *) self;

	if (ahead->held == NULL)
	{
		ahead->held = spool_create(self->run->width);
		ahead->spare = spool_create(self->run->width);
	}
	if (ahead->is_giving &&
		(read_spool(self, ahead->held).count > 0 || ahead->has_all))
		return self->output;
	spool_clear(ahead->held);
	do
		take_rows(ahead);
	while (!fetch_in_turn(ahead));
	spool_rewind(ahead->held);
	ahead->is_giving = true;
	return read_spool(self, ahead->held);
}

static void
look_ahead_rescan(Operator *self)
{
	LookAheadOperator *ahead = (LookAheadOperator *) self;

	ahead->is_giving = ahead->has_all = false;
}

static void
look_ahead_end(Operator *self)
{
	spool_free(((LookAheadOperator *) self)->held);
	spool_free(((LookAheadOperator *) self)->spare);
}

static void
look_ahead_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Look ahead");
}

Operator *
look_ahead_operator(Operator *input, const Rehearsal *rehearsal)
{
	static const OperatorMethods methods = {look_ahead_next, look_ahead_rescan,
											look_ahead_end, look_ahead_explain};
	LookAheadOperator *ahead =
		operator_create(sizeof(LookAheadOperator), &methods, input);

	ahead->rehearsal = *rehearsal;
	return &ahead->base;
}
