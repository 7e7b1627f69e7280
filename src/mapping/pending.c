/*
 * pending.c
 *	  Gathers what a statement's rows give, to write it in batches.
 *
 * A batch is written when it is full and when the statement ends.  Logical
 * replication fires no statement triggers, so there the commit writes it.
 *
 * Each subtransaction has its own batch: if it wrote that of its parent, its
 * rollback would lose the triples of rows that remain.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "mapping/pending.h"
#include "store/writer.h"

typedef struct Pending
{
	SubTransactionId made_in;
	QuadBatch *batch;
	struct Pending *older;
} Pending;

/* In TopTransactionContext. */
static Pending *newest = NULL;

/* The newest batch of that subtransaction or its children, or NULL. */
static QuadBatch *
take_batch(SubTransactionId subtransaction)
{
	Pending *taken = newest;
	QuadBatch *batch;

	if (taken == NULL || taken->made_in < subtransaction)
		return NULL;
	batch = taken->batch;
	newest = taken->older;
	pfree(taken);
	return batch;
}

void
pending_add(const Term *const *terms, Support difference)
{
	if (newest == NULL || newest->made_in != GetCurrentSubTransactionId())
	{
		MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
		Pending *pending = palloc(sizeof(Pending));

		*pending = (Pending){GetCurrentSubTransactionId(), quad_batch_create(),
							 newest};
		newest = pending;
		MemoryContextSwitchTo(caller);
	}
	if (quad_batch_add(newest->batch, terms, difference))
		pending_write();
}

void
pending_write(void)
{
	QuadBatch *batch;

	while ((batch = take_batch(GetCurrentSubTransactionId())) != NULL)
	{
		QuadWriter *writer = quad_writer_begin_trusted();

		quad_writer_apply(writer, batch);
		quad_writer_finish(writer);
		quad_batch_discard(batch);
	}
}

void
pending_withdraw(Oid source)
{
	QuadWriter *writer;

	pending_write();
	writer = quad_writer_begin_trusted();
	quad_writer_withdraw(writer, source);
	quad_writer_finish(writer);
}

static void
at_transaction_event(XactEvent event, void *argument)
{
	if (newest != NULL &&
		(event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE))
	{
		PushActiveSnapshot(GetTransactionSnapshot());
		pending_write();
		PopActiveSnapshot();
	}
	newest = NULL;
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId subtransaction,
						SubTransactionId parent, void *argument)
{
	QuadBatch *batch;

	if (event != SUBXACT_EVENT_ABORT_SUB)
		return;
	while ((batch = take_batch(subtransaction)) != NULL)
		quad_batch_discard(batch);
}

void
pending_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	RegisterSubXactCallback(at_subtransaction_event, NULL);
}
