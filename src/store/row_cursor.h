/*
 * row_cursor.h
 *	  Reads onto.quads or onto.deleted_quads through its B-trees.
 */
#ifndef ONTO_ROW_CURSOR_H
#define ONTO_ROW_CURSOR_H

#include "executor/tuptable.h"
#include "utils/snapshot.h"

#include "store/own_indexes.h"
#include "store/quad_order.h"

typedef struct RowTable RowTable;
typedef struct RowCursor RowCursor;

/* Locks the table.  All later memory comes from the current context. */
extern RowTable *row_table_open(StoreRelation which, Snapshot snapshot);
extern void row_table_close(RowTable *table); /* and its cursors */
extern Relation row_table_relation(RowTable *table);

/* For ranges with this one's order and numbers of keys. */
extern RowCursor *row_cursor_open(RowTable *table, const QuadRange *shape);

/* The range must last while it is read. */
extern void row_cursor_seek(RowCursor *cursor, const QuadRange *range);

/* Fewer than there is room for means the end. */
extern int row_cursor_read(RowCursor *cursor, Quad *quads, int room);

/* As that, but with rows that are not visible, and in at most "room" steps. */
extern int row_cursor_sample(RowCursor *cursor, Quad *quads, int room);

/* The row of the quad just read, until the next call on any cursor. */
extern TupleTableSlot *row_cursor_row(RowCursor *cursor);

#endif /* ONTO_ROW_CURSOR_H */
