/*
 * quad_table.c
 *	  Reads the stored quads under one snapshot: rows, and packs less deletions.
 *
 * All of these come in the same order, so a scan is a merge.  Starting a scan
 * costs more than a probe, so finished ones are kept for reuse.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"

#include "store/deferred_quads.h"
#include "store/markers.h"
#include "store/own_writes.h"
#include "store/pending.h"
#include "store/quad_table_state.h"

/* A new descent costs about as much as stepping over this many rows. */
#define STEPS_BEFORE_SEEKING 32

QuadTable *
quad_table_open(Snapshot snapshot)
{
	QuadTable *table = palloc0(sizeof(QuadTable));

	deferred_quads_meet(snapshot, false);
	table->context = CurrentMemoryContext;
	table->snapshot = pending_meet(snapshot);
	table->rows = row_table_open(STORE_QUADS, table->snapshot);
	return table;
}

/* SERIALIZABLE must lock the range of an index even if that is empty. */
static bool
must_read(RowTable *rows)
{
	return IsolationIsSerializable() ||
		   RelationGetNumberOfBlocks(row_table_relation(rows)) > 0;
}

static void
open_deletions(QuadTable *table)
{
	table->deletions = row_table_open(STORE_DELETIONS, table->snapshot);
	if (must_read(table->deletions))
		return;
	row_table_close(table->deletions);
	table->deletions = NULL;
}

/* Deletions matter with no pack in sight too, if the rows may be packed since.
 */
static void
survey(QuadTable *table)
{
	MemoryContext caller = MemoryContextSwitchTo(table->context);

	markers_watch(table->snapshot);
	if (table->graphs != NULL)
		table->filter = graph_filter_create(table->graphs, table->snapshot);
	table->packs = packs_visible(STORE_QUAD_BLOCKS, table->snapshot);
	table->has_rows = table->packs->count == 0 || must_read(table->rows);
	if (catalog_has_packs() &&
		(table->packs->count > 0 || IsolationIsSerializable() ||
		 TransactionIdIsValid(GetTopTransactionIdIfAny())))
		open_deletions(table);
	table->is_surveyed = true;
	MemoryContextSwitchTo(caller);
}

void
quad_table_confine(QuadTable *table, const GraphSet *graphs)
{
	Assert(!table->is_surveyed);
	table->graphs = graphs;
}

const GraphFilter *
quad_table_filter(QuadTable *table)
{
	if (table->graphs != NULL && !table->is_surveyed)
		survey(table);
	return table->filter;
}

QuadTable *
quad_table_open_part(Snapshot snapshot, const PackList *packs, int options)
{
	QuadTable *table = quad_table_open(snapshot);

	markers_watch(snapshot);
	table->packs = packs;
	table->has_rows = (options & WITH_ROWS) != 0;
	if ((options & WITH_DELETIONS) && catalog_has_packs())
		open_deletions(table);
	table->is_surveyed = true;
	return table;
}

static void
free_scan(QuadScan *scan)
{
	for (int i = 0; i <= scan->table->packs->count; i++)
	{
		if (scan->sources[i] == NULL)
			continue;
		if (i > 0)
			run_cursor_close(scan->sources[i]->pack.run);
		pfree(scan->sources[i]);
	}
	pfree(scan);
}

void
quad_table_close(QuadTable *table)
{
	ListCell *cell;

	foreach (cell, table->scans)
		free_scan(lfirst(cell));
	list_free(table->scans);
	if (table->deletions != NULL)
		row_table_close(table->deletions);
	row_table_close(table->rows);
	pfree(table);
}

Relation
quad_table_relation(QuadTable *table)
{
	return row_table_relation(table->rows);
}

bool
quad_table_is_packed(QuadTable *table)
{
	if (!table->is_surveyed)
		survey(table);
	return !table->has_rows && table->deletions == NULL;
}

static QuadScan *
create_scan(QuadTable *table)
{
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	Size count = table->packs->count + 1;
	QuadScan *scan = palloc0(sizeof(QuadScan) + 2 * count * sizeof(Source *));

	scan->table = table;
	scan->sources = (Source **) (scan + 1);
	scan->live = scan->sources + count;
	table->scans = lappend(table->scans, scan);
	MemoryContextSwitchTo(caller);
	return scan;
}

static QuadScan *
take_scan(QuadTable *table, const QuadRange *range)
{
	QuadScan **idle = &table->idle[range->order][range->key_count];
	QuadScan *scan = *idle;

	if (!table->is_surveyed)
		survey(table);

	/* A skipping scan has another kind of key, and is not reused. */
	if (scan != NULL && range->fixed_count == range->key_count)
		*idle = scan->next_idle;
	else
		scan = create_scan(table);
	scan->range = *range;
	return scan;
}

void
quad_scan_end(QuadScan *scan)
{
	QuadScan **idle =
		&scan->table->idle[scan->range.order][scan->range.key_count];

	if (scan->merge != NULL)
		graph_merge_end(scan->merge);
	scan->merge = NULL;
	if (scan->range.fixed_count != scan->range.key_count)
		return;
	scan->next_idle = *idle;
	*idle = scan;
}

static Source *
open_source(QuadScan *scan, int number)
{
	QuadTable *table = scan->table;
	MemoryContext caller = MemoryContextSwitchTo(table->context);
	Source *source = palloc(sizeof(Source));

	source->rows = NULL;
	if (number == 0)
		source->rows = row_cursor_open(table->rows, &scan->range);
	else
		pack_cursor_open(&source->pack, &table->packs->packs[number - 1],
						 scan->range.order);
	MemoryContextSwitchTo(caller);
	return source;
}

Source *
quad_scan_seek_source(QuadScan *scan, int number)
{
	const QuadTable *table = scan->table;
	Source *source = scan->sources[number];

	if (number == 0
			? !table->has_rows
			: !pack_may_match(&table->packs->packs[number - 1], &scan->range))
		return NULL;
	if (source == NULL)
		source = scan->sources[number] = open_source(scan, number);
	if (source->rows != NULL)
		row_cursor_seek(source->rows, &scan->range);
	else
		pack_cursor_seek(&source->pack, &scan->range);
	source->next = source->end = source->buffer;
	return source;
}

static void
next_deletion(QuadScan *scan)
{
	scan->has_deletion = row_cursor_read(scan->deletions, &scan->deletion, 1);
}

static void
seek_deletions(QuadScan *scan)
{
	if (scan->deletions == NULL)
		scan->deletions = row_cursor_open(scan->table->deletions, &scan->range);
	row_cursor_seek(scan->deletions, &scan->range);
	next_deletion(scan);
}

static QuadScan *
seek(QuadScan *scan)
{
	scan->live_count = 0;
	scan->has_deletion = false;
	scan->previous = (Quad){0};
	for (int i = 0; i <= scan->table->packs->count; i++)
	{
		Source *source = quad_scan_seek_source(scan, i);

		if (source != NULL)
			scan->live[scan->live_count++] = source;
	}
	if (scan->table->deletions != NULL && scan->live_count > 0)
		seek_deletions(scan);
	return scan;
}

static QuadScan *
start(QuadScan *scan, const Quad *probe, QuadMask bound)
{
	QuadTable *table = scan->table;

	if (unlikely(table->filter != NULL))
		scan->merge = graph_merge_begin(table, probe, bound, table->context);
	scan->live_count = 0;
	return scan->merge != NULL ? scan : seek(scan);
}

static QuadOrder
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
quad_scan_take(QuadTable *table, const Quad *probe, QuadMask bound)
{
	QuadRange range = {choose_order(probe, bound), *probe};
	const uint8 *columns = order_columns[range.order];

	while (range.key_count < QUAD_WIDTH &&
		   (bound & QUAD_BIT(columns[range.key_count])))
		bound &= ~QUAD_BIT(columns[range.key_count++]);
	range.fixed_count = range.key_count;
	range.unchecked = bound;
	return take_scan(table, &range);
}

QuadScan *
quad_scan_begin(QuadTable *table, const Quad *probe, QuadMask bound)
{
	return start(quad_scan_take(table, probe, bound), probe, bound);
}

QuadScan *
quad_scan_begin_ordered(QuadTable *table, QuadOrder order)
{
	return seek(take_scan(table, &(QuadRange){order}));
}

/* Gives each live source a next quad, and drops those that have none. */
static void
refill_sources(QuadScan *scan)
{
	int kept = 0;

	for (int i = 0; i < scan->live_count; i++)
	{
		Source *source = scan->live[i];

		if (source->next == source->end)
		{
			source->next = source->end = source->buffer;
			source->end +=
				source->rows != NULL
					? row_cursor_read(source->rows, source->buffer, 1)
					: pack_cursor_read(&source->pack, source->buffer,
									   BUFFER_QUADS);
		}
		if (source->next < source->end)
			scan->live[kept++] = source;
	}
	scan->live_count = kept;
}

/* The source of the least quad.  "limit" is the least that another has. */
static Source *
least_source(QuadScan *scan, const Quad **limit)
{
	QuadOrder order = scan->range.order;
	Source *least = scan->live[0];

	*limit = NULL;
	for (int i = 1; i < scan->live_count; i++)
	{
		Source *other = scan->live[i];

		if (quad_compare(other->next, least->next, order) < 0)
		{
			*limit = least->next;
			least = other;
		}
		else if (*limit == NULL || quad_compare(other->next, *limit, order) < 0)
			*limit = other->next;
	}
	return least;
}

static void
skip_deletions_before(QuadScan *scan, const Quad *quad)
{
	while (scan->has_deletion &&
		   quad_compare(&scan->deletion, quad, scan->range.order) < 0)
		next_deletion(scan);
}

/*
 * Takes a quad from all sources, and returns whether it is there.  A deletion
 * hides a row only if it is ours and the row is not: then the row was packed
 * after our snapshot, and we have deleted it from that pack.
 */
static bool
take_quad(QuadScan *scan, const Quad *quad, QuadPlace *place)
{
	TupleTableSlot *row = NULL;

	*place = (QuadPlace){0};
	for (int i = 0; i < scan->live_count; i++)
	{
		Source *source = scan->live[i];

		if (memcmp(source->next, quad, sizeof(Quad)) != 0)
			continue;
		source->next++;
		if (source->rows != NULL)
			row = row_cursor_row(source->rows);
		else
			place->is_packed = true;
	}
	skip_deletions_before(scan, quad);
	while (scan->has_deletion &&
		   memcmp(&scan->deletion, quad, sizeof(Quad)) == 0)
	{
		place->is_packed = false;

		/* The deletion stays in hand, as that older row may be the next. */
		if (row != NULL && row_is_own(row))
			break;
		if (row != NULL && row_is_own(row_cursor_row(scan->deletions)))
			row = NULL;
		next_deletion(scan);
	}
	if (row != NULL)
		place->row = row->tts_tid;
	return row != NULL || place->is_packed;
}

bool
quad_scan_next_place(QuadScan *scan, Quad *quad, QuadPlace *place)
{
	const Quad *limit;

	Assert(scan->table->filter == NULL);
	do
	{
		refill_sources(scan);
		if (scan->live_count == 0)
			return false;
		*quad = *least_source(scan, &limit)->next;
	} while (!take_quad(scan, quad, place));
	return true;
}

/* Copies the quads that come before any other source's, and any deletion. */
static int
take_least(QuadScan *scan, Quad *quads, int room)
{
	QuadOrder order = scan->range.order;
	const Quad *limit;
	Source *least = least_source(scan, &limit);
	QuadPlace place;
	int count = 0;

	skip_deletions_before(scan, least->next);
	if (scan->has_deletion &&
		(limit == NULL || quad_compare(&scan->deletion, limit, order) < 0))
		limit = &scan->deletion;
	while (count < room && least->next < least->end &&
		   (limit == NULL || quad_compare(least->next, limit, order) < 0))
		quads[count++] = *least->next++;
	if (count > 0)
		return count;
	quads[0] = *least->next;
	return take_quad(scan, &quads[0], &place);
}

/* With nothing to merge, quads go straight to the caller. */
static int
take_alone(QuadScan *scan, Quad *quads, int room)
{
	Source *source = scan->live[0];
	int count = source->rows != NULL
					? row_cursor_read(source->rows, quads, room)
					: pack_cursor_read(&source->pack, quads, room);

	if (count < (source->rows != NULL ? room : 1))
		scan->live_count = 0;
	return count;
}

/* An older snapshot sees a row that another has deleted, and ours beside it. */
static int
drop_repeats(QuadScan *scan, Quad *quads, int count)
{
	int kept = 0;

	for (int i = 0; i < count; i++)
	{
		if (memcmp(&quads[i], &scan->previous, sizeof(Quad)) != 0)
			quads[kept++] = scan->previous = quads[i];
	}
	return kept;
}

int
quad_scan_fill(QuadScan *scan, Quad *quads, int room)
{
	int count = 0;

	if (unlikely(scan->merge != NULL))
		return graph_merge_fill(scan->merge, quads, room);
	while (count < room && scan->live_count > 0)
	{
		int before = count;

		if (scan->live_count == 1 && !scan->has_deletion &&
			scan->live[0]->next == scan->live[0]->end)
			count += take_alone(scan, quads + count, room - count);
		else
		{
			refill_sources(scan);
			if (scan->live_count > 0)
				count += take_least(scan, quads + count, room - count);
		}
		if (scan->table->has_rows && own_writes_exist())
			count = before + drop_repeats(scan, quads + before, count - before);
		if (unlikely(scan->table->filter != NULL))
			count = before + graph_filter_apply(scan->table->filter,
												quads + before, count - before);
	}
	return count;
}

bool
quad_scan_next(QuadScan *scan, Quad *quad)
{
	return quad_scan_fill(scan, quad, 1) == 1;
}

bool
quad_scan_has_rows(const QuadScan *scan)
{
	return scan->live_count > 0 && scan->live[0]->rows != NULL;
}

int64
quad_scan_size(QuadScan *scan)
{
	int64 count = 0;

	if (scan->table->filter != NULL || scan->has_deletion)
		return -1;
	for (int i = 0; i < scan->live_count; i++)
	{
		if (scan->live[i]->rows != NULL || scan->live[i]->pack.range != NULL)
			return -1;
	}
	for (int i = 0; i < scan->live_count; i++)
		count += run_count_remaining(scan->live[i]->pack.run);
	return count;
}

QuadScan *
quad_scan_begin_skipping(QuadTable *table, TermId predicate)
{
	int fixed_count = predicate != NO_TERM;
	QuadRange range = {ORDER_POSG,
					   {.id[QUAD_PREDICATE] = predicate},
					   fixed_count + 1,
					   fixed_count};

	range.probe.id[order_columns[ORDER_POSG][fixed_count]] =
		(TermId) PG_INT32_MIN;
	return start(take_scan(table, &range),
				 &(Quad){.id[QUAD_PREDICATE] = predicate},
				 fixed_count > 0 ? QUAD_BIT(QUAD_PREDICATE) : 0);
}

bool
quad_scan_skip(QuadScan *scan, Quad *quad)
{
	int position = order_columns[ORDER_POSG][scan->range.fixed_count];
	TermId value = quad->id[position];

	for (int steps = 0; steps < STEPS_BEFORE_SEEKING;
		 steps += scan->merge == NULL)
	{
		if (!quad_scan_next(scan, quad))
			return false;
		if (quad->id[position] != value)
			return true;
	}
	if ((int32) value == PG_INT32_MAX)
		return false;
	scan->range.probe.id[position] = value + 1;
	return quad_scan_next(seek(scan), quad);
}
