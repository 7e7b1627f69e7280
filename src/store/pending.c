/*
 * pending.c
 *	  What mapped rows have given and taken back, until it must be written.
 *
 * That is at the commit, or when the transaction next uses the store.  Until
 * then it holds no lock on a term or a quad.  A batch takes its locks in an
 * order that all writers share, so commits may wait but cannot deadlock.  No
 * such order spans batches, so a write of several has the "turn" to itself.
 *
 * The entries are a log.  A rollback to a savepoint cuts off the newer ones,
 * and makes pending again those that were written since.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_class.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "store/own_writes.h"
#include "store/pending.h"
#include "store/record_log.h"
#include "store/writer.h"

/* The part of onto.mapped_quads whose lock is the turn. */
#define TURN 1

typedef struct Entry
{
	CommandId command;
	Oid source;
	int32 rows;				 /* zero for a withdrawal, which has no terms */
	int32 sizes[QUAD_WIDTH]; /* zero for the default graph */
	char terms[FLEXIBLE_ARRAY_MEMBER];
} Entry;

typedef struct Withdrawal
{
	Oid source;
	int64 offset;
} Withdrawal;

/* Entries are written by a later command than the one that made them. */
typedef struct Delay
{
	CommandId first_made;
	CommandId visible_from;
} Delay;

typedef struct Progress
{
	Oid store;		   /* onto.quads, in case the extension is dropped */
	int64 written;	   /* the offset of the first pending entry */
	int first_pending; /* among the withdrawals */
} Progress;

/* As things stood before the first change by a subtransaction. */
typedef struct Savepoint
{
	SubTransactionId subtransaction;
	Progress progress;
	int64 end;
	int withdrawal_count;
	int delay_count;
} Savepoint;

/* In TopTransactionContext.  Each list is in the order of time. */
static struct
{
	RecordLog *entries; /* NULL if there have been none */
	Progress progress;
	CommandId last_made;
	List *withdrawals;
	List *delays;
	List *savepoints;
	bool is_writing;
	bool is_ending;
} pending;

/* One write, of the entries up to "end". */
typedef struct Writing
{
	int64 end;
	List *withdrawals;
	QuadBatch *batch;
	bool wants_turn;
	LOCKMODE turn;
} Writing;

static ExecutorStart_hook_type next_executor_start = NULL;

static List *
append_copy(List *list, const void *item, Size size)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	list = lappend(list, memcpy(palloc(size), item, size));
	MemoryContextSwitchTo(caller);
	return list;
}

static bool
has_savepoint_from(SubTransactionId subtransaction)
{
	return pending.savepoints != NIL &&
		   ((Savepoint *) llast(pending.savepoints))->subtransaction >=
			   subtransaction;
}

static void
prepare_change(void)
{
	if (pending.entries == NULL)
		pending.entries = record_log_open();
	if (IsSubTransaction() && !has_savepoint_from(GetCurrentSubTransactionId()))
	{
		Savepoint savepoint = {GetCurrentSubTransactionId(), pending.progress,
							   record_log_end(pending.entries),
							   list_length(pending.withdrawals),
							   list_length(pending.delays)};

		pending.savepoints =
			append_copy(pending.savepoints, &savepoint, sizeof(savepoint));
	}
}

static void
follow_store(void)
{
	Oid store = catalog_exists() ? catalog_oid(STORE_QUADS) : InvalidOid;

	if (pending.progress.store != store)
		pending.progress = (Progress){store, record_log_end(pending.entries),
									  list_length(pending.withdrawals)};
}

static void
append_entry(Oid source, int rows, const Term *const *terms)
{
	Entry header = {GetCurrentCommandId(true), source, rows};
	Size size = offsetof(Entry, terms);
	Entry *entry;
	char *next;

	for (int i = 0; i < QUAD_WIDTH && terms[i] != NULL; i++)
		size += header.sizes[i] = term_packed_size(terms[i]);
	entry = record_log_append(pending.entries, size);
	*entry = header;
	next = entry->terms;
	for (int i = 0; i < QUAD_WIDTH && terms[i] != NULL;
		 next += header.sizes[i++])
		term_pack(terms[i], next);
	pending.last_made = header.command;
}

/* Another module's commit callback may write rows after ours has run. */
static void write_last(void);

void
pending_add(const Term *const *terms, Oid source, int rows)
{
	prepare_change();
	follow_store();
	append_entry(source, rows, terms);
	if (pending.is_ending)
		write_last();
}

/* A quad that comes and goes leaves nothing but its graph. */
void
pending_add_graph(const Term *graph)
{
	const Term *terms[QUAD_WIDTH] = {graph, graph, graph, graph};

	pending_add(terms, catalog_oid(STORE_GRAPHS), 1);
	pending_add(terms, catalog_oid(STORE_GRAPHS), -1);
}

void
pending_withdraw(Oid source)
{
	Withdrawal withdrawal = {source};

	prepare_change();
	follow_store();
	withdrawal.offset = record_log_end(pending.entries);
	append_entry(source, 0, (const Term *[QUAD_WIDTH]){NULL});
	pending.withdrawals =
		append_copy(pending.withdrawals, &withdrawal, sizeof(withdrawal));
	if (pending.is_ending)
		write_last();
}

bool
pending_exists(void)
{
	return pending.entries != NULL && !pending.is_writing &&
		   pending.progress.written < record_log_end(pending.entries);
}

static void
write_batch(Writing *writing, bool is_last)
{
	QuadWriter *writer;

	if (writing->wants_turn && writing->turn == NoLock)
	{
		writing->turn = is_last ? ShareLock : ExclusiveLock;
		LockDatabaseObject(RelationRelationId, catalog_oid(STORE_SUPPORTS),
						   TURN, writing->turn);
	}
	PushActiveSnapshot(writes_heed_snapshot() ? GetTransactionSnapshot()
											  : GetLatestSnapshot());
	writer = quad_writer_begin_trusted();
	quad_writer_apply(writer, writing->batch);
	quad_writer_finish(writer);
	PopActiveSnapshot();
	quad_batch_discard(writing->batch);
}

static void
start_next_batch(Writing *writing)
{
	write_batch(writing, false);
	writing->batch = quad_batch_create();
}

static void
batch_loss(const QuadCount *count, void *argument)
{
	Writing *writing = argument;

	if (quad_batch_take_back(writing->batch, count))
		start_next_batch(writing);
}

/* Where the table's last withdrawal is, which voids its earlier entries. */
static int64
withdrawn_at(const Writing *writing, Oid source)
{
	for (int i = list_length(writing->withdrawals) - 1; i >= 0; i--)
	{
		const Withdrawal *withdrawal = list_nth(writing->withdrawals, i);

		if (withdrawal->source == source)
			return withdrawal->offset;
	}
	return -1;
}

static void
batch_withdrawals(Writing *writing)
{
	ListCell *cell;

	foreach (cell, writing->withdrawals)
	{
		const Withdrawal *withdrawal = lfirst(cell);

		if (withdrawal->offset != withdrawn_at(writing, withdrawal->source))
			continue;
		PushActiveSnapshot(GetLatestSnapshot());
		supports_walk(withdrawal->source, GetActiveSnapshot(), batch_loss,
					  writing);
		PopActiveSnapshot();
	}
}

static bool
batch_entry(QuadBatch *batch, const Entry *entry)
{
	const Term *terms[QUAD_WIDTH] = {NULL};
	Term unpacked[QUAD_WIDTH];
	const char *next = entry->terms;

	for (int i = 0; i < QUAD_WIDTH && entry->sizes[i] > 0; i++)
	{
		unpacked[i] = term_unpack(slice_make(next, entry->sizes[i]));
		terms[i] = &unpacked[i];
		next += entry->sizes[i];
	}
	return quad_batch_add(batch, terms, (Support){entry->source, entry->rows});
}

static void
batch_entries(Writing *writing)
{
	int64 offset = pending.progress.written;
	Withdrawal last = {InvalidOid};

	while (offset < writing->end)
	{
		int64 start = offset;
		const Entry *entry = record_log_read(pending.entries, &offset);

		CHECK_FOR_INTERRUPTS();
		if (entry->source != last.source)
			last = (Withdrawal){entry->source,
								withdrawn_at(writing, entry->source)};
		if (start > last.offset && batch_entry(writing->batch, entry) &&
			offset < writing->end)
			start_next_batch(writing);
	}
}

/* One who has locks in the store must not queue behind one who awaits them. */
static void
write_up_to(int64 end)
{
	Writing writing = {end, NIL, quad_batch_create(),
					   pending.delays == NIL && !own_writes_exist(), NoLock};
	ListCell *cell;

	for_each_from (cell, pending.withdrawals, pending.progress.first_pending)
	{
		if (((Withdrawal *) lfirst(cell))->offset < end)
			writing.withdrawals = lappend(writing.withdrawals, lfirst(cell));
	}
	batch_withdrawals(&writing);
	batch_entries(&writing);
	write_batch(&writing, true);
	if (writing.turn != NoLock)
		UnlockDatabaseObject(RelationRelationId, catalog_oid(STORE_SUPPORTS),
							 TURN, writing.turn);
	pending.progress.written = end;
	pending.progress.first_pending += list_length(writing.withdrawals);
	list_free(writing.withdrawals);
}

/* The rows may have been written before SET TRANSACTION READ ONLY. */
static void
write_guarded(int64 end)
{
	bool was_read_only = XactReadOnly;

	pending.is_writing = true;
	XactReadOnly = false;
	writes_ignore_snapshot(pending.is_ending);
	PG_TRY();
	{
		write_up_to(end);
	}
	PG_FINALLY();
	{
		writes_ignore_snapshot(false);
		XactReadOnly = was_read_only;
		pending.is_writing = false;
	}
	PG_END_TRY();
}

static CommandId
command_at(int64 *offset)
{
	return ((const Entry *) record_log_read(pending.entries, offset))->command;
}

/* Where the pending entries of earlier commands end. */
static int64
end_before(CommandId command)
{
	int64 end = pending.progress.written;
	int64 next = end;

	if (pending.last_made < command)
		return record_log_end(pending.entries);
	while (end < record_log_end(pending.entries) && command_at(&next) < command)
		end = next;
	return end;
}

static void
write_before(CommandId command)
{
	Delay delay;
	int64 first;
	int64 end;

	if (!pending_exists())
		return;
	prepare_change();
	follow_store();
	first = pending.progress.written;
	if ((end = end_before(command)) == first)
		return;
	delay.first_made = command_at(&first);
	write_guarded(end);
	delay.visible_from = GetCurrentCommandId(false);
	pending.delays = append_copy(pending.delays, &delay, sizeof(delay));
}

void
pending_write(void)
{
	write_before(InvalidCommandId);
}

/*
 * Nothing else can have been written to the store during a delay, so a snapshot
 * may skip it.  The statement's own must not: it would see the rows that the
 * statement itself has written to other tables.
 */
Snapshot
pending_meet(Snapshot snapshot)
{
	const Delay *delay = NULL;
	Snapshot later;

	write_before(snapshot->curcid);
	for (int i = list_length(pending.delays) - 1; i >= 0 && delay == NULL; i--)
	{
		if (((Delay *) list_nth(pending.delays, i))->first_made <
			snapshot->curcid)
			delay = list_nth(pending.delays, i);
	}
	if (delay == NULL || delay->visible_from <= snapshot->curcid)
		return snapshot;
	later = palloc(sizeof(SnapshotData));
	*later = *snapshot;
	later->copied = false; /* so whoever keeps it makes a copy */
	later->curcid = delay->visible_from;
	return later;
}

static bool
names_store_table(const PlannedStmt *statement)
{
	ListCell *cell;

	foreach (cell, statement->relationOids)
	{
		Oid table = lfirst_oid(cell);

		if (catalog_has(table) && !catalog_is(table, STORE_PREFIXES) &&
			!catalog_is(table, STORE_TRIPLES) &&
			!catalog_is(table, STORE_TEXT_WORDS) &&
			!catalog_is(table, STORE_TRIPLE_SCAN))
			return true;
	}
	return false;
}

/* Only a function that is not built in is among the plan's "invalItems". */
static bool
may_read_store(const PlannedStmt *statement)
{
	bool found = statement->invalItems != NIL;
	ListCell *cell;

	foreach (cell, statement->rtable)
	{
		const RangeTblEntry *source = lfirst(cell);

		found |=
			source->rtekind == RTE_FUNCTION ||
			(source->rtekind == RTE_RELATION && catalog_has(source->relid));
	}
	return found;
}

/* For SQL on the store's tables, such as onto.triples in version 0.1.0. */
static void
meet_query(QueryDesc *query)
{
	Snapshot given = query->snapshot;

	query->snapshot = RegisterSnapshot(pending_meet(given));
	UnregisterSnapshot(given);
}

/* Nothing can be written during a parallel query, so it gets no workers. */
static void
at_executor_start(QueryDesc *query, int flags)
{
	if (pending.entries != NULL && !(flags & EXEC_FLAG_EXPLAIN_ONLY) &&
		names_store_table(query->plannedstmt))
		meet_query(query);
	if (query->plannedstmt->parallelModeNeeded && pending_exists() &&
		may_read_store(query->plannedstmt))
	{
		PlannedStmt *serial = MemoryContextAlloc(GetMemoryChunkContext(query),
												 sizeof(PlannedStmt));

		*serial = *query->plannedstmt;
		serial->parallelModeNeeded = false;
		query->plannedstmt = serial;
	}
	if (next_executor_start != NULL)
		next_executor_start(query, flags);
	else
		standard_ExecutorStart(query, flags);
}

static void
write_last(void)
{
	pending.is_ending = true;
	if (pending.entries == NULL || pending.is_writing)
		return;
	while (pending_exists())
		pending_write();
	record_log_close(pending.entries);
	memset(&pending, 0, sizeof(pending));
	pending.is_ending = true;
}

static void
at_transaction_event(XactEvent event, void *argument)
{
	if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE)
		write_last();
	else
		memset(&pending, 0, sizeof(pending));
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId subtransaction,
						SubTransactionId parent, void *argument)
{
	while (event == SUBXACT_EVENT_ABORT_SUB &&
		   has_savepoint_from(subtransaction))
	{
		Savepoint *savepoint = llast(pending.savepoints);

		pending.progress = savepoint->progress;
		record_log_cut(pending.entries, savepoint->end);
		pending.withdrawals =
			list_truncate(pending.withdrawals, savepoint->withdrawal_count);
		pending.delays = list_truncate(pending.delays, savepoint->delay_count);
		pending.savepoints = list_delete_last(pending.savepoints);
		pfree(savepoint);
	}
}

void
pending_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	RegisterSubXactCallback(at_subtransaction_event, NULL);
	next_executor_start = ExecutorStart_hook;
	ExecutorStart_hook = at_executor_start;
}
