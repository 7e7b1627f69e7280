/*
 * indexed_column.c
 *	  What the indexes on a column of a result have in common.
 *
 * The index of a cached result is a note in the cache, which depends on what
 * the result depends on.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "pgtime.h"

#include "view/indexed_column.h"

IndexedColumn
indexed_column(Answer *answer, int variable, const Key *key)
{
	return (IndexedColumn){
		answer,
		answer_table(answer),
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
	*value = converter_apply(column->converter, &term, &isnull);
	return CELL_VALUE;
}

static IndexHeader *
build_index(const IndexedColumn *column, Size size, IndexFiller fill)
{
	IndexHeader *index =
		palloc_extended(size, MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);

	index->table = result_table_digest(column->table->cells);
	fill(column, index);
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

/*
 * Leaves the name under which to store the index, if it is not found.  One name
 * lets a new index replace an invalid one.  But an evicted result may come back
 * in another order while its index is still valid, and then needs a second.
 */
static const IndexHeader *
recall_index(const IndexedColumn *column, StringInfo name)
{
	Digest digest = result_table_digest(column->table->cells);
	Memo memo;

	name_index(column, name);
	while (memo_recall(answer_reader(column->answer), ENTRY_NOTE,
					   slice_from_buffer(name), &memo))
	{
		const IndexHeader *index = (const IndexHeader *) memo.data;

		if (digest_equal(index->table, digest))
			return index;
		memo_release(&memo);
		appendStringInfo(name, "\nin order " UINT64_FORMAT, digest.low);
	}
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
	index = recall_index(column, &name);
	if (index != NULL)
		return index;
	memo_begin(reader);
	memo_depend_on(reader, &table->memo);
	index = build_index(column, size, fill);
	memo_store(reader, ENTRY_NOTE, slice_from_buffer(&name), index, size,
			   table->rows);
	return index;
}
