/*
 * pack_functions.c
 *	  onto.pack(), onto.erase_terms(), and what SQL can ask of the packs.
 */
#include "postgres.h"

#include "access/xact.h"
#include "executor/spi.h"
#include "storage/lmgr.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "api/call/returned_rows.h"
#include "graph/report.h"
#include "store/access.h"
#include "store/dictionary.h"
#include "store/eraser.h"
#include "store/pack/block_cache.h"
#include "store/pack/pack_list.h"
#include "store/pack_locks.h"
#include "store/packer.h"
#include "store/packing.h"
#include "store/pending.h"

PG_FUNCTION_INFO_V1(onto_pack);
PG_FUNCTION_INFO_V1(onto_erase_terms);
PG_FUNCTION_INFO_V1(onto_count_packs);
PG_FUNCTION_INFO_V1(onto_stored_term);

/* Returns whether the procedure may commit. */
static bool
begin_procedure(FunctionCallInfo fcinfo)
{
	bool may_commit =
		fcinfo->context != NULL && IsA(fcinfo->context, CallContext) &&
		!((CallContext *) fcinfo->context)->atomic && !IsSubTransaction();

	access_require(ACL_INSERT);
	access_require(ACL_DELETE);
	pending_write();
	SPI_connect_ext(may_commit ? SPI_OPT_NONATOMIC : 0);
	if (!IsolationUsesXactSnapshot())
		return may_commit;

	/* An older snapshot would see the new packs beside the old. */
	if (!may_commit)
		ereport(
			ERROR,
			(errcode(ERRCODE_ACTIVE_SQL_TRANSACTION),
			 errmsg("cannot rewrite the store's packs above READ COMMITTED"),
			 errhint("Call the procedure outside a transaction block.")));
	SPI_commit();
	set_config_option("transaction_isolation", "read committed", PGC_USERSET,
					  PGC_S_SESSION, GUC_ACTION_LOCAL, true, 0, false);
	return true;
}

static void
report_hindrance(int level, const char *message, const char *hindrance)
{
	if (hindrance != NULL)
		ereport(level, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("%s", message), errdetail("%s", hindrance)));
}

Datum
onto_pack(PG_FUNCTION_ARGS)
{
	bool may_commit = begin_procedure(fcinfo);
	const char *hindrance;

	packer_begin();
	hindrance = packing_hindrance();
	report_hindrance(WARNING, "the store stays as it is", hindrance);
	if (hindrance == NULL)
	{
		pack_terms(PACK_ROWS | MERGE_ALL, NULL);
		pack_quads(PACK_ROWS | MERGE_ALL, NULL);
	}
	packer_end();
	if (may_commit)
	{
		SPI_commit();
		packing_vacuum(false);
	}
	else
		packing_note_packs();
	SPI_finish();
	PG_RETURN_VOID();
}

/* Entries of before the erasure are of no use, but they hold its terms. */
static void
empty_caches(void)
{
	GraphReader *reader;
	CacheView view;

	PushActiveSnapshot(GetTransactionSnapshot());
	reader = graph_open();
	if (graph_cache_view(reader, &view))
		cache_reset(&view);
	graph_close(reader);
	PopActiveSnapshot();
	block_cache_wipe();
}

Datum
onto_erase_terms(PG_FUNCTION_ARGS)
{
	bool may_commit = begin_procedure(fcinfo);
	bool has_erased;

	access_require(ACL_SELECT);
	pack_lock_tables(true);
	report_hindrance(ERROR, "cannot erase terms", erasing_hindrance());
	has_erased = erase_unused_terms();
	if (may_commit)
		SPI_commit();
	else
		packing_note_packs();
	if (has_erased)
		empty_caches();
	if (may_commit)
	{
		SPI_commit();
		packing_vacuum(has_erased);
	}
	SPI_finish();
	PG_RETURN_VOID();
}

Datum
onto_count_packs(PG_FUNCTION_ARGS)
{
	const PackList *quads;
	const PackList *terms;

	access_require(ACL_SELECT);
	quads = packs_visible(STORE_QUAD_BLOCKS, GetActiveSnapshot());
	terms = packs_visible(STORE_TERM_BLOCKS, GetActiveSnapshot());
	return rows_single(fcinfo,
					   (Datum[]){Int32GetDatum(quads->count),
								 Int64GetDatum(pack_list_total(quads)),
								 Int32GetDatum(terms->count),
								 Int64GetDatum(pack_list_total(terms))},
					   NULL);
}

Datum
onto_stored_term(PG_FUNCTION_ARGS)
{
	Dictionary *dictionary;
	Term term;

	access_require(ACL_SELECT);
	LockRelationOid(catalog_oid(STORE_QUADS), AccessShareLock);
	dictionary = dictionary_open();
	fcinfo->isnull =
		!dictionary_try_term(dictionary, PG_GETARG_UINT32(0), &term);
	dictionary_close(dictionary);
	return fcinfo->isnull ? (Datum) 0 : term_to_datum(&term);
}
