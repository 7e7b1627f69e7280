/*
 * frontier.c
 *	  A set of finished transactions, in the shape of a snapshot.
 */
#include "postgres.h"

#include "access/transam.h"
#include "access/xact.h"
#include "lib/qunique.h"

#include "cache/frontier.h"

static int
compare_xids(const void *left, const void *right)
{
	uint64 a = *(const uint64 *) left;
	uint64 b = *(const uint64 *) right;

	return (a > b) - (a < b);
}

static void
sort_running(Frontier *frontier)
{
	qsort(frontier->running, frontier->running_count, sizeof(uint64),
		  compare_xids);
	frontier->running_count =
		(int64) qunique(frontier->running, frontier->running_count,
						sizeof(uint64), compare_xids);
}

/* An xid in a live snapshot is less than half an epoch from the next one. */
static uint64
widen(TransactionId xid, FullTransactionId next)
{
	return U64FromFullTransactionId(next) +
		   (int32) (xid - XidFromFullTransactionId(next));
}

static void
add_running(Frontier *frontier, uint64 xid)
{
	if (xid < frontier->end)
		frontier->running[frontier->running_count++] = xid;
}

Frontier *
frontier_of_snapshot(Snapshot snapshot)
{
	FullTransactionId next = ReadNextFullTransactionId();
	FullTransactionId own = GetTopFullTransactionIdIfAny();

	/* A standby cannot tell subtransactions apart, and lists all as such. */
	bool standby = snapshot->takenDuringRecovery;
	const TransactionId *xids = standby ? snapshot->subxip : snapshot->xip;
	int count = standby ? snapshot->subxcnt : (int) snapshot->xcnt;
	Frontier *frontier = palloc(frontier_size(count + 1));

	frontier->end = widen(snapshot->xmax, next);
	frontier->running_count = 0;
	for (int i = 0; i < count; i++)
		add_running(frontier, widen(xids[i], next));

	/* A snapshot leaves out its own transaction, which has yet to commit. */
	if (FullTransactionIdIsValid(own))
		add_running(frontier, U64FromFullTransactionId(own));
	sort_running(frontier);
	return frontier;
}

bool
frontier_contains(const Frontier *frontier, uint64 xid)
{
	return xid < frontier->end &&
		   bsearch(&xid, frontier->running, frontier->running_count,
				   sizeof(uint64), compare_xids) == NULL;
}

static void
add_running_in_both(Frontier *result, const Frontier *one,
					const Frontier *other)
{
	for (int i = 0; i < one->running_count; i++)
	{
		if (!frontier_contains(other, one->running[i]))
			add_running(result, one->running[i]);
	}
}

Frontier *
frontier_union(const Frontier *a, const Frontier *b)
{
	Frontier *result =
		palloc(frontier_size(a->running_count + b->running_count));

	result->end = Max(a->end, b->end);
	result->running_count = 0;
	add_running_in_both(result, a, b);
	add_running_in_both(result, b, a);
	sort_running(result);
	return result;
}

/* The transaction just before a snapshot's end has always finished. */
bool
frontier_covers(const Frontier *outer, const Frontier *inner)
{
	if (outer->end < inner->end)
		return false;
	for (int i = 0; i < outer->running_count; i++)
	{
		if (frontier_contains(inner, outer->running[i]))
			return false;
	}
	return true;
}
