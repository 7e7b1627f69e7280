/*
 * function_version.c
 *	  What a cache key must say of an immutable SQL function.
 *
 * A function changes with any that it calls, and the catalogs do not record
 * which those are.  So the version covers every row of pg_proc.  Nothing need
 * be invalidated: after a replacement, no one asks for the old keys.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "utils/catcache.h"
#include "utils/float.h"
#include "utils/inval.h"
#include "utils/syscache.h"

#include "sparql/registry/function_version.h"

static Digest all_functions;
static bool is_current = false;

static void
forget_functions(Datum argument, int cache, uint32 hash)
{
	is_current = false;
}

/* A transaction that replaces a function twice puts the rows in two places. */
static Digest
digest_row(HeapTuple row)
{
	uint32 identity[] = {((Form_pg_proc) GETSTRUCT(row))->oid,
						 HeapTupleHeaderGetRawXmin(row->t_data),
						 ItemPointerGetBlockNumber(&row->t_self),
						 ItemPointerGetOffsetNumber(&row->t_self)};

	return digest_of(slice_make((char *) identity, sizeof(identity)), 0);
}

/* Nothing between the scan's snapshot and its end takes in invalidations. */
static void
digest_all_functions(void)
{
	Relation table = table_open(ProcedureRelationId, AccessShareLock);
	SysScanDesc scan =
		systable_beginscan(table, InvalidOid, false, NULL, 0, NULL);
	HeapTuple row;

	all_functions = (Digest){0};
	while ((row = systable_getnext(scan)) != NULL)
	{
		Digest digest = digest_row(row);

		all_functions.high += digest.high;
		all_functions.low += digest.low;
	}
	systable_endscan(scan);
	table_close(table, AccessShareLock);

	/*
	 * A commit is visible before its invalidations arrive.  The old function
	 * must not run, and be cached, under the version of the new one.
	 */
	CatalogCacheFlushCatalog(ProcedureRelationId);
	is_current = true;
}

Digest
function_version(Oid function, bool has_source)
{
	static bool is_listening = false;
	char *text;

	if (!is_listening)
		CacheRegisterSyscacheCallback(PROCOID, forget_functions, (Datum) 0);
	is_listening = true;
	if (!is_current)
		digest_all_functions();
	text = psprintf("%u %llx %llx %d", function,
					(unsigned long long) all_functions.high,
					(unsigned long long) all_functions.low, extra_float_digits);

	/* Or one user's search path could put wrong answers before another. */
	if (has_source)
		text = psprintf("%s %u %s", text, GetUserId(), namespace_search_path);
	return digest_of(slice_from_cstring(text), 0);
}
