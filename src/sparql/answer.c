/*
 * answer.c
 *	  The rows of a query, from the result cache or from an execution.
 *
 * Two entries serve a query.  A note maps its text to a synopsis, and depends
 * on the prefixes that it used.  The result is kept under the synopsis's
 * canonical key, and depends on the data.  With onto.cache = exact, one entry
 * under the text holds both.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "portability/instr_time.h"
#include "utils/memutils.h"

#include "graph/memo.h"
#include "sparql/exec/execution.h"
#include "sparql/parse/parse.h"
#include "sparql/result_table.h"
#include "sparql/synopsis.h"

struct Answer
{
	MemoryContext context;
	MemoryContext row_context;
	GraphReader *reader;
	Slice text;
	List *bindings;
	instr_time started;

	const SparqlQuery *query; /* NULL until it is needed */
	Synopsis synopsis;
	Slice key; /* of the result */

	/* On a hit. */
	const char *table;
	int64 table_rows;

	/* On a miss.  The builder is NULL if the result is not being kept. */
	Execution *execution;
	TableBuilder *builder;
	int *column_at; /* the inverse of the synopsis's places */
	bool is_finished;
	bool was_stored;

	int64 rows;
	Term *terms;
	const Term **row;
};

static const SparqlQuery *
parsed(Answer *answer)
{
	if (answer->query == NULL)
		answer->query =
			sparql_parse_query(answer->reader, answer->text, answer->bindings);
	return answer->query;
}

static void
find_synopsis(Answer *answer, Slice text_key)
{
	StringInfoData note;
	const char *end;
	Memo memo;

	if (memo_recall(answer->reader, ENTRY_NOTE, text_key, &memo))
	{
		answer->synopsis = synopsis_read(memo.data, &end);
		return;
	}
	memo_begin(answer->reader);
	answer->synopsis = synopsis_of_query(parsed(answer), true);
	initStringInfo(&note);
	synopsis_write(&answer->synopsis, &note);
	memo_store(answer->reader, ENTRY_NOTE, text_key, note.data, note.len, 0);
	pfree(note.data);
}

/* Notes of other kinds share the name space, so ours are marked. */
static Slice
note_key(Slice text_key)
{
	StringInfoData key;

	initStringInfo(&key);
	appendStringInfoString(&key, "sparql ");
	slice_append(&key, text_key);
	return slice_from_buffer(&key);
}

/* Finds the synopsis.  On a miss it leaves the result's recording open. */
static bool
recall(Answer *answer)
{
	Slice text_key = synopsis_text_key(answer->text, answer->bindings);
	bool is_canonical = memo_mode(answer->reader) == CACHE_MODE_ON;
	Memo memo;

	answer->key = text_key;
	if (is_canonical)
	{
		find_synopsis(answer, note_key(text_key));
		answer->key = answer->synopsis.key;
	}
	if (!answer->synopsis.is_volatile &&
		memo_recall(answer->reader, ENTRY_QUERY, answer->key, &memo))
	{
		answer->table = memo.data;
		answer->table_rows = memo.rows;
		if (!is_canonical)
			answer->synopsis = synopsis_read(memo.data, &answer->table);
		return true;
	}

	/* Under a canonical key, the prefixes are no dependency of the result. */
	if (is_canonical)
		parsed(answer);
	memo_begin(answer->reader);
	if (!is_canonical)
		answer->synopsis = synopsis_of_query(parsed(answer), false);
	return false;
}

static void
execute(Answer *answer, bool timed)
{
	int width = answer->synopsis.shape.width;

	if (answer->synopsis.is_volatile)
		memo_forbid(answer->reader);
	else if (memo_mode(answer->reader) != CACHE_MODE_OFF)
		answer->builder = table_builder_create(memo_size_limit(answer->reader));
	answer->column_at = palloc(width * sizeof(int));
	for (int i = 0; i < width; i++)
		answer->column_at[answer->synopsis.places[i]] = i;
	answer->row_context = AllocSetContextCreate(
		answer->context, "ontocache row", ALLOCSET_DEFAULT_SIZES);
	answer->execution = execution_begin(answer->reader, answer->query, timed);
}

Answer *
answer_open(Slice text, List *bindings, bool timed)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache answer", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Answer *answer = palloc0(sizeof(Answer));

	if (timed)
		INSTR_TIME_SET_CURRENT(answer->started);
	answer->context = context;
	answer->reader = graph_open();
	answer->text = text;
	answer->bindings = bindings;
	if (!recall(answer))
		execute(answer, timed);
	answer->terms = palloc(answer->synopsis.shape.width * sizeof(Term));
	answer->row = palloc(answer->synopsis.shape.width * sizeof(Term *));
	MemoryContextSwitchTo(caller);
	return answer;
}

const AnswerShape *
answer_shape(const Answer *answer)
{
	return &answer->synopsis.shape;
}

static bool
next_cached(Answer *answer)
{
	int width = answer->synopsis.shape.width;

	if (answer->rows == answer->table_rows)
		return false;
	for (int i = 0; i < width; i++)
	{
		int64 cell = answer->rows * width + answer->synopsis.places[i];

		answer->row[i] =
			result_table_cell(answer->table, cell, &answer->terms[i])
				? &answer->terms[i]
				: NULL;
	}
	return true;
}

static void
keep_row(Answer *answer, const TermId *ids)
{
	for (int place = 0; place < answer->synopsis.shape.width; place++)
	{
		int column = answer->column_at[place];

		if (!table_builder_add(answer->builder, ids[column],
							   answer->row[column]))
		{
			table_builder_free(answer->builder);
			answer->builder = NULL;
			return;
		}
	}
}

static void
finish(Answer *answer)
{
	StringInfoData bytes;

	answer->is_finished = true;
	if (answer->builder == NULL)
	{
		memo_abandon(answer->reader);
		return;
	}
	initStringInfo(&bytes);
	if (memo_mode(answer->reader) == CACHE_MODE_EXACT)
		synopsis_write(&answer->synopsis, &bytes);
	table_builder_write(answer->builder, &bytes);
	answer->was_stored = memo_store(answer->reader, ENTRY_QUERY, answer->key,
									bytes.data, bytes.len, answer->rows);
}

static bool
next_computed(Answer *answer)
{
	const TermId *ids;

	if (answer->is_finished)
		return false;
	ids = execution_next(answer->execution);
	if (ids == NULL)
	{
		finish(answer);
		return false;
	}
	MemoryContextReset(answer->row_context);
	MemoryContextSwitchTo(answer->row_context);
	for (int i = 0; i < answer->synopsis.shape.width; i++)
	{
		answer->row[i] = ids[i] != NO_TERM ? &answer->terms[i] : NULL;
		if (ids[i] != NO_TERM)
			answer->terms[i] = graph_term(answer->reader, ids[i]);
	}
	if (answer->builder != NULL)
		keep_row(answer, ids);
	return true;
}

const Term *const *
answer_next(Answer *answer)
{
	MemoryContext caller = MemoryContextSwitchTo(answer->context);
	bool found;

	CHECK_FOR_INTERRUPTS();
	found = answer->table != NULL ? next_cached(answer) : next_computed(answer);
	MemoryContextSwitchTo(caller);
	answer->rows += found;
	return found ? answer->row : NULL;
}

/* With a reader of its own, to keep them out of the result's dependencies. */
List *
answer_prefixes(Answer *answer)
{
	GraphReader *reader = graph_open();
	List *declared =
		sparql_parse_query(reader, answer->text, answer->bindings)->prefixes;
	List *prefixes = list_concat_copy(declared, graph_prefixes(reader));

	graph_close(reader);
	return prefixes;
}

static char *
describe_caching(const Answer *answer)
{
	if (memo_mode(answer->reader) == CACHE_MODE_OFF)
		return "Result cache: off";
	if (answer->table != NULL)
		return "Result cache: hit";
	return answer->was_stored ? "Result cache: miss, stored"
							  : "Result cache: miss, not stored";
}

List *
answer_explain(Answer *answer)
{
	instr_time elapsed;
	List *lines;

	while (answer_next(answer) != NULL)
		continue;
	INSTR_TIME_SET_CURRENT(elapsed);
	INSTR_TIME_SUBTRACT(elapsed, answer->started);

	/* A hit has no plan of its own, so show the one that it spared. */
	if (answer->execution == NULL)
		answer->execution =
			execution_begin(answer->reader, parsed(answer), false);
	lines = execution_explain(answer->execution);
	lines = lappend(lines, describe_caching(answer));
	lines = lappend(lines, psprintf("Rows: " INT64_FORMAT, answer->rows));
	return lappend(lines,
				   psprintf("Time: %.3f ms", INSTR_TIME_GET_MILLISEC(elapsed)));
}

void
answer_close(Answer *answer)
{
	if (answer->execution != NULL)
		execution_end(answer->execution);
	graph_close(answer->reader);
	MemoryContextDelete(answer->context);
}
