/*
 * quad_table.c
 *	  Reads onto.quads through its B-trees, under one snapshot.
 *
 * Every index holds all four positions, so a scan needs the heap only to check
 * visibility.  Starting an index scan costs more than a probe, so finished ones
 * are kept for reuse.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relscan.h"
#include "access/table.h"
#include "access/tableam.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/obstacles.h"
#include "store/own_indexes.h"
#include "store/quad_entry.h"
#include "store/quad_table.h"
#include "store/visibility.h"

/* A new descent costs about as much as stepping over this many entries. */
#define STEPS_BEFORE_SEEKING 64

typedef enum IndexOrder
{
	ORDER_SPOG,
	ORDER_POSG,
	ORDER_OSPG,
	ORDER_GPOS /* partial: the named graphs only */
} IndexOrder;

#define ORDER_COUNT (ORDER_GPOS + 1)

static const QuadPosition index_columns[ORDER_COUNT][QUAD_WIDTH] = {
	[ORDER_SPOG] = {QUAD_SUBJECT, QUAD_PREDICATE, QUAD_OBJECT, QUAD_GRAPH},
	[ORDER_POSG] = {QUAD_PREDICATE, QUAD_OBJECT, QUAD_SUBJECT, QUAD_GRAPH},
	[ORDER_OSPG] = {QUAD_OBJECT, QUAD_SUBJECT, QUAD_PREDICATE, QUAD_GRAPH},
	[ORDER_GPOS] = {QUAD_GRAPH, QUAD_PREDICATE, QUAD_OBJECT, QUAD_SUBJECT},
};

struct QuadTable
{
	MemoryContext context;
	Snapshot snapshot;
	Relation heap;
	Relation indexes[ORDER_COUNT];
	Visibility *visibility;
	TupleTableSlot *row;
	List *scans;
	QuadScan *idle[ORDER_COUNT][QUAD_WIDTH + 1]; /* by the number of keys */
};

struct QuadScan
{
	QuadTable *table;
	IndexScanDesc index_scan;
	IndexOrder order;
	int key_count;
	ScanKeyData keys[QUAD_WIDTH];
	Quad probe;
	QuadMask unchecked; /* bound positions that are not among the keys */
	Quad current;
	bool skipping; /* past the value that "current" has in the last key */
	QuadScan *next_idle;
};

QuadTable *
quad_table_open(Snapshot snapshot)
{
	QuadTable *table = palloc0(sizeof(QuadTable));

	table->context = CurrentMemoryContext;
	table->snapshot = snapshot;
	table->heap = store_table_open(STORE_QUADS, AccessShareLock);
	return table;
}

void
quad_table_close(QuadTable *table)
{
	ListCell *cell;

	foreach (cell, table->scans)
		index_endscan(((QuadScan *) lfirst(cell))->index_scan);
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
	list_free_deep(table->scans);
	pfree(table);
}

Relation
quad_table_relation(QuadTable *table)
{
	return table->heap;
}

static QuadScan *
create_scan(QuadTable *table, IndexOrder order, int key_count)
{
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	QuadScan *scan = palloc(sizeof(QuadScan));

	if (table->row == NULL)
	{
		table->visibility = visibility_open(table->heap, table->snapshot);
		table->row = table_slot_create(table->heap, NULL);
	}
	if (table->indexes[order] == NULL)
		table->indexes[order] = own_index_open(
			table->heap, (StoreIndex) (STORE_QUADS_SPOG + order));

	scan->table = table;
	scan->order = order;
	scan->key_count = key_count;
	for (int i = 0; i < key_count; i++)
		ScanKeyInit(&scan->keys[i], (AttrNumber) (i + 1), BTEqualStrategyNumber,
					F_INT4EQ, (Datum) 0);
	scan->index_scan = index_beginscan(table->heap, table->indexes[order],
									   table->snapshot, key_count, 0);
	scan->index_scan->xs_want_itup = true;
	table->scans = lappend(table->scans, scan);
	MemoryContextSwitchTo(caller);
	return scan;
}

/* The index keeps what it allocates while scanning, so give it our context. */
static void
restart(QuadScan *scan)
{
	MemoryContext caller = MemoryContextSwitchTo(scan->table->context);

	index_rescan(scan->index_scan, scan->keys, scan->key_count, NULL, 0);
	scan->skipping = false;
	MemoryContextSwitchTo(caller);
}

static IndexOrder
choose_order(const Quad *probe, QuadMask bound)
{
	bool named = (bound & QUAD_BIT(QUAD_GRAPH)) &&
				 probe->id[QUAD_GRAPH] != DEFAULT_GRAPH;

	if ((bound & QUAD_BIT(QUAD_OBJECT)) && !(bound & QUAD_BIT(QUAD_PREDICATE)))
		return ORDER_OSPG;
	if (bound & QUAD_BIT(QUAD_SUBJECT))
		return ORDER_SPOG;
	if (named)
		return ORDER_GPOS;
	return (bound & QUAD_BIT(QUAD_PREDICATE)) ? ORDER_POSG : ORDER_SPOG;
}

QuadScan *
quad_scan_begin(QuadTable *table, const Quad *probe, QuadMask bound)
{
	IndexOrder order = choose_order(probe, bound);
	const QuadPosition *columns = index_columns[order];
	int key_count = 0;
	QuadScan *scan;

	while (key_count < QUAD_WIDTH && (bound & QUAD_BIT(columns[key_count])))
		bound &= ~QUAD_BIT(columns[key_count++]);

	scan = table->idle[order][key_count];
	if (scan != NULL)
		table->idle[order][key_count] = scan->next_idle;
	else
		scan = create_scan(table, order, key_count);

	for (int i = 0; i < key_count; i++)
		scan->keys[i].sk_argument =
			Int32GetDatum((int32) probe->id[columns[i]]);
	scan->probe = *probe;
	scan->unchecked = bound;
	restart(scan);
	return scan;
}

void
quad_scan_end(QuadScan *scan)
{
	QuadScan **idle = &scan->table->idle[scan->order][scan->key_count];

	/* A skipping scan has another kind of key, and is not reused. */
	if (scan->key_count > 0 &&
		scan->keys[scan->key_count - 1].sk_strategy != BTEqualStrategyNumber)
		return;
	scan->next_idle = *idle;
	*idle = scan;
}

static inline void
decode_entry(const QuadScan *scan, Quad *quad)
{
	const QuadPosition *columns = index_columns[scan->order];
	const QuadEntry *entry = (const QuadEntry *) scan->index_scan->xs_itup;

	for (int i = 0; i < QUAD_WIDTH; i++)
		quad->id[columns[i]] = (TermId) entry->keys[i];
}

/* Steps to the next entry, visible or not, and decodes it into "current". */
static inline bool
step(QuadScan *scan)
{
	CHECK_FOR_INTERRUPTS();
	if (index_getnext_tid(scan->index_scan, ForwardScanDirection) == NULL)
		return false;
	decode_entry(scan, &scan->current);
	return true;
}

static inline bool
current_matches(const QuadScan *scan)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if ((scan->unchecked & QUAD_BIT(i)) &&
			scan->current.id[i] != scan->probe.id[i])
			return false;
	}
	return true;
}

static bool
step_past_value(QuadScan *scan)
{
	int last_key = scan->key_count - 1;
	QuadPosition position = index_columns[scan->order][last_key];
	TermId value = scan->current.id[position];

	scan->skipping = false;
	for (int steps = 0; steps < STEPS_BEFORE_SEEKING; steps++)
	{
		if (!step(scan))
			return false;
		if (scan->current.id[position] != value)
			return true;
	}
	if ((int32) value == PG_INT32_MAX)
		return false;
	scan->keys[last_key].sk_argument = Int32GetDatum((int32) value + 1);
	restart(scan);
	return step(scan);
}

/* Decodes twice: copying what was just stored in parts stalls the processor. */
int
quad_scan_fill(QuadScan *scan, Quad *quads, int room)
{
	QuadTable *table = scan->table;
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	int count = 0;

	while (count < room &&
		   (scan->skipping ? step_past_value(scan) : step(scan)))
	{
		if ((scan->unchecked == 0 || current_matches(scan)) &&
			(visibility_is_certain(table->visibility,
								   &scan->index_scan->xs_heaptid) ||
			 index_fetch_heap(scan->index_scan, table->row)))
			decode_entry(scan, &quads[count++]);
	}
	MemoryContextSwitchTo(caller);
	return count;
}

bool
quad_scan_next(QuadScan *scan, Quad *quad)
{
	return quad_scan_fill(scan, quad, 1) == 1;
}

/* The index has only the place of a row's first version, so ask the table. */
bool
quad_scan_next_row(QuadScan *scan, Quad *quad, ItemPointer row)
{
	QuadTable *table = scan->table;
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	bool found = false;

	while (!found && step(scan))
		found = current_matches(scan) &&
				index_fetch_heap(scan->index_scan, table->row);
	MemoryContextSwitchTo(caller);
	*quad = scan->current;
	*row = table->row->tts_tid;
	return found;
}

QuadScan *
quad_scan_begin_skipping(QuadTable *table, TermId predicate)
{
	int key_count = predicate == NO_TERM ? 1 : 2;
	QuadScan *scan = create_scan(table, ORDER_POSG, key_count);

	scan->keys[0].sk_argument = Int32GetDatum((int32) predicate);
	ScanKeyInit(&scan->keys[key_count - 1], (AttrNumber) key_count,
				BTGreaterEqualStrategyNumber, F_INT4GE,
				Int32GetDatum(PG_INT32_MIN));
	scan->unchecked = 0;
	restart(scan);
	return scan;
}

void
quad_scan_skip(QuadScan *scan)
{
	scan->skipping = true;
}

int
quad_table_count(QuadTable *table, const Quad *probe, QuadMask bound, int limit,
				 Quad *sample)
{
	QuadScan *scan = quad_scan_begin(table, probe, bound);
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	int count = 0;

	for (int steps = 0; steps < limit && step(scan); steps++)
	{
		if (!current_matches(scan))
			continue;
		if (sample != NULL)
			sample[count] = scan->current;
		count++;
	}
	MemoryContextSwitchTo(caller);
	quad_scan_end(scan);
	return count;
}
