/*
 * text_index.c
 *	  Which predicates have a text index: the table onto.text_definitions.
 */
#include "postgres.h"

#include "access/table.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/snapmgr.h"

#include "store/obstacles.h"
#include "store/own_writes.h"
#include "store/table_writer.h"
#include "store/text/text_index.h"

/* The generation of the catalog in which there was found to be no index. */
static uint64 none_in_generation = 0;

static TextIndex *
index_of_row(TupleTableSlot *row)
{
	TextIndex *index = palloc(sizeof(TextIndex));
	const Datum *values = row->tts_values;

	slot_getallattrs(row);
	index->id = DatumGetInt32(values[DEFINITION_ID]);
	index->predicate = term_iri(
		slice_from_cstring(TextDatumGetCString(values[DEFINITION_PREDICATE])));
	index->config = TextDatumGetCString(values[DEFINITION_CONFIG]);
	index->is_copied = DatumGetBool(values[DEFINITION_IS_COPIED]);
	index->row = row->tts_tid;
	return index;
}

List *
text_indexes_visible(Snapshot snapshot)
{
	List *indexes = NIL;
	Relation table;
	TupleTableSlot *row;
	TableScanDesc scan;

	if (!OidIsValid(catalog_oid(STORE_TEXT_DEFINITIONS)))
		return NIL;
	table = store_table_open(STORE_TEXT_DEFINITIONS, AccessShareLock);
	row = table_slot_create(table, NULL);
	scan = table_beginscan(table, snapshot, 0, NULL);
	while (table_scan_getnextslot(scan, ForwardScanDirection, row))
		indexes = lappend(indexes, index_of_row(row));
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	table_close(table, NoLock);
	return indexes;
}

List *
text_indexes_current(void)
{
	uint64 generation = catalog_generation();
	List *indexes;

	if (none_in_generation == generation)
		return NIL;
	indexes = text_indexes_visible(SnapshotSelf);
	if (indexes == NIL)
		none_in_generation = generation;
	return indexes;
}

TextIndex *
text_index_for(List *indexes, const Term *predicate)
{
	ListCell *cell;

	foreach (cell, indexes)
	{
		if (term_equal(&((TextIndex *) lfirst(cell))->predicate, predicate))
			return lfirst(cell);
	}
	return NULL;
}

bool
text_index_is_current(const TextIndex *index)
{
	const TextIndex *current =
		text_index_for(text_indexes_visible(SnapshotSelf), &index->predicate);

	return current != NULL && current->id == index->id;
}

void
text_indexes_lock(void)
{
	LockRelationOid(catalog_oid(STORE_QUADS), ShareRowExclusiveLock);
}

void
text_indexes_announce(void)
{
	CacheInvalidateRelcacheByRelid(catalog_oid(STORE_TEXT_DEFINITIONS));
	none_in_generation = 0;
	own_writes_add_topic(TOPIC_TEXT_INDEX);
}

void
text_index_insert(const TextIndex *index)
{
	TableWriter *writer = table_writer_open(STORE_TEXT_DEFINITIONS);
	Slice iri = index->predicate.text;
	Datum values[] = {
		Int32GetDatum(index->id),
		PointerGetDatum(cstring_to_text_with_len(iri.data, iri.length)),
		CStringGetTextDatum(index->config), BoolGetDatum(index->is_copied)};

	text_indexes_announce();
	table_writer_insert(writer, values);
	table_writer_close(writer);
}

void
text_index_delete(TextIndex *index)
{
	TableWriter *writer = table_writer_open(STORE_TEXT_DEFINITIONS);

	text_indexes_announce();
	table_writer_delete_held(writer, &index->row);
	table_writer_close(writer);
}

void
text_indexes_require_copied(void)
{
	ListCell *cell;

	foreach (cell, text_indexes_current())
	{
		const TextIndex *index = lfirst(cell);

		if (!index->is_copied)
			ereport(ERROR,
					(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					 errmsg("cannot restore or replicate into a store that has "
							"a text index of its own"),
					 errdetail("The index on %s would miss what arrives.",
							   term_describe(&index->predicate)),
					 errhint("Call onto.drop_text_index() first.")));
	}
}

void
text_indexes_adopt(void)
{
	ListCell *cell;

	foreach (cell, text_indexes_current())
	{
		TextIndex *index = lfirst(cell);

		if (!index->is_copied)
			continue;
		text_index_delete(index);
		index->is_copied = false;
		text_index_insert(index);
	}
}
