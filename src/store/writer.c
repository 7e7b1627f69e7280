/*
 * writer.c
 *	  Changes to the store, in the caller's transaction.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/access.h"
#include "store/analyze.h"
#include "store/batch_write.h"
#include "store/bulk_clear.h"
#include "store/deferred_quads.h"
#include "store/markers.h"
#include "store/named_graphs.h"
#include "store/own_writes.h"
#include "store/pack_locks.h"
#include "store/packing.h"
#include "store/quad_changes.h"
#include "store/writer.h"
#include "store/pending.h"

/* From this size on, a backlog pays. */
#define MANY_QUADS 1024

struct QuadWriter
{
	MemoryContext context;
	AclMode checked;			 /* the privileges that need no further check */
	const GraphSet *writable[2]; /* then the graphs, to delete and to insert */
	Destination to;
	QuadBatch *batch;	/* NULL when no quad is waiting */
	int64 given;		/* quads in all batches so far */
	QuadTable *visible; /* under the active snapshot; opened to remove */
	Snapshot snapshot;
	PackList *packs; /* those of that snapshot, as clearing has left them */
	int64 added;	 /* as rows */
	int64 packed;
	int64 removed;
};

static QuadWriter *
create_writer(AclMode checked)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache writer", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	QuadWriter *writer = palloc0(sizeof(QuadWriter));

	access_require_writable();
	deferred_quads_meet(GetActiveSnapshot(), true);
	pending_write();
	writer->context = context;
	writer->checked = checked;
	writer->to.quads = stored_quads_open();

	/* To ask for this after reading an index would deadlock with REINDEX. */
	LockRelationOid(catalog_oid(STORE_TERMS), RowExclusiveLock);
	gate_enter();
	markers_note_write();
	writer->to.dictionary = dictionary_open();
	writer->to.supports = supports_open(writer->to.quads);
	MemoryContextSwitchTo(caller);
	return writer;
}

QuadWriter *
quad_writer_begin(void)
{
	return create_writer(ACL_NO_RIGHTS);
}

QuadWriter *
quad_writer_begin_trusted(void)
{
	return create_writer(ACL_INSERT | ACL_DELETE);
}

static void
require(QuadWriter *writer, AclMode mode, const Term *graph)
{
	const GraphSet **writable = &writer->writable[mode == ACL_INSERT];

	if (!(writer->checked & mode))
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		*writable = access_graphs(GetUserId(), mode);
		writer->checked |= mode;
		MemoryContextSwitchTo(caller);
	}
	if (*writable != NULL)
		access_require_among(*writable, graph);
}

static void
finish_backlog(QuadWriter *writer)
{
	if (writer->to.backlog != NULL)
		writer->added += backlog_finish(writer->to.backlog);
	writer->to.backlog = NULL;
}

static void
choose_destination(QuadWriter *writer, const QuadBatch *batch)
{
	MemoryContext caller = MemoryContextSwitchTo(writer->context);
	bool by_hand = quad_batch_is_by_hand(batch);

	writer->given += batch->quad_count;
	if (writer->to.bulk == NULL && packing_suits(writer->given))
	{
		finish_backlog(writer);
		writer->to.bulk = bulk_load_begin(by_hand);
	}
	if (writer->to.bulk == NULL && writer->to.backlog == NULL &&
		batch->quad_count >= MANY_QUADS)
		writer->to.backlog = backlog_begin(stored_quads_rows(writer->to.quads));
	MemoryContextSwitchTo(caller);
}

static void
write_batch(QuadWriter *writer, QuadBatch *batch)
{
	if (!quad_batch_is_by_hand(batch))
		dictionary_allow_borrowing(writer->to.dictionary);
	else if (batch->is_for_packing)
		dictionary_keep_order(writer->to.dictionary);
	choose_destination(writer, batch);
	writer->added += batch_write(batch, &writer->to);
}

static void
write_own_batch(QuadWriter *writer)
{
	write_batch(writer, writer->batch);
	quad_batch_discard(writer->batch);
	writer->batch = NULL;
}

/* Leaves all that has been added in the tables and their indexes. */
static void
flush(QuadWriter *writer)
{
	Destination *to = &writer->to;

	if (writer->batch != NULL)
		write_own_batch(writer);
	finish_backlog(writer);
	if (to->bulk != NULL)
		writer->packed +=
			bulk_load_finish(to->bulk, to->dictionary, to->supports);
	to->bulk = NULL;
	writer->given = 0;
}

void
quad_writer_add(QuadWriter *writer, const Term *subject, const Term *predicate,
				const Term *object, const Term *graph)
{
	const Term *terms[QUAD_WIDTH] = {subject, predicate, object, graph};

	require(writer, ACL_INSERT, graph);
	if (writer->batch == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		writer->batch = quad_batch_create();
		MemoryContextSwitchTo(caller);
	}
	if (quad_batch_add(writer->batch, terms, (Support){BY_HAND, 1}))
	{
		dictionary_keep_order(writer->to.dictionary);
		write_own_batch(writer);
	}
}

void
quad_writer_apply(QuadWriter *writer, QuadBatch *batch)
{
	flush(writer);
	CommandCounterIncrement();
	write_batch(writer, batch);
	flush(writer);
}

static Snapshot
own_snapshot(void)
{
	return pending_meet(GetActiveSnapshot());
}

/* False if the term is not stored.  NULL is the default graph. */
static bool
find_id(QuadWriter *writer, const Term *term, TermId *id)
{
	bool own;

	*id = DEFAULT_GRAPH;
	if (term != NULL)
		*id = dictionary_find(writer->to.dictionary, term, term_digest(term),
							  &own);
	return term == NULL || *id != NO_TERM;
}

/* Returns whether any match is gone by this transaction's doing. */
static bool
remove_matches(QuadWriter *writer, QuadTable *table, Snapshot snapshot,
			   const Quad *probe, QuadMask bound)
{
	QuadScan *scan = quad_scan_begin(table, probe, bound);
	bool gone = false;
	Quad quad;
	QuadPlace place;

	while (quad_scan_next_place(scan, &quad, &place))
	{
		TM_Result result =
			stored_quad_remove(writer->to.quads, &quad, &place, snapshot);

		gone |= result != TM_Deleted;
		if (result != TM_Ok)
			continue;
		own_writes_add_quad(quad_change(&quad, QUAD_ALL, NULL), EFFECT_REMOVED);
		writer->removed++;
	}
	quad_scan_end(scan);
	return gone;
}

bool
quad_writer_remove(QuadWriter *writer, const Term *subject,
				   const Term *predicate, const Term *object, const Term *graph)
{
	const Term *terms[QUAD_WIDTH] = {subject, predicate, object, graph};
	Quad quad;

	require(writer, ACL_DELETE, graph);
	flush(writer);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (!find_id(writer, terms[i], &quad.id[i]))
			return false;
	}
	if (writer->visible == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		writer->snapshot = RegisterSnapshot(own_snapshot());
		writer->visible = quad_table_open(writer->snapshot);
		MemoryContextSwitchTo(caller);
	}
	return remove_matches(writer, writer->visible, writer->snapshot, &quad,
						  QUAD_ALL);
}

bool
quad_writer_create_graph(QuadWriter *writer, const Term *graph)
{
	WantedTerm name = {.term = *graph, .digest = term_digest(graph)};

	require(writer, ACL_INSERT, graph);
	require_resource(graph, "graph");
	dictionary_add(writer->to.dictionary, &name, 1);
	return named_graphs_add(name.id, term_hash_of(name.digest));
}

/* Of the rows and those packs, one quad at a time. */
static void
remove_graph(QuadWriter *writer, TermId graph, const PackList *packs)
{
	Snapshot snapshot = own_snapshot();
	QuadTable *table =
		quad_table_open_part(snapshot, packs, WITH_ROWS | WITH_DELETIONS);

	remove_matches(writer, table, snapshot, &(Quad){.id[QUAD_GRAPH] = graph},
				   QUAD_BIT(QUAD_GRAPH));
	quad_table_close(table);
}

static void
clear_graph(QuadWriter *writer, TermId graph)
{
	PackList *others;

	if (writer->packs == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		writer->packs = packs_visible(STORE_QUAD_BLOCKS, own_snapshot());
		MemoryContextSwitchTo(caller);
	}
	writer->removed +=
		bulk_clear(graph, own_snapshot(), writer->packs, &others);
	remove_graph(writer, graph, others);
}

void
quad_writer_clear_graph(QuadWriter *writer, const Term *graph)
{
	TermId id;

	require(writer, ACL_DELETE, graph);
	flush(writer);
	if (find_id(writer, graph, &id))
		clear_graph(writer, id);
}

/* Removes what others added to a graph while we waited to drop it. */
static void
clear_latecomers(QuadWriter *writer, TermId graph)
{
	int64 removed_before = writer->removed;
	PackList *packs;

	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
	packs = packs_visible(STORE_QUAD_BLOCKS, GetActiveSnapshot());

	/* Our own copy of a newer pack would show in a snapshot that lasts. */
	if (!IsolationUsesXactSnapshot())
		writer->removed +=
			bulk_clear(graph, GetActiveSnapshot(), packs, &packs);
	remove_graph(writer, graph, packs);
	PopActiveSnapshot();
	if (writer->removed > removed_before)
		require_read_committed();
}

void
quad_writer_drop_graph(QuadWriter *writer, const Term *graph)
{
	TermId id;

	require(writer, ACL_DELETE, graph);
	flush(writer);
	if (graph == NULL)
		clear_graph(writer, DEFAULT_GRAPH);
	else if (find_id(writer, graph, &id) &&
			 named_graphs_contain(own_snapshot(), id))
	{
		named_graphs_remove(own_snapshot(), id);
		clear_graph(writer, id);
		clear_latecomers(writer, id);
	}
}

int64
quad_writer_finish(QuadWriter *writer)
{
	int64 added;
	int64 changed;

	flush(writer);
	added = writer->added;
	changed = added + writer->packed + writer->removed;
	if (writer->visible != NULL)
	{
		quad_table_close(writer->visible);
		UnregisterSnapshot(writer->snapshot);
	}
	supports_close(writer->to.supports);
	stored_quads_close(writer->to.quads);
	dictionary_close(writer->to.dictionary);
	MemoryContextDelete(writer->context);
	CommandCounterIncrement();
	gate_leave();
	analyze_after_adding(added);
	return changed;
}
