/*
 * function_version.c
 *	  What a cache key must say of an immutable SQL function.
 *
 * A function changes with any that it calls, and the catalogs do not record
 * which those are.  So the version covers every function, and the schemas and
 * operators by which one is found.  Nothing need be invalidated: after a
 * replacement, no one asks for the old keys.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "utils/catcache.h"
#include "utils/float.h"
#include "utils/inval.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "sparql/registry/function_version.h"

static const struct
{
	Oid table;
	int cache;
} catalogs[] = {{ProcedureRelationId, PROCOID},
				{NamespaceRelationId, NAMESPACEOID},
				{OperatorRelationId, OPEROID}};

static Digest all_functions;
static bool is_current = false;
static uint64 invalidations = 0;

static void
forget_functions(Datum argument, int cache, uint32 hash)
{
	is_current = false;
	invalidations++;
}

/* A transaction that replaces a function twice puts the rows in two places. */
static Digest
digest_row(HeapTuple row)
{
	uint32 identity[] = {row->t_tableOid,
						 HeapTupleHeaderGetRawXmin(row->t_data),
						 ItemPointerGetBlockNumber(&row->t_self),
						 ItemPointerGetOffsetNumber(&row->t_self)};

	return digest_of(slice_make((char *) identity, sizeof(identity)), 0);
}

static void
digest_catalog(Relation table)
{
	SysScanDesc scan =
		systable_beginscan(table, InvalidOid, false, NULL, 0, NULL);
	HeapTuple row;

	while ((row = systable_getnext(scan)) != NULL)
	{
		Digest digest = digest_row(row);

		all_functions.high += digest.high;
		all_functions.low += digest.low;
	}
	systable_endscan(scan);

	/*
	 * A commit is visible before its invalidations arrive.  The old function
	 * must not run, and be cached, under the version of the new one.
	 */
	CatalogCacheFlushCatalog(RelationGetRelid(table));
}

/* Opening a table takes in invalidations, so all are opened before any scan. */
static void
digest_all_functions(void)
{
	Relation tables[lengthof(catalogs)];

	for (int i = 0; i < lengthof(catalogs); i++)
		tables[i] = table_open(catalogs[i].table, AccessShareLock);
	all_functions = (Digest){0};
	for (int i = 0; i < lengthof(catalogs); i++)
	{
		digest_catalog(tables[i]);
		table_close(tables[i], AccessShareLock);
	}
	is_current = true;
}

FunctionVersion
function_version(Oid function, bool has_source)
{
	static bool is_listening = false;
	FunctionVersion version = {.float_digits = extra_float_digits};
	char *text;

	for (int i = 0; !is_listening && i < lengthof(catalogs); i++)
		CacheRegisterSyscacheCallback(catalogs[i].cache, forget_functions,
									  (Datum) 0);
	is_listening = true;
	if (!is_current)
		digest_all_functions();
	text = psprintf("%u %llx %llx %d", function,
					(unsigned long long) all_functions.high,
					(unsigned long long) all_functions.low, extra_float_digits);

	/* Or one user's search path could put wrong answers before another. */
	if (has_source)
	{
		version.user = GetUserId();
		version.search_path = pstrdup(namespace_search_path);
		text = psprintf("%s %u %s", text, version.user, version.search_path);
	}
	version.digest = digest_of(slice_from_cstring(text), 0);
	version.invalidations = invalidations;
	return version;
}

bool
function_version_holds(const FunctionVersion *version)
{
	return version->invalidations == invalidations &&
		   version->float_digits == extra_float_digits &&
		   (version->search_path == NULL ||
			(version->user == GetUserId() &&
			 strcmp(version->search_path, namespace_search_path) == 0));
}
