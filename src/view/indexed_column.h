/*
 * indexed_column.h
 *	  What the indexes on a column of a result have in common.
 *
 * A "stray" is a row whose term has no value that an index can rely on: it may
 * not fit the type, or be read differently under another DateStyle.  Every
 * look-up gives all strays, and the scan's own conversion decides.
 */
#ifndef ONTO_INDEXED_COLUMN_H
#define ONTO_INDEXED_COLUMN_H

#include "convert/convert.h"
#include "sparql/answer/answer_steps.h"
#include "view/key.h"

typedef struct IndexedColumn
{
	Answer *answer;
	const AnswerTable *table;
	int variable;
	const Key *key; /* gives the type, and the kind of index */
	Converter *converter;
	bool has_strays; /* otherwise a term that does not fit is an error */
	bool is_being_indexed;
} IndexedColumn;

typedef enum CellState
{
	CELL_VALUE,
	CELL_NULL,
	CELL_STRAY
} CellState;

typedef struct RowNumbers
{
	const uint32 *rows;
	int64 count;
} RowNumbers;

/* Every index starts with this. */
typedef struct IndexHeader
{
	Digest table;
} IndexHeader;

/* Is given zeroed memory. */
typedef void (*IndexFiller)(const IndexedColumn *column, IndexHeader *index);

/* For that variable of a table of the answer.  An index covers only its base.
 */
extern IndexedColumn indexed_column(Answer *answer, const AnswerTable *table,
									int variable, const Key *key);

extern CellState indexed_column_read(const IndexedColumn *column, uint32 row,
									 Datum *value);

/*
 * The index from the cache.  If it is not there, it is built if it can be
 * cached or will be "reused"; or else this is NULL.
 */
extern const IndexHeader *indexed_column_open_index(const IndexedColumn *column,
													Size size, IndexFiller fill,
													bool reused);

#endif /* ONTO_INDEXED_COLUMN_H */
