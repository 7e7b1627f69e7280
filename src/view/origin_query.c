/*
 * origin_query.c
 *	  Asks the patterns that a column comes from which terms it can have.
 *
 * The integer 5 may be stored as "05", "+5" or "5.0", so a key on it cannot be
 * turned into terms by itself; nor can a range.  But the distinct objects of
 * the column's predicate are a result like any other.  It is cached and
 * indexed, shared between views, and outlives writes to the view's other
 * predicates.  A look-up there gives the terms to push into the query.
 */
#include "postgres.h"

#include "graph/statistics.h"
#include "sparql/parse/parse.h"
#include "view/origin_query.h"
#include "view/row_choice.h"

/* A smaller result is as soon computed whole, and then serves every key. */
#define MIN_RESULT_ROWS 1000

/* A row of a result costs about as much as this many of one pattern. */
#define ORIGIN_ROWS_PER_ROW 4

/* About what a number or a date takes in a cached result. */
#define BYTES_PER_TERM 24

/* A probe costs several rows of the whole query. */
#define MAX_PUSHED_SHARE 0.25
#define MAX_PUSHED_TERMS 10000

List *
origins_of_column(Answer *answer, int variable)
{
	const SparqlQuery *query = answer_query(answer);

	if (query->dataset.given)
		return NIL;
	return variable_origins(query->algebra,
							list_nth_int(query->columns, variable));
}

OriginSize
origins_measure(GraphReader *reader, List *origins)
{
	OriginSize size = {0};
	ListCell *cell;

	foreach (cell, origins)
	{
		const Origin *origin = lfirst(cell);
		Quad constants = {.id[QUAD_PREDICATE] =
							  graph_term_id(reader, origin->predicate)};
		QuadPosition end = origin->is_subject ? QUAD_SUBJECT : QUAD_OBJECT;
		double rows = graph_estimate(reader, &constants, 0);
		double per_term = graph_estimate(reader, &constants, QUAD_BIT(end));

		size.rows += rows;
		size.terms += rows / Max(per_term, 1);
	}
	return size;
}

/* Constants go by bindings, since not every stored IRI can be spelled. */
static const char *
name_slot(OriginQuery *query, const Term *constant)
{
	Binding *binding;

	if (constant == NULL)
		return "graph";
	binding = palloc0(sizeof(Binding));
	binding->name = psprintf("constant%d", list_length(query->bindings));
	binding->term = *constant;
	query->bindings = lappend(query->bindings, binding);
	return binding->name;
}

OriginQuery
origins_query(List *origins, bool distinct)
{
	OriginQuery query = {.bindings = NIL};
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	appendStringInfo(&text, "SELECT %s?term { ", distinct ? "DISTINCT " : "");
	foreach (cell, origins)
	{
		const Origin *origin = lfirst(cell);
		const char *predicate = name_slot(&query, origin->predicate);

		appendStringInfoString(
			&text, foreach_current_index(cell) > 0 ? "UNION { " : "{ ");
		if (origin->graph != NULL)
			appendStringInfo(&text, "GRAPH ?%s ",
							 name_slot(&query, origin->graph->term));
		appendStringInfo(&text, "{ %s ?%s %s } } ",
						 origin->is_subject ? "?term" : "[]", predicate,
						 origin->is_subject ? "[]" : "?term");
	}
	appendStringInfoChar(&text, '}');
	query.text = slice_from_buffer(&text);
	return query;
}

static List *
useful_origins(Answer *answer, int variable, double rows)
{
	GraphReader *reader = answer_reader(answer);
	List *origins;
	OriginSize size;

	if (rows < MIN_RESULT_ROWS || memo_mode(reader) != CACHE_MODE_ON ||
		!answer_can_restrict(answer, variable))
		return NIL;
	origins = origins_of_column(answer, variable);
	size = origins_measure(reader, origins);
	return size.rows <= rows * ORIGIN_ROWS_PER_ROW &&
				   size.terms * BYTES_PER_TERM <=
					   (double) memo_size_limit(reader)
			   ? origins
			   : NIL;
}

bool
origin_can_restrict(Answer *answer, int variable, double rows)
{
	return useful_origins(answer, variable, rows) != NIL;
}

static bool
is_at_hand(Answer *answer)
{
	AnswerTable table;

	return answer_glimpse(answer, &table);
}

/* Only a cached table can have its index cached, so a miss is read twice. */
static Answer *
open_cached(Answer *whole, OriginQuery query)
{
	const ReadOptions *options = graph_options(answer_reader(whole));
	Answer *terms = answer_prepare(options, query.text, query.bindings);

	/* Patching the whole result costs less than computing the terms. */
	if (!answer_peek(terms, NULL) && is_at_hand(whole) && !is_at_hand(terms))
	{
		answer_close(terms);
		return NULL;
	}
	answer_start(terms);
	if (answer_table(terms) != NULL && answer_table(terms)->memo.pin != NULL)
		return terms;
	while (answer_table(terms) == NULL && answer_next(terms) != NULL)
		continue;
	answer_close(terms);
	terms = answer_prepare(options, query.text, query.bindings);
	if (answer_start(terms))
		return terms;
	answer_close(terms);
	return NULL;
}

static List *
keys_on_column(List *keys, int column)
{
	List *found = NIL;
	ListCell *cell;

	foreach (cell, keys)
	{
		if (((const Key *) lfirst(cell))->column == column)
			found = lappend(found, lfirst(cell));
	}
	return found;
}

static ColumnRestriction *
look_up(Answer *terms, int variable, int column, List *keys)
{
	const AnswerTable *table = answer_table(terms);
	RowChoice *choice =
		row_choice_create(terms, palloc0((column + 1) * sizeof(int)), 0);
	ColumnRestriction *restriction;
	uint32 row;

	if (!row_choice_begin(choice, keys_on_column(keys, column), false) ||
		(double) row_choice_count(choice) >
			Min(MAX_PUSHED_TERMS, MAX_PUSHED_SHARE * table->rows))
		return NULL;
	restriction = palloc(sizeof(ColumnRestriction));
	*restriction = (ColumnRestriction){variable, NIL};
	while (row_choice_next(choice, &row))
	{
		Term term;

		restriction->terms = lappend(
			restriction->terms,
			term_boxed(term_copy(answer_table_cell(table, row, 0, &term))));
	}
	return restriction;
}

ColumnRestriction *
origin_restriction(Answer *answer, int variable, const Key *key, List *keys,
				   double rows)
{
	List *origins = converter_can_try(key->type, key->typmod)
						? useful_origins(answer, variable, rows)
						: NIL;
	ColumnRestriction *restriction;
	Answer *terms;

	if (origins == NIL)
		return NULL;
	terms = open_cached(answer, origins_query(origins, true));
	if (terms == NULL)
		return NULL;
	restriction = look_up(terms, variable, key->column, keys);
	answer_close(terms);
	return restriction;
}
