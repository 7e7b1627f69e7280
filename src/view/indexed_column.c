/*
 * indexed_column.c
 *	  What the indexes on a column of a result have in common.
 *
 * The index of a cached result is a note in the cache, which depends on no
 * triple: it names the table that it is for, and so outlasts patches.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "pgtime.h"

#include "view/indexed_column.h"

IndexedColumn
indexed_column(Answer *answer, const AnswerTable *table, int variable,
			   const Key *key)
{
	return (IndexedColumn){
		answer,
		table,
		variable,
		key,
		converter_create(key->type, key->typmod,
						 answer_shape(answer)->names[variable]),
		converter_can_try(key->type, key->typmod)};
}

CellState
indexed_column_read(const IndexedColumn *column, uint32 row, Datum *value)
{
	Term term;
	bool isnull;

	CHECK_FOR_INTERRUPTS();
	if (answer_table_cell(column->table, row, column->variable, &term) == NULL)
		return CELL_NULL;
	if (column->has_strays)
		return converter_try(column->converter, &term, value) ? CELL_VALUE
															  : CELL_STRAY;

	/* A row that is gone must raise no error, but others may still see it. */
	if (column->is_being_indexed &&
		answer_table_has_dropped(column->table, row))
		return CELL_STRAY;
	*value = converter_apply(column->converter, &term, &isnull);
	return CELL_VALUE;
}

static IndexHeader *
build_index(const IndexedColumn *column, Size size, IndexFiller fill)
{
	IndexHeader *index =
		palloc_extended(size, MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	IndexedColumn indexed = *column;

	indexed.is_being_indexed = true;
	index->table = result_table_digest(column->table->cells);
	fill(&indexed, index);
	return index;
}

static void
name_index(const IndexedColumn *column, StringInfo name)
{
	const Key *key = column->key;

	appendStringInfo(name, "index on column %d as %u(%d) ",
					 column->table->places[column->variable] + 1, key->type,
					 key->typmod);
	if (key->type == TIMESTAMPTZOID)
		appendStringInfo(name, "in %s ",
						 pg_get_timezone_name(session_timezone));
	if (key_is_range(key))
		appendStringInfo(name, "sorted by %u of ", key->collation);
	else
		appendStringInfo(name, "hashed by %u of ", key->column_hash);
	slice_append(name, column->table->key);
}

/* That of an earlier table is removed, to make way. */
static const IndexHeader *
recall_index(const IndexedColumn *column, Slice name)
{
	GraphReader *reader = answer_reader(column->answer);
	Memo memo;

	if (!memo_recall(reader, ENTRY_NOTE, name, &memo))
		return NULL;
	if (digest_equal(((const IndexHeader *) memo.data)->table,
					 result_table_digest(column->table->cells)))
		return (const IndexHeader *) memo.data;
	memo_release(&memo);
	memo_forget(reader, ENTRY_NOTE, name);
	return NULL;
}

const IndexHeader *
indexed_column_open_index(const IndexedColumn *column, Size size,
						  IndexFiller fill, bool reused)
{
	const AnswerTable *table = column->table;
	GraphReader *reader = answer_reader(column->answer);
	const IndexHeader *index;
	StringInfoData name;

	if (table->memo.pin == NULL || memo_mode(reader) != CACHE_MODE_ON ||
		size > memo_size_limit(reader))
		return reused ? build_index(column, size, fill) : NULL;

	initStringInfo(&name);
	name_index(column, &name);
	index = recall_index(column, slice_from_buffer(&name));
	if (index != NULL)
		return index;
	memo_begin(reader);
	index = build_index(column, size, fill);
	memo_store(reader, ENTRY_NOTE, slice_from_buffer(&name), index, size,
			   table->rows);
	return index;
}
