/*
 * writer.c
 *	  Changes to the store, in the caller's transaction.
 */
#include "postgres.h"

#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/access.h"
#include "store/analyze.h"
#include "store/named_graphs.h"
#include "store/own_writes.h"
#include "store/quad_table.h"
#include "store/writer.h"

struct QuadWriter
{
	MemoryContext context;
	AclMode checked; /* the privileges that need no further check */
	Dictionary *dictionary;
	TableWriter *quads;
	Supports *supports;
	QuadBatch *batch;	/* NULL when no quad is waiting */
	Backlog *backlog;	/* NULL unless a large write is under way */
	QuadTable *visible; /* under the active snapshot; opened to remove */
	Snapshot snapshot;
	int64 added;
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
	writer->context = context;
	writer->checked = checked;
	writer->quads = table_writer_open(STORE_QUADS);

	/* To ask for this after reading an index would deadlock with REINDEX. */
	LockRelationOid(catalog_oid(STORE_TERMS), RowExclusiveLock);
	writer->dictionary = dictionary_open();
	writer->supports = supports_open(writer->quads);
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
require(QuadWriter *writer, AclMode mode)
{
	if (!(writer->checked & mode))
		access_require(mode);
	writer->checked |= mode;
}

static void
write_batch(QuadWriter *writer)
{
	if (writer->backlog == NULL && quad_batch_is_large(writer->batch))
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		writer->backlog = backlog_begin(writer->quads);
		MemoryContextSwitchTo(caller);
	}
	writer->added += quad_batch_write(writer->batch, writer->dictionary,
									  writer->supports, writer->backlog);
	writer->batch = NULL;
}

/* Leaves all that has been added in the table and its indexes. */
static void
flush(QuadWriter *writer)
{
	if (writer->batch != NULL)
		write_batch(writer);
	if (writer->backlog != NULL)
		writer->added += backlog_finish(writer->backlog);
	writer->backlog = NULL;
}

static void
check_resource(const Term *term, const char *position)
{
	if (term != NULL && term->kind == TERM_LITERAL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be an IRI or a blank node, not %s",
							   position, term_describe(term))));
}

void
quad_writer_add(QuadWriter *writer, const Term *subject, const Term *predicate,
				const Term *object, const Term *graph)
{
	const Term *terms[QUAD_WIDTH] = {subject, predicate, object, graph};

	require(writer, ACL_INSERT);
	check_resource(subject, "subject");
	check_resource(graph, "graph");
	if (predicate->kind != TERM_IRI)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("predicate must be an IRI, not %s",
							   term_describe(predicate))));

	if (writer->batch == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		writer->batch = quad_batch_create();
		MemoryContextSwitchTo(caller);
	}
	if (quad_batch_add(writer->batch, terms, (Support){BY_HAND, 1}))
	{
		dictionary_keep_order(writer->dictionary);
		write_batch(writer);
	}
}

void
quad_writer_apply(QuadWriter *writer, QuadBatch *batch)
{
	flush(writer);
	CommandCounterIncrement();
	writer->added +=
		quad_batch_write(batch, writer->dictionary, writer->supports, NULL);
}

void
quad_writer_withdraw(QuadWriter *writer, Oid source)
{
	flush(writer);
	CommandCounterIncrement();
	supports_withdraw(writer->supports, source);
}

void
quad_writer_add_term(QuadWriter *writer, const Term *term)
{
	WantedTerm wanted = {.term = *term, .digest = term_digest(term)};

	require(writer, ACL_INSERT);
	dictionary_add(writer->dictionary, &wanted, 1);
}

/* False if the term is not stored.  NULL is the default graph. */
static bool
find_id(QuadWriter *writer, const Term *term, TermId *id)
{
	bool own;

	*id = DEFAULT_GRAPH;
	if (term != NULL)
		*id =
			dictionary_find(writer->dictionary, term, term_digest(term), &own);
	return term == NULL || *id != NO_TERM;
}

static void
close_visible(QuadWriter *writer)
{
	if (writer->visible == NULL)
		return;
	quad_table_close(writer->visible);
	UnregisterSnapshot(writer->snapshot);
	writer->visible = NULL;
}

/* Returns whether any match is gone by this transaction's doing. */
static bool
remove_matches(QuadWriter *writer, const Quad *probe, QuadMask bound)
{
	Change change = {.topic = TOPIC_QUAD, .known = QUAD_ALL};
	bool gone = false;
	QuadScan *scan;
	Quad quad;
	ItemPointerData row;

	if (writer->visible == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(writer->context);

		writer->snapshot = RegisterSnapshot(GetActiveSnapshot());
		writer->visible = quad_table_open(writer->snapshot);
		MemoryContextSwitchTo(caller);
	}
	scan = quad_scan_begin(writer->visible, probe, bound);
	while (quad_scan_next_row(scan, &quad, &row))
	{
		TM_Result result =
			table_writer_delete(writer->quads, &row, writer->snapshot);

		gone |= result != TM_Deleted;
		if (result != TM_Ok)
			continue;
		memcpy(change.id, quad.id, sizeof(change.id));
		own_writes_add(&change);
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

	require(writer, ACL_DELETE);
	flush(writer);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (!find_id(writer, terms[i], &quad.id[i]))
			return false;
	}
	return remove_matches(writer, &quad, QUAD_ALL);
}

bool
quad_writer_create_graph(QuadWriter *writer, const Term *graph)
{
	WantedTerm name = {.term = *graph, .digest = term_digest(graph)};

	require(writer, ACL_INSERT);
	check_resource(graph, "graph");
	dictionary_add(writer->dictionary, &name, 1);
	return named_graphs_add(name.id, term_hash_of(name.digest));
}

void
quad_writer_clear_graph(QuadWriter *writer, const Term *graph)
{
	Quad probe = {0};

	require(writer, ACL_DELETE);
	flush(writer);
	if (find_id(writer, graph, &probe.id[QUAD_GRAPH]))
		remove_matches(writer, &probe, QUAD_BIT(QUAD_GRAPH));
}

/* Removes what others added to a graph while we waited to drop it. */
static void
clear_latecomers(QuadWriter *writer, const Term *graph)
{
	int64 removed_before = writer->removed;

	close_visible(writer);
	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
	quad_writer_clear_graph(writer, graph);
	close_visible(writer);
	PopActiveSnapshot();
	if (writer->removed > removed_before && IsolationUsesXactSnapshot())
		report_write_conflict();
}

void
quad_writer_drop_graph(QuadWriter *writer, const Term *graph)
{
	TermId id;

	require(writer, ACL_DELETE);
	flush(writer);
	if (graph == NULL)
		quad_writer_clear_graph(writer, NULL);
	else if (find_id(writer, graph, &id) &&
			 named_graphs_contain(GetActiveSnapshot(), id))
	{
		named_graphs_remove(GetActiveSnapshot(), id);
		quad_writer_clear_graph(writer, graph);
		clear_latecomers(writer, graph);
	}
}

int64
quad_writer_finish(QuadWriter *writer)
{
	int64 added;
	int64 changed;

	flush(writer);
	added = writer->added;
	changed = added + writer->removed;
	close_visible(writer);
	supports_close(writer->supports);
	table_writer_close(writer->quads);
	dictionary_close(writer->dictionary);
	MemoryContextDelete(writer->context);
	CommandCounterIncrement();
	analyze_after_adding(added);
	return changed;
}
