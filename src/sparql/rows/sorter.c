/*
 * sorter.c
 *	  Sorts rows of ids by keys of bytes, in work_mem.
 *
 * Each row goes to tuplesort as one bytea: its key, then its ids.  The order is
 * therefore total, and the pages of LIMIT and OFFSET fit together.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "sparql/rows/sorter.h"

struct Sorter
{
	Tuplesortstate *state;
	int row_size;	 /* bytes */
	int64 remaining; /* rows that may still be read */
	StringInfoData item;
	TermId row[FLEXIBLE_ARRAY_MEMBER];
};

Sorter *
sorter_create(int width, int64 bound)
{
	Sorter *sorter = palloc(offsetof(Sorter, row) + sizeof(TermId) * width);
	Oid less = lookup_type_cache(BYTEAOID, TYPECACHE_LT_OPR)->lt_opr;
	bool bounded = bound > 0;

	sorter->state = tuplesort_begin_datum(
		BYTEAOID, less, InvalidOid, false, work_mem, NULL,
		bounded ? TUPLESORT_ALLOWBOUNDED : TUPLESORT_NONE);
	if (bounded)
		tuplesort_set_bound(sorter->state, bound);
	sorter->row_size = (int) sizeof(TermId) * width;
	sorter->remaining = bound == NO_LIMIT ? PG_INT64_MAX : bound;
	initStringInfo(&sorter->item);
	return sorter;
}

void
sorter_add(Sorter *sorter, Slice key, const TermId *row)
{
	StringInfo item = &sorter->item;

	item->len = VARHDRSZ;
	slice_append(item, key);
	slice_append(item, slice_make((const char *) row, sorter->row_size));
	SET_VARSIZE(item->data, item->len);
	tuplesort_putdatum(sorter->state, PointerGetDatum(item->data), false);
}

void
sorter_sort(Sorter *sorter)
{
	tuplesort_performsort(sorter->state);
}

const TermId *
sorter_next(Sorter *sorter)
{
	Datum datum;
	bool is_null;
	char *item;

	if (sorter->remaining == 0 ||
		!TuplesortCopyNextDatum(sorter->state, &datum, &is_null))
		return NULL;
	sorter->remaining--;
	item = DatumGetPointer(datum);
	memcpy(sorter->row, item + VARSIZE(item) - sorter->row_size,
		   sorter->row_size);
	pfree(item);
	return sorter->row;
}

void
sorter_free(Sorter *sorter)
{
	if (sorter == NULL)
		return;
	tuplesort_end(sorter->state);
	pfree(sorter->item.data);
	pfree(sorter);
}
