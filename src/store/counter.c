/*
 * counter.c
 *	  Takes numbers from the store's sequences, unseen by the application.
 *
 * nextval() would become the session's lastval(), and the writer runs inside
 * the application's own INSERT on a mapped table.  setval() leaves lastval()
 * alone, and takes a batch of numbers at once.  Those who call it take turns
 * by a lock on the sequence's only row, which they hold for no longer.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_authid.h"
#include "commands/sequence.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/fmgrprotos.h"
#include "utils/snapmgr.h"

#include "store/counter.h"

typedef struct Counter
{
	Relation sequence;
	ItemPointerData place;
	int64 last_value;
	bool is_called; /* else the last value is yet to be taken */
} Counter;

static void
lock_counter(Counter *counter, StoreRelation sequence)
{
	TupleTableSlot *row;

	counter->sequence = relation_open(catalog_oid(sequence), RowExclusiveLock);
	ItemPointerSet(&counter->place, 0, FirstOffsetNumber);
	row = table_slot_create(counter->sequence, NULL);
	LockTuple(counter->sequence, &counter->place, ExclusiveLock);
	if (!table_tuple_fetch_row_version(counter->sequence, &counter->place,
									   SnapshotAny, row))
		elog(ERROR, "could not read sequence \"%s\"",
			 RelationGetRelationName(counter->sequence));
	slot_getallattrs(row);
	counter->last_value = DatumGetInt64(row->tts_values[SEQ_COL_LASTVAL - 1]);
	counter->is_called = DatumGetBool(row->tts_values[SEQ_COL_CALLED - 1]);
	ExecDropSingleTupleTableSlot(row);
}

static void
unlock_counter(Counter *counter)
{
	UnlockTuple(counter->sequence, &counter->place, ExclusiveLock);
	relation_close(counter->sequence, NoLock);
}

/*
 * The caller was allowed its write, and this is part of it, even if it comes
 * at commit and the transaction has turned read-only since.  An abort restores
 * the user, but not that setting.
 */
static void
set_counter(Counter *counter, int64 last_value)
{
	bool was_read_only = XactReadOnly;
	Oid user;
	int security;

	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID,
						   security | SECURITY_LOCAL_USERID_CHANGE);
	XactReadOnly = false;
	PG_TRY();
	{
		DirectFunctionCall2(
			setval_oid, ObjectIdGetDatum(RelationGetRelid(counter->sequence)),
			Int64GetDatum(last_value));
	}
	PG_FINALLY();
	{
		XactReadOnly = was_read_only;
	}
	PG_END_TRY();
	SetUserIdAndSecContext(user, security);
}

int64
counter_take(StoreRelation sequence, int count, int64 min, int64 max)
{
	Counter counter;
	int64 taken;

	lock_counter(&counter, sequence);
	taken = counter.last_value < min ? min - 1
									 : counter.last_value - !counter.is_called;
	if (taken > max - count)
		ereport(ERROR,
				(errcode(ERRCODE_SEQUENCE_GENERATOR_LIMIT_EXCEEDED),
				 errmsg("sequence \"onto.%s\" has reached its maximum value "
						"(" INT64_FORMAT ")",
						RelationGetRelationName(counter.sequence), max)));
	set_counter(&counter, taken + count);
	unlock_counter(&counter);
	return taken + 1;
}

void
counter_pass(StoreRelation sequence, int64 number)
{
	Counter counter;

	lock_counter(&counter, sequence);
	if (counter.last_value <= number)
		set_counter(&counter, number);
	unlock_counter(&counter);
}
