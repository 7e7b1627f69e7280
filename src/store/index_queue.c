/*
 * index_queue.c
 *	  Index entries that are put off, and then inserted in sorted order.
 *
 * That visits each page once, however large the index is, and appends to an
 * empty one without descending it.  Unlike building the index anew, it needs no
 * lock: other transactions cannot see the rows yet, and look for rivals in the
 * unique indexes alone.  After an abort, VACUUM removes a row whether or not it
 * has entries.
 */
#include "postgres.h"

#include "access/genam.h"
#include "executor/executor.h"
#include "utils/rel.h"

#include "store/catalog.h"
#include "store/id_sorter.h"
#include "store/index_queue.h"
#include "store/quad.h"

/* An entry is its keys, and then the place of its row. */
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
	IdSorter *entries;
} IndexQueue;

/* Indexes that a user has added are left to the executor. */
static bool
can_wait(Relation index, const IndexInfo *info)
{
	Oid relid = RelationGetRelid(index);

	return (relid == catalog_oid(STORE_QUADS_POSG) ||
			relid == catalog_oid(STORE_QUADS_OSPG) ||
			relid == catalog_oid(STORE_QUADS_GPOS)) &&
		   info->ii_ReadyForInserts;
}

List *
index_queues_open(ResultRelInfo *target, EState *estate)
{
	List *queues = NIL;

	for (int i = 0; i < target->ri_NumIndices; i++)
	{
		IndexInfo *info = target->ri_IndexRelationInfo[i];
		IndexQueue *queue;

		if (!can_wait(target->ri_IndexRelationDescs[i], info))
			continue;
		queue = palloc(sizeof(IndexQueue));
		queue->table = target->ri_RelationDesc;
		queue->index = target->ri_IndexRelationDescs[i];
		queue->info = info;
		queue->estate = estate;
		if (info->ii_PredicateState == NULL)
			info->ii_PredicateState =
				ExecPrepareQual(info->ii_Predicate, estate);
		queue->entries = id_sorter_begin(ENTRY_WIDTH);
		info->ii_ReadyForInserts = false;
		queues = lappend(queues, queue);
	}
	return queues;
}

static void
add_entry(IndexQueue *queue, TupleTableSlot *row)
{
	ExprContext *context = GetPerTupleExprContext(queue->estate);
	int32 entry[ENTRY_WIDTH];

	context->ecxt_scantuple = row;
	if (!ExecQual(queue->info->ii_PredicateState, context))
		return;
	for (int i = 0; i < QUAD_WIDTH; i++)
		entry[i] = DatumGetInt32(
			row->tts_values[queue->info->ii_IndexAttrNumbers[i] - 1]);
	entry[ENTRY_BLOCK] = (int32) ItemPointerGetBlockNumber(&row->tts_tid);
	entry[ENTRY_OFFSET] = ItemPointerGetOffsetNumber(&row->tts_tid);
	id_sorter_add(queue->entries, entry);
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
insert_entry(IndexQueue *queue, Datum *entry)
{
	MemoryContext caller =
		MemoryContextSwitchTo(GetPerTupleMemoryContext(queue->estate));
	bool nulls[QUAD_WIDTH] = {false};
	ItemPointerData place;

	ItemPointerSet(&place, DatumGetUInt32(entry[ENTRY_BLOCK]),
				   DatumGetUInt16(entry[ENTRY_OFFSET]));
	index_insert(queue->index, entry, nulls, &place, queue->table,
				 UNIQUE_CHECK_NO, false, queue->info);
	MemoryContextSwitchTo(caller);
	ResetPerTupleExprContext(queue->estate);
}

void
index_queues_close(List *queues)
{
	ListCell *cell;

	foreach (cell, queues)
	{
		IndexQueue *queue = lfirst(cell);
		Datum entry[ENTRY_WIDTH];

		while (id_sorter_next(queue->entries, entry))
			insert_entry(queue, entry);
		id_sorter_end(queue->entries);
		queue->info->ii_ReadyForInserts = true;
	}
	list_free_deep(queues);
}
