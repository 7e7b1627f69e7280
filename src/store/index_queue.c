/*
 * index_queue.c
 *	  Index entries that are put off, and then inserted in sorted order.
 *
 * That visits each page once, however large the index is, and fills an empty
 * one a page at a time.  Unlike building the index anew, it needs no lock:
 * other transactions cannot see the rows yet, and the primary key, where they
 * look for rivals, is put off only for rows that can have none.  After an
 * abort, VACUUM removes a row whether or not it has entries.
 */
#include "postgres.h"

#include "access/genam.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/rel.h"

#include "store/entry_sorter.h"
#include "store/index_queue.h"
#include "store/last_leaf.h"

/* Many pages' worth, so that few pages are filled in two steps. */
#define ENTRIES_AT_ONCE 8192

typedef struct IndexQueue
{
	Relation table;
	Relation index;
	IndexInfo *info;
	EState *estate;
	EntrySorter *entries;
	QuadEntry greatest; /* no key up to this is worth trying to append */
} IndexQueue;

List *
index_queues_open(List *queues, ResultRelInfo *target, EState *estate,
				  StoreRelation index)
{
	for (int i = 0; i < target->ri_NumIndices; i++)
	{
		IndexInfo *info = target->ri_IndexRelationInfo[i];
		IndexQueue *queue;

		if (RelationGetRelid(target->ri_IndexRelationDescs[i]) !=
				catalog_oid(index) ||
			!info->ii_ReadyForInserts)
			continue;
		queue = palloc0(sizeof(IndexQueue));
		queue->table = target->ri_RelationDesc;
		queue->index = target->ri_IndexRelationDescs[i];
		queue->info = info;
		queue->estate = estate;
		if (info->ii_PredicateState == NULL)
			info->ii_PredicateState =
				ExecPrepareQual(info->ii_Predicate, estate);
		queue->entries = entry_sorter_begin();
		queue->greatest.keys[0] = PG_INT32_MIN;
		info->ii_ReadyForInserts = false;
		queues = lappend(queues, queue);
	}
	return queues;
}

static void
add_entry(IndexQueue *queue, TupleTableSlot *row)
{
	ExprContext *context = GetPerTupleExprContext(queue->estate);
	QuadEntry entry = {{.t_tid = row->tts_tid, .t_info = sizeof(QuadEntry)}};

	context->ecxt_scantuple = row;
	if (!ExecQual(queue->info->ii_PredicateState, context))
		return;
	for (int i = 0; i < QUAD_WIDTH; i++)
		entry.keys[i] = DatumGetInt32(
			row->tts_values[queue->info->ii_IndexAttrNumbers[i] - 1]);
	entry_sorter_add(queue->entries, &entry);
}

void
index_queues_add(List *queues, TupleTableSlot *row)
{
	ListCell *cell;

	slot_getallattrs(row);
	foreach (cell, queues)
		add_entry(lfirst(cell), row);
}

static void
insert_entry(IndexQueue *queue, QuadEntry *entry)
{
	Datum values[QUAD_WIDTH];
	bool nulls[QUAD_WIDTH] = {false};

	quad_entry_values(entry, values);
	index_insert(queue->index, values, nulls, &entry->header.t_tid,
				 queue->table,
				 queue->info->ii_Unique ? UNIQUE_CHECK_YES : UNIQUE_CHECK_NO,
				 false, queue->info);
}

/* Returns how many it has inserted: at least the first. */
static int
insert_some(IndexQueue *queue, QuadEntry *entries, int count)
{
	MemoryContext caller =
		MemoryContextSwitchTo(GetPerTupleMemoryContext(queue->estate));
	int appended = 0;

	if (quad_entry_compare(entries, &queue->greatest) > 0)
		appended =
			last_leaf_append(queue->index, entries, count, &queue->greatest);
	if (appended == 0)
		insert_entry(queue, entries);
	MemoryContextSwitchTo(caller);
	ResetPerTupleExprContext(queue->estate);
	return Max(appended, 1);
}

static void
drain(IndexQueue *queue)
{
	QuadEntry *entries = palloc(ENTRIES_AT_ONCE * sizeof(QuadEntry));
	int count;

	do
	{
		count = 0;
		while (count < ENTRIES_AT_ONCE &&
			   entry_sorter_next(queue->entries, &entries[count]))
			count++;
		for (int done = 0; done < count;)
		{
			CHECK_FOR_INTERRUPTS();
			done += insert_some(queue, &entries[done], count - done);
		}
	} while (count == ENTRIES_AT_ONCE);
	pfree(entries);
}

void
index_queues_close(List *queues)
{
	ListCell *cell;

	foreach (cell, queues)
	{
		IndexQueue *queue = lfirst(cell);

		drain(queue);
		entry_sorter_end(queue->entries);
		queue->info->ii_ReadyForInserts = true;
	}
	list_free_deep(queues);
}
