/*
 * index_queue.c
 *	  Index entries that are put off, and then inserted in sorted order.
 *
 * That visits each page once, however large the index is.  Unlike building the
 * index anew, it needs no lock: other transactions cannot see the rows yet, and
 * the primary key, where they look for rivals, is put off only for rows that
 * can have none.  After an abort, VACUUM removes a row whether or not it has
 * entries.
 */
#include "postgres.h"

#include "access/genam.h"
#include "executor/executor.h"
#include "utils/rel.h"

#include "store/entry_sorter.h"
#include "store/index_queue.h"

typedef struct IndexQueue
{
	Relation table;
	Relation index;
	IndexInfo *info;
	EState *estate;
	EntrySorter *entries;
} IndexQueue;

List *
index_queues_open(List *queues, ResultRelInfo *target, EState *estate,
				  StoreIndex index)
{
	for (int i = 0; i < target->ri_NumIndices; i++)
	{
		IndexInfo *info = target->ri_IndexRelationInfo[i];
		IndexQueue *queue;

		if (!info->ii_ReadyForInserts ||
			!index_serves_as(target->ri_IndexRelationDescs[i], index))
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
		info->ii_ReadyForInserts = false;
		queues = lappend(queues, queue);
	}
	return queues;
}

static void
add_entry(IndexQueue *queue, TupleTableSlot *row)
{
	ExprContext *context = GetPerTupleExprContext(queue->estate);
	QuadEntry entry = {{.t_tid = row->tts_tid}};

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
drain(IndexQueue *queue)
{
	IndexUniqueCheck check =
		queue->info->ii_Unique ? UNIQUE_CHECK_YES : UNIQUE_CHECK_NO;
	Datum values[QUAD_WIDTH];
	bool nulls[QUAD_WIDTH] = {false};
	QuadEntry entry;

	while (entry_sorter_next(queue->entries, &entry))
	{
		MemoryContext caller =
			MemoryContextSwitchTo(GetPerTupleMemoryContext(queue->estate));

		quad_entry_values(&entry, values);
		index_insert(queue->index, values, nulls, &entry.header.t_tid,
					 queue->table, check, false, queue->info);
		MemoryContextSwitchTo(caller);
		ResetPerTupleExprContext(queue->estate);
	}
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
