/*
 * id_sorter.c
 *	  Sorts rows of 32-bit integers, as a B-tree on all their columns would.
 *
 * A row is sorted as one bytea, which is much faster than comparing columns in
 * turn when the first has few values.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "base/compat.h"
#include "store/id_sorter.h"

#define SORT_KILOBYTES (32 * 1024)

/* With this flipped, big-endian integers compare bytewise. */
#define SIGN_BIT ((uint32) 1 << 31)

typedef struct Key
{
	int32 varlena_header;
	uint32 words[ID_SORTER_MAX_WIDTH];
} Key;

struct IdSorter
{
	int width;
	Tuplesortstate *keys;
	bool sorted;
	Key *previous; /* the last one returned, or NULL */
};

IdSorter *
id_sorter_begin(int width)
{
	IdSorter *sorter = palloc0(sizeof(IdSorter));

	Assert(width <= ID_SORTER_MAX_WIDTH);
	sorter->width = width;
	sorter->keys = tuplesort_begin_datum(
		BYTEAOID, lookup_type_cache(BYTEAOID, TYPECACHE_LT_OPR)->lt_opr,
		InvalidOid, false, SORT_KILOBYTES, NULL, TUPLESORT_NONE);
	return sorter;
}

void
id_sorter_add(IdSorter *sorter, const int32 *row)
{
	Key key;

	SET_VARSIZE(&key, VARHDRSZ + sorter->width * sizeof(uint32));
	for (int i = 0; i < sorter->width; i++)
		key.words[i] = pg_hton32((uint32) row[i] ^ SIGN_BIT);
	tuplesort_putdatum(sorter->keys, PointerGetDatum(&key), false);
}

/* Moves "previous" on to the next key that differs from it. */
static bool
advance(IdSorter *sorter)
{
	Datum datum;
	bool is_null;

	while (TuplesortCopyNextDatum(sorter->keys, &datum, &is_null))
	{
		Key *old = sorter->previous;
		Key *key = (Key *) DatumGetPointer(datum);
		bool differs = old == NULL || memcmp(old, key, VARSIZE(key)) != 0;

		CHECK_FOR_INTERRUPTS();
		sorter->previous = key;
		if (old != NULL)
			pfree(old);
		if (differs)
			return true;
	}
	return false;
}

bool
id_sorter_next(IdSorter *sorter, Datum *values)
{
	if (!sorter->sorted)
		tuplesort_performsort(sorter->keys);
	sorter->sorted = true;
	if (!advance(sorter))
		return false;
	for (int i = 0; i < sorter->width; i++)
		values[i] = Int32GetDatum(
			(int32) (pg_ntoh32(sorter->previous->words[i]) ^ SIGN_BIT));
	return true;
}

void
id_sorter_end(IdSorter *sorter)
{
	tuplesort_end(sorter->keys);
	if (sorter->previous != NULL)
		pfree(sorter->previous);
	pfree(sorter);
}
