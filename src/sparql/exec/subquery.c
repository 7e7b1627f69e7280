/*
 * subquery.c
 *	  Reads the solutions of some patterns from the cache, or puts them there.
 *
 * An entry is filled in one go, since recordings must nest.  If it grows too
 * large, the recording is abandoned and the remaining rows just pass through.
 */
#include "postgres.h"

#include "graph/memo.h"
#include "sparql/exec/constructors.h"

typedef enum SubqueryOutcome
{
	SUBQUERY_WILL_REUSE,
	SUBQUERY_WILL_STORE,
	SUBQUERY_REUSED,
	SUBQUERY_STORED,
	SUBQUERY_NOT_STORED
} SubqueryOutcome;

typedef struct SubqueryOperator
{
	Operator base;
	Operator *fill;
	Slice key;
	Columns columns;
	SubqueryOutcome outcome;

	Memo memo;		/* pinned, if it was reused */
	TermId *buffer; /* otherwise the rows are here */
	Size capacity;	/* rows */
	int64 count;
	bool complete; /* no more rows are to come from the fill */
	int64 next;
} SubqueryOperator;

/* False if the batch has a local id, which means nothing to other readers. */
static bool
keep_batch(SubqueryOperator *subquery, Batch batch)
{
	int width = subquery->columns.count;
	bool all_stored = true;

	if (subquery->count + batch.count > subquery->capacity)
	{
		subquery->capacity = 2 * (subquery->count + batch.count);
		subquery->buffer = repalloc_huge(
			subquery->buffer, sizeof(TermId) * width * subquery->capacity);
	}
	for (int i = 0; i < batch.count; i++)
	{
		TermId *values = subquery->buffer + subquery->count++ * width;

		row_gather(values, batch_row(subquery->fill, batch, i),
				   subquery->columns);
		for (int column = 0; column < width; column++)
			all_stored &= !term_id_is_local(values[column]);
	}
	return all_stored;
}

static void
fill_entry(SubqueryOperator *subquery)
{
	GraphReader *reader = subquery->base.run->reader;
	Size row_size = sizeof(TermId) * subquery->columns.count;
	Size limit = memo_size_limit(reader);
	bool storable = true;

	subquery->outcome = SUBQUERY_NOT_STORED;
	memo_begin(reader);
	while (storable && !subquery->complete)
	{
		Batch batch = operator_next(subquery->fill);

		subquery->complete = batch.count == 0;
		storable = keep_batch(subquery, batch) &&
				   subquery->count * row_size <= limit &&
				   !subquery->base.run->is_abandoned;
	}
	if (!storable)
		memo_abandon(reader);
	else if (memo_store(reader, ENTRY_SUBQUERY, subquery->key, subquery->buffer,
						subquery->count * row_size, subquery->count))
		subquery->outcome = SUBQUERY_STORED;
}

static void
find_rows(SubqueryOperator *subquery)
{
	if (memo_recall(subquery->base.run->reader, ENTRY_SUBQUERY, subquery->key,
					&subquery->memo))
	{
		subquery->outcome = SUBQUERY_REUSED;
		subquery->count = subquery->memo.rows;
		subquery->complete = true;
		return;
	}
	subquery->count = 0;
	subquery->base.subplans = list_make1(subquery->fill);
	operator_rescan(subquery->fill);
	fill_entry(subquery);
}

static Batch
subquery_next(Operator *self)
{
	SubqueryOperator *subquery = (SubqueryOperator *) self;
	const TermId *rows;

	if (!self->started)
	{
		subquery->next = 0;
		if (!subquery->complete)
			find_rows(subquery);
	}
	if (subquery->next == subquery->count)
		return subquery->complete ? (Batch){NULL, 0}
								  : operator_next(subquery->fill);

	rows = subquery->outcome == SUBQUERY_REUSED
			   ? (const TermId *) subquery->memo.data
			   : subquery->buffer;
	output_begin(self);
	while (!output_is_full(self) && subquery->next < subquery->count)
		output_merged(self, environment_row(self->environment),
					  rows + subquery->next++ * subquery->columns.count,
					  subquery->columns);
	return self->output;
}

static void
subquery_end(Operator *self)
{
	SubqueryOperator *subquery = (SubqueryOperator *) self;

	if (subquery->outcome == SUBQUERY_REUSED)
		memo_release(&subquery->memo);
}

static void
subquery_explain(Operator *self, StringInfo line, VariableNames names)
{
	static const char *const outcomes[] = {
		[SUBQUERY_WILL_REUSE] = "to be reused from the cache",
		[SUBQUERY_WILL_STORE] = "to be stored in the cache",
		[SUBQUERY_REUSED] = "reused from the cache",
		[SUBQUERY_STORED] = "stored in the cache",
		[SUBQUERY_NOT_STORED] = "not stored"};
	SubqueryOperator *subquery = (SubqueryOperator *) self;

	appendStringInfoString(line, "Subquery");
	explain_columns(line, subquery->columns, names);
	appendStringInfo(line, ", %s: ", outcomes[subquery->outcome]);
	slice_append(line, subquery->key);
}

Operator *
subquery_operator(Operator *start, Operator *fill, Slice key, Columns columns,
				  bool is_cached)
{
	static const OperatorMethods methods = {.next = subquery_next,
											.end = subquery_end,
											.explain = subquery_explain};
	SubqueryOperator *subquery =
		operator_create(sizeof(SubqueryOperator), &methods, start);

	subquery->fill = fill;
	subquery->key = key;
	subquery->columns = columns;
	subquery->outcome = is_cached ? SUBQUERY_WILL_REUSE : SUBQUERY_WILL_STORE;
	subquery->buffer = row_create(columns.count);
	if (!is_cached)
		subquery->base.subplans = list_make1(fill);
	return &subquery->base;
}
