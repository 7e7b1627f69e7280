/*
 * answer_table.h
 *	  A result that can be read in any order.
 *
 * It is a table of sparql/answer/result_table.h, its "base", and what patches
 * have made of that since.
 */
#ifndef ONTO_ANSWER_TABLE_H
#define ONTO_ANSWER_TABLE_H

#include "graph/memo.h"
#include "sparql/answer/result_table.h"

typedef struct TableDifference
{
	int32 dropped_count;
	int32 added_count;
	const uint32 *dropped; /* rows of the base, ascending */
	const uint32 *before;  /* the one that each added row precedes; likewise */
	const char *added;	   /* a table */
} TableDifference;

typedef struct AnswerTable
{
	const char *cells; /* the base */
	int64 rows;		   /* of the base */
	int width;
	const int32 *places; /* of each column within a row */
	Slice key;			 /* in the cache */
	Memo memo;			 /* of the base; its pin is NULL if that is private */
	TableDifference difference;
} AnswerTable;

/* Sets the rows from those of a memo, which may be a difference. */
extern void answer_table_read(AnswerTable *table, GraphReader *reader,
							  const Memo *memo);

/* Releases the memo that it was read from, and the base of that. */
extern void answer_table_release(AnswerTable *table, Memo *memo);

/* The bytes are a multiple of four long, and are read where they lie. */
extern void difference_write(const TableDifference *difference,
							 TableBuilder *added, StringInfo buffer);
extern TableDifference difference_read(const char *bytes);

static inline int64
answer_table_count(const AnswerTable *table)
{
	return table->rows - table->difference.dropped_count +
		   table->difference.added_count;
}

/* The added rows are numbered after those of the base. */
static inline const char *
answer_table_locate(const AnswerTable *table, int64 row, int place, int64 *cell)
{
	bool is_added = row >= table->rows;

	*cell = (is_added ? row - table->rows : row) * table->width + place;
	return is_added ? table->difference.added : table->cells;
}

/* Returns "term", which then points into the table; or NULL if unbound. */
static inline const Term *
answer_table_cell(const AnswerTable *table, int64 row, int column, Term *term)
{
	int64 cell;
	const char *cells =
		answer_table_locate(table, row, table->places[column], &cell);

	return result_table_cell(cells, cell, term) ? term : NULL;
}

/* The added rows alone, as a private table. */
static inline AnswerTable
answer_table_of_added(const AnswerTable *table)
{
	return (AnswerTable){table->difference.added, table->difference.added_count,
						 table->width, table->places, table->key};
}

/* For a row of the base. */
extern bool answer_table_has_dropped(const AnswerTable *table, uint32 row);

/* Visits the rows in their order.  Starts as zeros. */
typedef struct TableCursor
{
	int64 base;
	int32 dropped;
	int32 added;
} TableCursor;

/* Returns -1 at the end. */
static inline int64
answer_table_next(const AnswerTable *table, TableCursor *cursor)
{
	const TableDifference *difference = &table->difference;

	for (;; cursor->base++, cursor->dropped++)
	{
		if (cursor->added < difference->added_count &&
			difference->before[cursor->added] == cursor->base)
			return table->rows + cursor->added++;
		if (cursor->dropped == difference->dropped_count ||
			difference->dropped[cursor->dropped] != cursor->base)
			return cursor->base < table->rows ? cursor->base++ : -1;
	}
}

#endif /* ONTO_ANSWER_TABLE_H */
