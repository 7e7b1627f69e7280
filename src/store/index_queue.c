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

#include "store/index_queue.h"
#include "store/quad.h"
#include "store/record_sorter.h"

/* After the keys, a record has the place of its row. */
enum
{
	ENTRY_BLOCK = QUAD_WIDTH,
	ENTRY_OFFSET,
	ENTRY_WIDTH
};

typedef struct IndexQueue
{
	Relation table;
	Relation index;
	IndexInfo *info;
	EState *estate;
	RecordSorter *entries;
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
		queue->entries = record_sorter_begin(ENTRY_WIDTH, QUAD_WIDTH);
		info->ii_ReadyForInserts = false;
		queues = lappend(queues, queue);
	}
	return queues;
}

static void
add_entry(IndexQueue *queue, TupleTableSlot *row)
{
	ExprContext *context = GetPerTupleExprContext(queue->estate);
	int32 entry[ENTRY_WIDTH] = {
		[ENTRY_BLOCK] = (int32) ItemPointerGetBlockNumber(&row->tts_tid),
		[ENTRY_OFFSET] = ItemPointerGetOffsetNumber(&row->tts_tid)};

	context->ecxt_scantuple = row;
	if (!ExecQual(queue->info->ii_PredicateState, context))
		return;
	for (int i = 0; i < QUAD_WIDTH; i++)
		entry[i] = DatumGetInt32(
			row->tts_values[queue->info->ii_IndexAttrNumbers[i] - 1]);
	record_sorter_add(queue->entries, entry);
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
	ItemPointerData row;
	const int32 *entry;

	while ((entry = record_sorter_next(queue->entries)) != NULL)
	{
		MemoryContext caller =
			MemoryContextSwitchTo(GetPerTupleMemoryContext(queue->estate));

		for (int i = 0; i < QUAD_WIDTH; i++)
			values[i] = Int32GetDatum(entry[i]);
		ItemPointerSet(&row, entry[ENTRY_BLOCK], entry[ENTRY_OFFSET]);
		index_insert(queue->index, values, nulls, &row, queue->table, check,
					 false, queue->info);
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
		record_sorter_end(queue->entries);
		queue->info->ii_ReadyForInserts = true;
	}
	list_free_deep(queues);
}
