/*
 * sparql_source.c
 *	  The rows of a SELECT query, for a scan.
 *
 * A pass takes the first of these that it can:
 *
 *	1. the whole result, held from an earlier pass or found in the cache, with
 *	   an index on it if there are keys or an order;
 *	2. the query with the keys pushed into it, as the terms that they spell or
 *	   that the column's origins have;
 *	3. the whole query, whose result is held if more passes are likely.
 *
 * Once the narrowed queries have cost as much as the whole one would, 2 is left
 * out.  That bounds what a join loses if it probes more often than planned.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/nodeHash.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "view/column_map.h"
#include "convert/convert.h"
#include "graph/object.h"
#include "sparql/algebra/column_restriction.h"
#include "view/origin_query.h"
#include "view/row_choice.h"
#include "view/source.h"

/* Filtering this many rows costs less than finding an index. */
#define FEW_ROWS 32

/* A join may not fill the cache with the answers to its probes. */
#define MAX_SHARED_PROBES 100

/* So many rows are worth decoding for the cache, though LIMIT may want few. */
#define MAX_ROWS_FINISHED 100000

/* What the whole query is taken to cost, in seconds. */
#define WHOLE_QUERY_COST 1e-2
#define WHOLE_ROW_COST 1e-6

typedef struct Output
{
	int variable;
	bool is_text;
	Converter *converter;
} Output;

typedef struct SparqlSource
{
	Source base;
	bool is_too_large;	/* to hold */
	bool has_reported;	/* the pitfalls of the text */
	instr_time probing; /* spent on narrowed queries */

	/* These last as long as the answer. */
	Answer *answer; /* or NULL */
	bool is_narrowed;
	const AnswerTable *table; /* NULL if the rows are being computed */
	RowChoice *choice;		  /* of its rows */
	int *variables;			  /* for each declared column */
	int output_count;
	Output *outputs;
	ObjectMap *objects; /* in place of the outputs */
	Term *terms;
	const Term **row;
} SparqlSource;

static void
sparql_close(Source *base)
{
	SparqlSource *self = (SparqlSource *) base;

	if (self->answer != NULL)
		answer_close(self->answer);
	self->answer = NULL;
	self->table = NULL;
	MemoryContextReset(base->context);
}

/* Every declared column must match, whether or not it is used. */
static void
match_columns(SparqlSource *self)
{
	const AnswerShape *shape = answer_shape(self->answer);
	TupleDesc columns = self->base.layout->columns;

	shape_require_form(shape, QUERY_SELECT);
	if (self->base.request->kind != REQUEST_COLUMNS)
		return;
	self->variables = palloc(columns->natts * sizeof(int));
	for (int i = 0; i < columns->natts; i++)
		self->variables[i] = column_find_variable(
			shape, NameStr(TupleDescAttr(columns, i)->attname));
}

static void
prepare_outputs(SparqlSource *self)
{
	const AnswerShape *shape = answer_shape(self->answer);
	const SourceLayout *layout = self->base.layout;
	Bitmapset *wanted = NULL;

	self->output_count = list_length(layout->used);
	if (self->base.request->kind == REQUEST_OBJECTS && layout->used != NIL)
	{
		self->objects = object_map_create(shape);
		self->terms = palloc(shape->width * sizeof(Term));
		self->row = palloc(shape->width * sizeof(Term *));
		return;
	}
	self->outputs = palloc(self->output_count * sizeof(Output));
	for (int i = 0; i < self->output_count; i++)
	{
		int used = list_nth_int(layout->used, i);
		Form_pg_attribute column = TupleDescAttr(layout->columns, used);
		int variable = self->variables[used];

		self->outputs[i] =
			(Output){variable, column->atttypid == TEXTOID,
					 converter_create(column->atttypid, column->atttypmod,
									  shape->names[variable])};
		wanted = bms_add_member(wanted, variable);
	}
	answer_want(self->answer, wanted);
}

/* An application object could not depend on which literals have a text. */
static bool
can_push(SparqlSource *self, const Key *key)
{
	return key_spells_terms(key) &&
		   (key->kind == KEY_TERM || !objects_are_open()) &&
		   answer_can_restrict(self->answer, self->variables[key->column]);
}

static ColumnRestriction *
restriction_for(SparqlSource *self, const Key *key)
{
	ColumnRestriction *restriction = palloc(sizeof(ColumnRestriction));

	restriction->column = self->variables[key->column];
	restriction->terms = key_candidates(key, answer_reader(self->answer));
	return restriction;
}

/* Of several lists only the shortest, since they could be multiplied out. */
static List *
choose_restrictions(SparqlSource *self, List *keys)
{
	List *restrictions = NIL;
	const Key *shortest = NULL;
	ListCell *cell;

	match_columns(self);
	foreach (cell, keys)
	{
		const Key *key = lfirst(cell);

		if (!can_push(self, key))
			continue;
		if (key->count <= 1)
			restrictions = lappend(restrictions, restriction_for(self, key));
		else if (shortest == NULL || key->count < shortest->count)
			shortest = key;
	}
	return shortest != NULL
			   ? lappend(restrictions, restriction_for(self, shortest))
			   : restrictions;
}

/* For the first column whose keys leave few of the terms that it can have. */
static List *
trace_restriction(SparqlSource *self, List *keys)
{
	Bitmapset *tried = NULL;
	ListCell *cell;

	foreach (cell, keys)
	{
		const Key *key = lfirst(cell);
		ColumnRestriction *restriction;

		if (bms_is_member(key->column, tried))
			continue;
		tried = bms_add_member(tried, key->column);
		restriction =
			origin_restriction(self->answer, self->variables[key->column], key,
							   keys, self->base.layout->planned_rows);
		if (restriction != NULL)
			return list_make1(restriction);
	}
	return NIL;
}

static bool
narrow(SparqlSource *self, List *keys)
{
	double budget =
		WHOLE_QUERY_COST + WHOLE_ROW_COST * self->base.layout->planned_rows;
	List *restrictions;

	if (keys == NIL ||
		(INSTR_TIME_GET_DOUBLE(self->probing) > budget &&
		 !self->is_too_large) ||
		answer_peek(self->answer, NULL))
		return false;
	restrictions = choose_restrictions(self, keys);
	if (restrictions == NIL)
		restrictions = trace_restriction(self, keys);
	if (restrictions == NIL)
		return false;
	answer_restrict(self->answer, restrictions,
					self->base.passes <= MAX_SHARED_PROBES);
	if (self->base.tally != NULL)
		self->base.tally->narrowed++;
	return true;
}

/* Only a finished result is cached, and the reader may stop at any row. */
static bool
should_finish(SparqlSource *self)
{
	return self->base.layout->planned_rows <= MAX_ROWS_FINISHED &&
		   answer_is_worth_finishing(self->answer);
}

/* A volatile query is always held, so that all passes see the same rows. */
static bool
hold_if_useful(SparqlSource *self)
{
	if (self->is_narrowed || self->is_too_large)
		return true;
	if (answer_is_volatile(self->answer))
		return answer_hold(self->answer, MaxAllocSize);
	return (!self->base.repeats && !should_finish(self)) ||
		   answer_hold(self->answer, get_hash_memory_limit());
}

/* Returns false if the result proves too large to hold. */
static bool
open_answer(SparqlSource *self, List *keys)
{
	const Request *request = self->base.request;
	MemoryContext caller = MemoryContextSwitchTo(self->base.context);
	bool is_hit;

	self->answer =
		answer_prepare(&request->options, request->text, request->bindings);
	self->is_narrowed = narrow(self, keys);
	is_hit = answer_start(self->answer);
	if (!self->has_reported)
		answer_report_pitfalls(self->answer);
	self->has_reported = true;
	source_count(&self->base, answer_reader(self->answer), is_hit);
	match_columns(self);
	prepare_outputs(self);
	self->choice = row_choice_create(self->answer, self->variables, FEW_ROWS);
	MemoryContextSwitchTo(caller);
	if (!hold_if_useful(self))
		return false;
	self->table = answer_table(self->answer);
	return true;
}

static void
choose_rows(SparqlSource *self, List *keys)
{
	Source *base = &self->base;

	base->is_ordered =
		base->layout->order.key != NULL &&
		row_choice_begin_ordered(self->choice, keys, &base->layout->order,
								 base->repeats);
	if ((base->is_ordered ||
		 row_choice_begin(self->choice, self->is_narrowed ? NIL : keys,
						  base->repeats)) &&
		base->tally != NULL)
		base->tally->indexed++;
}

static void
charge_probe(SparqlSource *self, instr_time started)
{
	instr_time now;

	INSTR_TIME_SET_CURRENT(now);
	INSTR_TIME_ACCUM_DIFF(self->probing, now, started);
}

static void
sparql_begin(Source *base, List *keys)
{
	SparqlSource *self = (SparqlSource *) base;

	if (self->table == NULL || self->is_narrowed)
	{
		instr_time started;

		INSTR_TIME_SET_CURRENT(started);
		sparql_close(base);
		while (!open_answer(self, keys))
		{
			self->is_too_large = true;
			sparql_close(base);
		}
		charge_probe(self, started);
	}
	base->is_ordered = false;
	if (self->table != NULL)
		choose_rows(self, keys);
}

static void
convert_row(SparqlSource *self, const Term *const *row, Datum *values,
			bool *nulls)
{
	if (self->objects != NULL)
	{
		values[0] = object_map_apply(self->objects, row);
		nulls[0] = false;
		return;
	}
	for (int i = 0; i < self->output_count; i++)
		values[i] = converter_apply(self->outputs[i].converter,
									row[self->outputs[i].variable], &nulls[i]);
}

static bool
next_computed(SparqlSource *self, Datum *values, bool *nulls)
{
	bool is_probe = self->is_narrowed && self->base.repeats;
	const Term *const *row;
	instr_time started;

	INSTR_TIME_SET_ZERO(started);
	if (is_probe)
		INSTR_TIME_SET_CURRENT(started);
	row = answer_next(self->answer);
	if (is_probe)
		charge_probe(self, started);
	if (row != NULL)
		convert_row(self, row, values, nulls);
	return row != NULL;
}

static inline Datum
convert_cell(const AnswerTable *table, int64 row, const Output *output,
			 bool *isnull)
{
	int64 cell;
	const char *cells =
		answer_table_locate(table, row, table->places[output->variable], &cell);
	const text *plain = output->is_text ? result_table_text(cells, cell) : NULL;
	Term term;

	*isnull = false;
	if (plain != NULL)
		return PointerGetDatum(plain);
	return converter_apply(
		output->converter,
		answer_table_cell(table, row, output->variable, &term), isnull);
}

static bool
next_in_table(SparqlSource *self, Datum *values, bool *nulls)
{
	const AnswerTable *table = self->table;
	uint32 row;

	if (!row_choice_next(self->choice, &row))
		return false;
	if (self->objects != NULL)
	{
		for (int i = 0; i < table->width; i++)
			self->row[i] = answer_table_cell(table, row, i, &self->terms[i]);
		convert_row(self, self->row, values, nulls);
		return true;
	}
	for (int i = 0; i < self->output_count; i++)
		values[i] = convert_cell(table, row, &self->outputs[i], &nulls[i]);
	return true;
}

static bool
sparql_next(Source *base, Datum *values, bool *nulls)
{
	SparqlSource *self = (SparqlSource *) base;

	CHECK_FOR_INTERRUPTS();
	if (self->table != NULL ? next_in_table(self, values, nulls)
							: next_computed(self, values, nulls))
		return true;

	/* A private table is kept even so, since it may not be repeatable. */
	if (!base->repeats &&
		(self->table == NULL || self->table->memo.pin != NULL))
		sparql_close(base);
	return false;
}

Source *
sparql_source_create(void)
{
	SparqlSource *self = palloc0(sizeof(SparqlSource));

	self->base.begin = sparql_begin;
	self->base.next = sparql_next;
	self->base.close = sparql_close;
	return &self->base;
}
