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
#include "utils/memutils.h"

#include "sparql/algebra/column_restriction.h"
#include "sparql/answer/answer_state.h"
#include "sparql/answer/row_keys.h"
#include "sparql/exec/template.h"
#include "sparql/parse/parse.h"
#include "sparql/plan/pitfalls.h"
#include "store/prefixes.h"

#define KEPT_ROW_BYTES ((Size) 32 * 1024)

static const SparqlQuery *
parse_with(const Answer *answer, GraphReader *reader)
{
	if (answer->protocol != NULL)
		return sparql_parse_query_under(answer->protocol, reader, answer->text);
	return sparql_parse_query(reader, answer->text, answer->bindings);
}

const SparqlQuery *
answer_query(Answer *answer)
{
	MemoryContext caller = MemoryContextSwitchTo(answer->context);

	if (answer->query == NULL)
		answer->query = parse_with(answer, answer->reader);
	MemoryContextSwitchTo(caller);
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
	answer->synopsis = synopsis_of_query(answer_query(answer), true);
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

static Answer *
prepare(const ReadOptions *options, Slice text, List *bindings,
		const Protocol *protocol)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache answer", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Answer *answer = palloc0(sizeof(Answer));

	answer->context = context;
	answer->reader = graph_open_with(options);
	answer->text = text;
	answer->bindings = bindings;
	answer->is_shared = memo_mode(answer->reader) != CACHE_MODE_OFF;
	answer->protocol = protocol;
	answer->text_key = protocol != NULL ? synopsis_protocol_key(text, protocol)
										: synopsis_text_key(text, bindings);
	answer->table.key = answer->text_key;
	if (memo_mode(answer->reader) == CACHE_MODE_ON)
	{
		find_synopsis(answer, note_key(answer->table.key));
		answer->table.key = answer->synopsis.key;
		answer->is_shared = !answer->synopsis.is_volatile;
	}
	MemoryContextSwitchTo(caller);
	return answer;
}

Answer *
answer_prepare(const ReadOptions *options, Slice text, List *bindings)
{
	return prepare(options, text, bindings, NULL);
}

Answer *
answer_prepare_under(const Protocol *protocol, Slice text)
{
	ReadOptions options = graph_session_options();

	return prepare(&options, text, NIL, protocol);
}

const Synopsis *
answer_synopsis(Answer *answer)
{
	if (answer->synopsis.places == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(answer->context);

		answer->synopsis = synopsis_of_query(answer_query(answer), false);
		MemoryContextSwitchTo(caller);
	}
	return &answer->synopsis;
}

void
answer_shape_table(Answer *answer, AnswerTable *table)
{
	if (memo_mode(answer->reader) == CACHE_MODE_EXACT)
		answer->synopsis = synopsis_read(table->cells, &table->cells);
	table->width = answer->synopsis.shape.width;
	table->places = answer->synopsis.places;
}

static bool
recall(Answer *answer)
{
	AnswerTable *table = &answer->table;
	Memo memo;

	if (!answer->is_shared ||
		!memo_recall(answer->reader, ENTRY_QUERY, table->key, &memo))
		return false;
	answer_table_read(table, answer->reader, &memo);
	answer_shape_table(answer, table);
	return true;
}

/* The prefixes are a dependency of the result only if its key is the text. */
static void
begin_recording(Answer *answer)
{
	if (memo_mode(answer->reader) == CACHE_MODE_EXACT)
		answer->query = NULL;
	else
		answer_query(answer);
	memo_begin(answer->reader);
	answer_query(answer);
	if (answer_synopsis(answer)->is_volatile)
	{
		memo_forbid(answer->reader);
		answer->is_shared = false;
	}
}

static void
execute(Answer *answer)
{
	int width;

	begin_recording(answer);
	width = answer->synopsis.shape.width;
	if (answer->is_shared)
		answer->builder = table_builder_create(memo_size_limit(answer->reader));
	answer->column_at = palloc(width * sizeof(int));
	for (int i = 0; i < width; i++)
		answer->column_at[answer->synopsis.places[i]] = i;
	answer->decoded = palloc0(width * sizeof(TermId));
	answer->execution = execution_begin(
		answer->reader, query_restrict(answer->query, answer->restrictions),
		answer->is_timed);
}

bool
answer_start(Answer *answer)
{
	MemoryContext caller = MemoryContextSwitchTo(answer->context);
	bool is_hit = recall(answer);

	if (!is_hit && !answer_patch(answer))
		execute(answer);
	if (answer->table.cells == NULL ||
		answer->synopsis.shape.form == QUERY_CONSTRUCT)
		answer->row_context = AllocSetContextCreate(
			answer->context, "ontocache row", ALLOCSET_DEFAULT_SIZES);
	answer->terms = palloc(answer->synopsis.shape.width * sizeof(Term));
	answer->row = palloc(answer->synopsis.shape.width * sizeof(Term *));
	MemoryContextSwitchTo(caller);
	return is_hit;
}

void
answer_report_pitfalls(Answer *answer)
{
	pitfalls_report(answer_synopsis(answer)->pitfalls);
}

Answer *
answer_open(Slice text, List *bindings, bool timed)
{
	ReadOptions options = graph_session_options();
	instr_time started;
	Answer *answer;

	INSTR_TIME_SET_ZERO(started);
	if (timed)
		INSTR_TIME_SET_CURRENT(started);
	answer = answer_prepare(&options, text, bindings);
	answer->started = started;
	answer->is_timed = timed;
	answer_start(answer);
	answer_report_pitfalls(answer);
	return answer;
}

const AnswerShape *
answer_shape(Answer *answer)
{
	return &answer_synopsis(answer)->shape;
}

static bool
next_cached(Answer *answer)
{
	const AnswerTable *table = &answer->table;
	int64 row = answer_table_next(table, &answer->cursor);

	if (row < 0)
		return false;
	for (int i = 0; i < table->width; i++)
		answer->row[i] = answer_table_cell(table, row, i, &answer->terms[i]);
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
	table_builder_free(answer->builder);
	answer->builder = NULL;
	if (answer->is_shared && memo_mode(answer->reader) == CACHE_MODE_ON)
		row_keys_write(&bytes, answer->rows, answer->query,
					   answer->synopsis.places);
	if (answer->is_shared)
		answer->was_stored =
			memo_store(answer->reader, ENTRY_QUERY, answer->table.key,
					   bytes.data, bytes.len, answer->rows);
	else
		memo_abandon(answer->reader);
	if (answer->is_held)
	{
		answer->table.cells = bytes.data;
		answer->table.rows = answer->rows;
		answer_shape_table(answer, &answer->table);
	}
	else
		pfree(bytes.data);
}

/* A join repeats most of a row in the next, so terms are kept for a while. */
static void
decode_row(Answer *answer, const TermId *ids)
{
	int width = answer->synopsis.shape.width;

	if (MemoryContextMemAllocated(answer->row_context, false) > KEPT_ROW_BYTES)
	{
		MemoryContextReset(answer->row_context);
		memset(answer->decoded, 0, width * sizeof(TermId));
	}
	MemoryContextSwitchTo(answer->row_context);
	for (int i = 0; i < width; i++)
	{
		bool is_needed =
			ids[i] != NO_TERM &&
			(answer->builder != NULL || !bms_is_member(i, answer->unwanted));

		answer->row[i] = is_needed ? &answer->terms[i] : NULL;
		if (!is_needed || ids[i] == answer->decoded[i])
			continue;
		answer->terms[i] = graph_term(answer->reader, ids[i]);
		answer->decoded[i] = ids[i];
	}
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
	decode_row(answer, ids);
	if (answer->builder != NULL)
		keep_row(answer, ids);
	return true;
}

/* Either kind is too long to be the start of a stored label by chance. */
static Slice
new_node_prefix(const Answer *answer)
{
	if (answer->protocol == NULL)
		return term_fresh_blank_prefix();
	return slice_from_cstring(psprintf(
		"c%016llx_", (unsigned long long) digest_of(answer->text_key, 0).low));
}

static void
label_new_nodes(Answer *answer)
{
	if (answer->table.cells != NULL)
		MemoryContextReset(answer->row_context);
	for (int i = 0; i < answer->synopsis.shape.width; i++)
	{
		Term *term = &answer->terms[i];
		Slice label = term->text;

		if (term->kind != TERM_BLANK || label.data[0] != PROVISIONAL_PREFIX[0])
			continue;
		MemoryContextSwitchTo(answer->context);
		if (answer->blank_prefix.data == NULL)
			answer->blank_prefix = new_node_prefix(answer);
		MemoryContextSwitchTo(answer->row_context);
		term->text = slice_from_cstring(
			psprintf("%.*s%.*s", SLICE_ARGS(answer->blank_prefix),
					 label.length - 1, label.data + 1));
	}
}

const Term *const *
answer_next(Answer *answer)
{
	MemoryContext caller = MemoryContextSwitchTo(answer->context);
	bool found;

	CHECK_FOR_INTERRUPTS();
	found = answer->table.cells != NULL ? next_cached(answer)
										: next_computed(answer);
	if (found && answer->synopsis.shape.form == QUERY_CONSTRUCT)
		label_new_nodes(answer);
	MemoryContextSwitchTo(caller);
	answer->rows += found;
	return found ? answer->row : NULL;
}

static bool
has_prefix_named(List *prefixes, Slice name)
{
	ListCell *cell;

	foreach (cell, prefixes)
	{
		if (slice_equal(((const Prefix *) lfirst(cell))->name, name))
			return true;
	}
	return false;
}

/* With a reader of its own, to keep them out of the result's dependencies. */
List *
answer_prefixes(Answer *answer)
{
	GraphReader *reader = graph_open();
	List *declared = parse_with(answer, reader)->prefixes;
	List *prefixes = list_copy(declared);
	ListCell *cell;

	foreach (cell, graph_prefixes(reader))
	{
		if (!has_prefix_named(declared, ((const Prefix *) lfirst(cell))->name))
			prefixes = lappend(prefixes, lfirst(cell));
	}
	graph_close(reader);
	return prefixes;
}

static char *
describe_caching(const Answer *answer)
{
	if (memo_mode(answer->reader) == CACHE_MODE_OFF)
		return "Result cache: off";
	if (answer->is_patched)
		return psprintf("Result cache: patched for %d changed %s, %s",
						answer->patched_quads,
						answer->patched_quads == 1 ? "quad" : "quads",
						answer->was_stored ? "stored" : "not stored");
	if (answer->table.cells != NULL)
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
			execution_begin(answer->reader, answer_query(answer), false);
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
