/*
 * text_functions.c
 *	  onto.create_text_index() and onto.drop_text_index().
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/pg_prng.h"
#include "utils/snapmgr.h"

#include "api/call/arguments.h"
#include "store/access.h"
#include "store/deferred_quads.h"
#include "store/pack/pack_list.h"
#include "store/packing.h"
#include "store/pending.h"
#include "store/table_writer.h"
#include "store/text/language.h"
#include "store/text/word_table.h"
#include "store/versions.h"

PG_FUNCTION_INFO_V1(onto_create_text_index);
PG_FUNCTION_INFO_V1(onto_drop_text_index);

/* Returns the predicate, once nobody else is writing. */
static const Term *
begin_change(FunctionCallInfo fcinfo)
{
	const Term *predicate;

	access_require(ACL_SELECT);
	access_require(ACL_INSERT);
	access_require(ACL_DELETE);
	predicate = iri_argument(fcinfo, 0, "predicate");
	if (predicate == NULL)
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("predicate must not be null")));
	text_indexes_lock();
	deferred_quads_meet(GetActiveSnapshot(), true);
	pending_write();
	CommandCounterIncrement();
	return predicate;
}

/* A snapshot that lasts would see its old index beside the new one. */
static void
require_same_index(const TextIndex *current, const Term *predicate)
{
	Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());
	const TextIndex *seen =
		text_index_for(text_indexes_visible(snapshot), predicate);

	UnregisterSnapshot(snapshot);
	if ((seen != NULL ? seen->id : -1) != (current != NULL ? current->id : -1))
		report_write_conflict();
}

/* Returns whether the predicate had an index. */
static bool
drop_index(const Term *predicate)
{
	TextIndex *index = text_index_for(text_indexes_current(), predicate);

	if (store_is_subscribed() && (index == NULL || index->is_copied))
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("cannot change the text indexes of a subscriber"),
				 errhint("Do that on the publisher.")));
	if (IsolationUsesXactSnapshot())
		require_same_index(index, predicate);
	if (index == NULL)
		return false;
	text_words_remove(index);
	text_index_delete(index);
	return true;
}

/* We go on seeing quads that others have deleted, and perhaps erased. */
static void
add_outdated_words(const TextIndex *index)
{
	Snapshot latest = latest_snapshot();

	if (packs_visible(STORE_TERM_BLOCKS, latest)->erasure !=
		packs_visible(STORE_TERM_BLOCKS, GetActiveSnapshot())->erasure)
		report_write_conflict();
	UnregisterSnapshot(latest);
	text_words_add_stored(index, false);
}

Datum
onto_create_text_index(PG_FUNCTION_ARGS)
{
	TextIndex index = {.predicate = *begin_change(fcinfo)};

	index.id = pg_prng_int32p(&pg_global_prng_state);
	index.config = PG_ARGISNULL(1) ? "" : config_name(PG_GETARG_OID(1));
	drop_index(&index.predicate);
	text_index_insert(&index);
	PushActiveSnapshot(GetLatestSnapshot());
	text_words_add_stored(&index, true);
	PopActiveSnapshot();
	if (IsolationUsesXactSnapshot())
		add_outdated_words(&index);
	CommandCounterIncrement();
	PG_RETURN_VOID();
}

Datum
onto_drop_text_index(PG_FUNCTION_ARGS)
{
	const Term *predicate = begin_change(fcinfo);

	if (!drop_index(predicate))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("predicate %s has no text index",
							   term_describe(predicate))));
	CommandCounterIncrement();
	PG_RETURN_VOID();
}
