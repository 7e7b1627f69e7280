/*
 * numbering.c
 *	  Gives new terms their ids.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/counter.h"
#include "store/numbering.h"
#include "store/obstacles.h"
#include "store/own_indexes.h"

/* As the table has them, that is, with a sign. */
typedef struct Numbering
{
	StoreRelation sequence;
	int32 first;
	int32 last;
} Numbering;

static const Numbering ranges[] = {
	[TERM_IRI] = {STORE_IRI_IDS, (int32) FIRST_IRI_ID,
				  (int32) (FIRST_BLANK_ID - 1)},
	[TERM_BLANK] = {STORE_BLANK_IDS, (int32) FIRST_BLANK_ID,
					(int32) (FIRST_LITERAL_ID - 1)},
	[TERM_LITERAL] = {STORE_LITERAL_IDS, (int32) FIRST_LITERAL_ID,
					  (int32) (FIRST_LOCAL_ID - 1)},
};

/* A stray row among the last ids of a range must not use the range up. */
#define IDS_NEVER_SKIPPED (1 << 28)

bool
numbering_skips(TermId id)
{
	return (int32) id <= ranges[term_id_kind(id)].last - IDS_NEVER_SKIPPED;
}

TermId
numbering_take(TermKind kind, int count, const PackList *packs)
{
	const Numbering *range = &ranges[kind];
	int64 least = range->first;

	/* No index would tell of a rival for an id that is in a pack. */
	foreach_pack (pack, packs)
	{
		if (pack->ranges[kind].first <= pack->ranges[kind].last)
			least = Max(least, (int64) pack->ranges[kind].last + 1);
	}
	return (TermId) counter_take(range->sequence, count, least, range->last);
}

void
numbering_skip_stored(TermKind kind)
{
	const Numbering *range = &ranges[kind];
	Relation table = store_table_open(STORE_TERMS, AccessShareLock);
	Relation index = own_index_open(table, STORE_TERMS_BY_ID);
	ScanKeyData keys[2];
	SysScanDesc scan;
	HeapTuple highest;

	ScanKeyInit(&keys[0], 1, BTGreaterEqualStrategyNumber, F_INT4GE,
				Int32GetDatum(range->first));
	ScanKeyInit(&keys[1], 1, BTLessEqualStrategyNumber, F_INT4LE,
				Int32GetDatum(range->last - IDS_NEVER_SKIPPED));
	scan = systable_beginscan_ordered(table, index, SnapshotSelf,
									  lengthof(keys), keys);
	highest = systable_getnext_ordered(scan, BackwardScanDirection);
	if (highest != NULL)
		counter_pass(range->sequence, *(int32 *) GETSTRUCT(highest));
	systable_endscan_ordered(scan);
	index_close(index, NoLock);
	table_close(table, NoLock);
}
