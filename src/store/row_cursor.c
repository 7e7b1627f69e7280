/*
 * row_cursor.c
 *	  Reads onto.quads or onto.deleted_quads through its B-trees.
 *
 * Every index holds all four positions, so a scan needs the heap only to check
 * visibility.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relscan.h"
#include "access/table.h"
#include "access/tableam.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"

#include "store/obstacles.h"
#include "store/row_cursor.h"
#include "store/visibility.h"

struct RowTable
{
	MemoryContext context;
	Snapshot snapshot;
	Relation heap;
	StoreIndex first_index;
	Relation indexes[ORDER_COUNT];
	Visibility *visibility;
	TupleTableSlot *row;
	List *cursors;
};

struct RowCursor
{
	RowTable *table;
	IndexScanDesc index_scan;
	const QuadRange *range;
	ScanKeyData keys[QUAD_WIDTH];
	ItemPointerData place; /* from the index, whose own copy a fetch moves */
};

RowTable *
row_table_open(StoreRelation which, Snapshot snapshot)
{
	RowTable *table = palloc0(sizeof(RowTable));

	table->context = CurrentMemoryContext;
	table->snapshot = snapshot;
	table->heap = store_table_open(which, AccessShareLock);
	table->first_index =
		which == STORE_QUADS ? STORE_QUADS_SPOG : STORE_DELETIONS_SPOG;
	return table;
}

void
row_table_close(RowTable *table)
{
	ListCell *cell;

	foreach (cell, table->cursors)
		index_endscan(((RowCursor *) lfirst(cell))->index_scan);
	for (int order = 0; order < ORDER_COUNT; order++)
	{
		if (table->indexes[order] != NULL)
			index_close(table->indexes[order], NoLock);
	}
	if (table->row != NULL)
	{
		ExecDropSingleTupleTableSlot(table->row);
		visibility_close(table->visibility);
	}
	table_close(table->heap, NoLock);
	list_free_deep(table->cursors);
	pfree(table);
}

Relation
row_table_relation(RowTable *table)
{
	return table->heap;
}

RowCursor *
row_cursor_open(RowTable *table, const QuadRange *shape)
{
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	RowCursor *cursor = palloc(sizeof(RowCursor));
	Relation *index = &table->indexes[shape->order];

	if (table->row == NULL)
	{
		table->visibility = visibility_open(table->heap, table->snapshot);
		table->row = table_slot_create(table->heap, NULL);
	}
	if (*index == NULL)
		*index = own_index_open(
			table->heap, (StoreIndex) (table->first_index + shape->order));

	cursor->table = table;
	for (int i = 0; i < shape->key_count; i++)
	{
		bool is_fixed = i < shape->fixed_count;

		ScanKeyInit(&cursor->keys[i], (AttrNumber) (i + 1),
					is_fixed ? BTEqualStrategyNumber
							 : BTGreaterEqualStrategyNumber,
					is_fixed ? F_INT4EQ : F_INT4GE, (Datum) 0);
	}
	cursor->index_scan = index_beginscan(table->heap, *index, table->snapshot,
										 shape->key_count, 0);
	cursor->index_scan->xs_want_itup = true;
	table->cursors = lappend(table->cursors, cursor);
	MemoryContextSwitchTo(caller);
	return cursor;
}

/* The index keeps what it allocates while scanning, so give it our context. */
void
row_cursor_seek(RowCursor *cursor, const QuadRange *range)
{
	MemoryContext caller = MemoryContextSwitchTo(cursor->table->context);

	cursor->range = range;
	for (int i = 0; i < range->key_count; i++)
		cursor->keys[i].sk_argument = Int32GetDatum(
			(int32) range->probe.id[order_columns[range->order][i]]);
	index_rescan(cursor->index_scan, cursor->keys, range->key_count, NULL, 0);
	MemoryContextSwitchTo(caller);
}

/* Steps to the next entry, visible or not. */
static inline bool
step(RowCursor *cursor, Quad *quad)
{
	IndexScanDesc scan = cursor->index_scan;

	CHECK_FOR_INTERRUPTS();
	if (index_getnext_tid(scan, ForwardScanDirection) == NULL)
		return false;

	/* Four integers and no nulls lie right after the header. */
	quad_from_record(quad, cursor->range->order,
					 (const int32 *) ((const char *) scan->xs_itup +
									  MAXALIGN(sizeof(IndexTupleData))));
	cursor->place = scan->xs_heaptid;
	return true;
}

static inline bool
is_visible(RowCursor *cursor)
{
	return visibility_is_certain(cursor->table->visibility, &cursor->place) ||
		   index_fetch_heap(cursor->index_scan, cursor->table->row);
}

int
row_cursor_read(RowCursor *cursor, Quad *quads, int room)
{
	MemoryContext caller = MemoryContextSwitchTo(cursor->table->context);
	const QuadRange *range = cursor->range;
	int count = 0;

	while (count < room && step(cursor, &quads[count]))
		count += (range->unchecked == 0 ||
				  quad_range_admits(range, &quads[count])) &&
				 is_visible(cursor);
	MemoryContextSwitchTo(caller);
	return count;
}

int
row_cursor_sample(RowCursor *cursor, Quad *quads, int room)
{
	MemoryContext caller = MemoryContextSwitchTo(cursor->table->context);
	int count = 0;
	Quad quad;

	for (int steps = 0; steps < room && step(cursor, &quad); steps++)
	{
		if (!quad_range_admits(cursor->range, &quad))
			continue;
		if (quads != NULL)
			quads[count] = quad;
		count++;
	}
	MemoryContextSwitchTo(caller);
	return count;
}

/* The index has only the place of a row's first version, so ask the table. */
TupleTableSlot *
row_cursor_row(RowCursor *cursor)
{
	RowTable *table = cursor->table;
	ItemPointerData place = cursor->place;
	bool has_more = false;

	if (!table_index_fetch_tuple(cursor->index_scan->xs_heapfetch, &place,
								 table->snapshot, table->row, &has_more, NULL))
		elog(ERROR, "could not fetch a visible row of \"%s\"",
			 RelationGetRelationName(table->heap));
	return table->row;
}
