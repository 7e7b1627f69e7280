/*
 * read_ahead.c
 *	  Fills the term cache with an id's neighbours, in one scan of the index.
 *
 * Terms that were added together tend to be read together.
 */
#include "postgres.h"

#include "access/relscan.h"
#include "access/tableam.h"
#include "utils/fmgroids.h"

#include "store/read_ahead.h"
#include "store/table_writer.h"
#include "store/term_cache.h"

#define LONGEST_READ_AHEAD 256

/* Of onto.terms, from zero. */
#define ID_COLUMN 0
#define TERM_COLUMN 1

static int
compare_rows(const void *a, const void *b)
{
	return ItemPointerCompare(unconstify(void *, a), unconstify(void *, b));
}

/* In the table's order, so that each page is pinned once. */
static int
find_neighbours(IndexScanDesc scan, TermId id, ItemPointerData *rows)
{
	int32 first = (int32) (id - id % TERM_NEIGHBOURS);
	ScanKeyData keys[READ_AHEAD_KEYS];
	int count = 0;

	ScanKeyInit(&keys[0], 1, BTGreaterEqualStrategyNumber, F_INT4GE,
				Int32GetDatum(first));
	ScanKeyInit(&keys[1], 1, BTLessEqualStrategyNumber, F_INT4LE,
				Int32GetDatum(first + (TERM_NEIGHBOURS - 1)));
	index_rescan(scan, keys, lengthof(keys), NULL, 0);
	while (count < TERM_NEIGHBOURS &&
		   index_getnext_tid(scan, ForwardScanDirection) != NULL)
		rows[count++] = scan->xs_heaptid;
	qsort(rows, count, sizeof(ItemPointerData), compare_rows);
	return count;
}

static void
cache_if_short(TupleTableSlot *row)
{
	const struct varlena *value;

	slot_getallattrs(row);
	value = (struct varlena *) DatumGetPointer(row->tts_values[TERM_COLUMN]);
	if (!VARATT_IS_EXTERNAL(value) && !VARATT_IS_COMPRESSED(value) &&
		VARSIZE_ANY_EXHDR(value) <= LONGEST_READ_AHEAD)
		term_cache_put(DatumGetUInt32(row->tts_values[ID_COLUMN]),
					   slice_from_varlena(value), row_is_own(row));
}

/* A row names its own id, so no harm is done if VACUUM has reused its place. */
void
read_ahead(IndexScanDesc scan, TupleTableSlot *row, TermId id)
{
	ItemPointerData rows[TERM_NEIGHBOURS];
	int count = find_neighbours(scan, id, rows);

	for (int i = 0; i < count; i++)
	{
		bool has_more = false;

		if (table_index_fetch_tuple(scan->xs_heapfetch, &rows[i],
									scan->xs_snapshot, row, &has_more, NULL))
			cache_if_short(row);
	}
}
