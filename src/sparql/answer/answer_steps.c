/*
 * answer_steps.c
 *	  What can be asked of an answer, and done to it, before its first row.
 */
#include "postgres.h"

#include "graph/patch.h"
#include "sparql/algebra/analysis.h"
#include "sparql/algebra/column_restriction.h"
#include "sparql/answer/answer_state.h"

Slice
answer_identity(const Answer *answer)
{
	StringInfoData identity;

	initStringInfo(&identity);
	appendStringInfo(&identity, "sparql %d ", answer->text_key.length);
	slice_append(&identity, answer->text_key);
	slice_append(&identity, answer->table.key);
	return slice_from_buffer(&identity);
}

GraphReader *
answer_reader(const Answer *answer)
{
	return answer->reader;
}

bool
answer_is_volatile(Answer *answer)
{
	return answer_synopsis(answer)->is_volatile;
}

bool
answer_peek(Answer *answer, int64 *rows)
{
	return answer->is_shared &&
		   memo_peek(answer->reader, ENTRY_QUERY, answer->table.key, rows);
}

bool
answer_glimpse(Answer *answer, AnswerTable *table)
{
	GraphReader *reader = answer->reader;
	Patch patch;

	if (!answer->is_shared ||
		(!memo_glimpse(reader, ENTRY_QUERY, answer->table.key, &patch.memo) &&
		 !patch_open(reader, ENTRY_QUERY, answer->table.key, &patch)))
		return false;
	*table = answer->table;
	answer_table_read(table, reader, &patch.memo);
	answer_shape_table(answer, table);
	return true;
}

double
answer_estimate(Answer *answer)
{
	Execution *execution =
		execution_begin(answer->reader, answer_query(answer), false);
	double rows = execution_estimate(execution);

	execution_end(execution);
	return rows;
}

/* Whether the rows come straight from a sort or a grouping. */
static bool
ends_in_blocking_step(const Algebra *node)
{
	for (;; node = node->input)
	{
		switch (node->kind)
		{
			case ALGEBRA_ORDER:
			case ALGEBRA_GROUP:
				return true;
			case ALGEBRA_FILTER:
			case ALGEBRA_EXTEND:
				if (expression_has_exists(node->expression))
					return false;
				break;
			case ALGEBRA_PROJECT:
			case ALGEBRA_DISTINCT:
			case ALGEBRA_SLICE:
				break;
			default:
				return false;
		}
	}
}

bool
answer_is_worth_finishing(Answer *answer)
{
	return answer->builder != NULL &&
		   ends_in_blocking_step(answer->query->algebra);
}

bool
answer_can_restrict(Answer *answer, int column)
{
	return answer_synopsis(answer)->restrictable[column];
}

/* Columns go by their places, on which all texts with this key agree. */
static Slice
restricted_key(const Answer *answer)
{
	StringInfoData key;
	ListCell *cell;
	ListCell *term;

	initStringInfo(&key);
	slice_append(&key, answer->table.key);
	foreach (cell, answer->restrictions)
	{
		const ColumnRestriction *restriction = lfirst(cell);

		appendStringInfo(&key, "\nwith column %d in",
						 answer->synopsis.places[restriction->column] + 1);
		foreach (term, restriction->terms)
		{
			appendStringInfoChar(&key, ' ');
			term_append_ntriples(&key, lfirst(term));
		}
	}
	return slice_from_buffer(&key);
}

void
answer_restrict(Answer *answer, List *restrictions, bool is_shared)
{
	MemoryContext caller = MemoryContextSwitchTo(answer->context);

	answer->restrictions = restrictions;
	answer->is_shared = is_shared && memo_mode(answer->reader) == CACHE_MODE_ON;
	if (answer->is_shared)
		answer->table.key = restricted_key(answer);
	MemoryContextSwitchTo(caller);
}

void
answer_want(Answer *answer, const Bitmapset *columns)
{
	int width = answer_shape(answer)->width;
	MemoryContext caller = MemoryContextSwitchTo(answer->context);

	answer->unwanted =
		bms_del_members(bms_add_range(NULL, 0, width - 1), columns);
	MemoryContextSwitchTo(caller);
}

bool
answer_hold(Answer *answer, Size limit)
{
	MemoryContext caller;

	if (answer->table.cells != NULL)
		return true;
	Assert(answer->rows == 0);
	caller = MemoryContextSwitchTo(answer->context);
	answer->is_held = true;
	answer->builder =
		table_builder_create(Max(limit, memo_size_limit(answer->reader)));
	MemoryContextSwitchTo(caller);
	while (answer->builder != NULL)
		answer_next(answer);
	return answer->table.cells != NULL;
}

const AnswerTable *
answer_table(const Answer *answer)
{
	return answer->table.cells != NULL ? &answer->table : NULL;
}
