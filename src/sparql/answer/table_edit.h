/*
 * table_edit.h
 *	  Replaces some rows of a cached result, without copying the others.
 */
#ifndef ONTO_TABLE_EDIT_H
#define ONTO_TABLE_EDIT_H

#include "sparql/answer/row_keys.h"
#include "sparql/patch/row_order.h"

/* Its terms go by their places. */
typedef struct EditedRow
{
	TermRow terms;
	bool is_added;
	int base_row;	 /* itself or, if it is added, the one that it precedes */
	Slice order_key; /* once it has been needed */
} EditedRow;

typedef struct TableEdit
{
	GraphReader *reader;
	AnswerTable table; /* as it was */
	RowKeys keys;
	RowOrder *order;	/* NULL if rows may go anywhere */
	Bitmapset *dropped; /* rows of the base */
	List *added;		/* of EditedRow, in their order */
	int64 count;		/* of all rows */
} TableEdit;

/* The first four fields have been set. */
extern void table_edit_begin(TableEdit *edit);

/* A List of the EditedRows that have the keys of one of the TermRows. */
extern List *table_edit_find(TableEdit *edit, List *probes);

/* Takes EditedRows and TermRows.  A row that is in both keeps its place. */
extern void table_edit_replace(TableEdit *edit, List *old, List *new);

/* NULL if there is none. */
extern EditedRow *table_edit_last(TableEdit *edit);
extern void table_edit_drop(TableEdit *edit, EditedRow *row);

/* In the order; which there must be. */
extern int table_edit_compare(TableEdit *edit, EditedRow *a, EditedRow *b);

/* Whether the difference is now too large to be copied with each patch. */
extern bool table_edit_should_fold(const TableEdit *edit);

/* As a difference, or as a whole table.  False if that is over the limit. */
extern bool table_edit_write_difference(TableEdit *edit, Size limit,
										StringInfo buffer);
extern bool table_write_folded(const AnswerTable *table, Size limit,
							   StringInfo buffer);

#endif /* ONTO_TABLE_EDIT_H */
