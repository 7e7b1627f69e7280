/*
 * own_indexes.c
 *	  Finds the indexes that the store relies on, among those of its tables.
 *
 * As for the planner, an index counts by its definition and state, not by its
 * name: the owner may drop, rename or rebuild one.  The lock on the table keeps
 * an index that was found valid in being and up to date.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_am.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "store/own_indexes.h"

#define MAX_KEYS 5

/* In place of a column: onto.digest(term). */
#define DIGEST 0

typedef struct Definition
{
	StoreRelation table;
	const char *name; /* as installed */
	const char *sql;  /* what follows the table in CREATE INDEX */
	int key_count;
	AttrNumber keys[MAX_KEYS];
	bool is_unique;
	bool is_hash;
	bool may_omit_default_graph;
} Definition;

static const Definition definitions[STORE_INDEX_COUNT] = {
	[STORE_QUADS_SPOG] = {STORE_QUADS,
						  "quads_spog",
						  "(s, p, o, g)",
						  4,
						  {1, 2, 3, 4},
						  .is_unique = true},
	[STORE_QUADS_POSG] =
		{STORE_QUADS, "quads_posg", "(p, o, s, g)", 4, {2, 3, 1, 4}},
	[STORE_QUADS_OSPG] =
		{STORE_QUADS, "quads_ospg", "(o, s, p, g)", 4, {3, 1, 2, 4}},
	[STORE_QUADS_GPOS] = {STORE_QUADS,
						  "quads_gpos",
						  "(g, p, o, s) WHERE g <> 0",
						  4,
						  {4, 2, 3, 1},
						  .may_omit_default_graph = true},
	[STORE_TERMS_BY_ID] =
		{STORE_TERMS, "terms_pkey", "(id)", 1, {1}, .is_unique = true},
	[STORE_TERMS_BY_DIGEST] = {STORE_TERMS,
							   "terms_digest",
							   "(onto.digest(term))",
							   1,
							   {DIGEST},
							   .is_unique = true},
	[STORE_TERMS_BY_TEXT] = {STORE_TERMS,
							 "terms_term",
							 "USING hash (term)",
							 1,
							 {2},
							 .is_hash = true},
	[STORE_GRAPHS_BY_ID] =
		{STORE_GRAPHS, "graphs_pkey", "(id)", 1, {1}, .is_unique = true},
	[STORE_PREFIXES_BY_NAME] = {STORE_PREFIXES,
								"prefixes_pkey",
								"(prefix COLLATE \"C\")",
								1,
								{1},
								.is_unique = true},
	[STORE_SUPPORTS_BY_QUAD] = {STORE_SUPPORTS,
								"mapped_quads_pkey",
								"(s, p, o, g, source)",
								5,
								{1, 2, 3, 4, 5},
								.is_unique = true},
	[STORE_SUPPORTS_BY_SOURCE] =
		{STORE_SUPPORTS, "mapped_quads_source", "(source)", 1, {5}},
	[STORE_LOG_BY_XID] = {STORE_LOG,
						  "change_log_pkey",
						  "(xid, serial)",
						  2,
						  {1, 2},
						  .is_unique = true},
	[STORE_QUAD_BLOCKS_KEY] = {STORE_QUAD_BLOCKS,
							   "quad_blocks_pkey",
							   "(part, pack, number)",
							   3,
							   {1, 2, 3},
							   .is_unique = true},
	[STORE_TERM_BLOCKS_KEY] = {STORE_TERM_BLOCKS,
							   "term_blocks_pkey",
							   "(part, pack, number)",
							   3,
							   {1, 2, 3},
							   .is_unique = true},
	[STORE_COUNT_BLOCKS_KEY] = {STORE_COUNT_BLOCKS,
								"mapped_blocks_pkey",
								"(bucket, source, id)",
								3,
								{1, 2, 3},
								.is_unique = true},
	[STORE_TEXT_WORDS_KEY] = {STORE_TEXT_WORDS,
							  "text_words_pkey",
							  "(text_index, language, literal, nonce)",
							  4,
							  {1, 2, 3, 4},
							  .is_unique = true},
	[STORE_DELETIONS_SPOG] = {STORE_DELETIONS,
							  "deleted_quads_spog",
							  "(s, p, o, g)",
							  4,
							  {1, 2, 3, 4},
							  .is_unique = true},
	[STORE_DELETIONS_POSG] = {STORE_DELETIONS,
							  "deleted_quads_posg",
							  "(p, o, s, g)",
							  4,
							  {2, 3, 1, 4}},
	[STORE_DELETIONS_OSPG] = {STORE_DELETIONS,
							  "deleted_quads_ospg",
							  "(o, s, p, g)",
							  4,
							  {3, 1, 2, 4}},
	[STORE_DELETIONS_GPOS] = {STORE_DELETIONS,
							  "deleted_quads_gpos",
							  "(g, p, o, s) WHERE g <> 0",
							  4,
							  {4, 2, 3, 1},
							  .may_omit_default_graph = true},
};

static struct
{
	Oid index;
	uint64 generation; /* of the catalog */
} last_found[STORE_INDEX_COUNT];

StoreRelation
own_index_table(StoreIndex which)
{
	return definitions[which].table;
}

static bool
is_digest(Relation index)
{
	FuncExpr *call = linitial(RelationGetIndexExpressions(index));

	return IsA(call, FuncExpr) && list_length(call->args) == 1 &&
		   IsA(linitial(call->args), Var) &&
		   get_func_namespace(call->funcid) == RelationGetNamespace(index) &&
		   strcmp(get_func_name(call->funcid), "digest") == 0;
}

/* Whether the predicate is "column <> 0". */
static bool
omits_only_zero(List *predicate, AttrNumber column)
{
	OpExpr *test = linitial(predicate);
	Var *left;
	Const *right;

	if (list_length(predicate) != 1 || !IsA(test, OpExpr) ||
		get_opcode(test->opno) != F_INT4NE)
		return false;
	left = linitial(test->args);
	right = lsecond(test->args);
	return IsA(left, Var) && left->varattno == column && IsA(right, Const) &&
		   !right->constisnull && DatumGetInt32(right->constvalue) == 0;
}

static bool
key_is(Relation index, int key, AttrNumber column)
{
	Oid type = column == DIGEST
				   ? UUIDOID
				   : get_atttype(index->rd_index->indrelid, column);
	Oid usual_class = GetDefaultOpClass(type, index->rd_rel->relam);

	return index->rd_index->indkey.values[key] == column &&
		   (column != DIGEST || is_digest(index)) &&
		   index->rd_indoption[key] == 0 && OidIsValid(usual_class) &&
		   index->rd_opfamily[key] == get_opclass_family(usual_class) &&
		   (!OidIsValid(index->rd_indcollation[key]) ||
			index->rd_indcollation[key] == C_COLLATION_OID);
}

bool
index_serves_as(Relation index, StoreIndex which)
{
	const Definition *wanted = &definitions[which];
	Form_pg_index form = index->rd_index;
	List *predicate;

	if (form->indrelid != catalog_oid(wanted->table) ||
		index->rd_rel->relam !=
			(wanted->is_hash ? HASH_AM_OID : BTREE_AM_OID) ||
		form->indnatts != wanted->key_count ||
		form->indnkeyatts != wanted->key_count ||
		form->indisunique != wanted->is_unique || form->indisexclusion ||
		!form->indimmediate)
		return false;
	for (int key = 0; key < wanted->key_count; key++)
	{
		if (!key_is(index, key, wanted->keys[key]))
			return false;
	}
	predicate = RelationGetIndexPredicate(index);
	return predicate == NIL || (wanted->may_omit_default_graph &&
								omits_only_zero(predicate, wanted->keys[0]));
}

bool
index_is_own(Relation index)
{
	for (int which = 0; which < STORE_INDEX_COUNT; which++)
	{
		if (index_serves_as(index, which))
			return true;
	}
	return false;
}

/* The transaction that last changed the index's state. */
static TransactionId
changed_by(Relation index)
{
	return HeapTupleHeaderGetXmin(index->rd_indextuple->t_data);
}

/* Returns a valid index.  Failing that, "invalid" may name another. */
static Relation
search(Relation table, StoreIndex which, char **invalid)
{
	ListCell *cell;

	*invalid = NULL;
	foreach (cell, RelationGetIndexList(table))
	{
		Relation index = index_open(lfirst_oid(cell), AccessShareLock);

		if (index_serves_as(index, which))
		{
			if (index->rd_index->indisvalid)
				return index;
			*invalid = pstrdup(RelationGetRelationName(index));

			/* REINDEX CONCURRENTLY may be about to announce the successor. */
			if (!TransactionIdIsCurrentTransactionId(changed_by(index)))
				XactLockTableWait(changed_by(index), NULL, NULL, XLTW_None);
		}
		index_close(index, AccessShareLock);
	}
	return NULL;
}

static void
report_absence(Relation table, const Definition *wanted, const char *invalid)
{
	if (invalid != NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("index \"onto.%s\" is not valid", invalid),
			 errdetail("A concurrent build has failed, or is still running."),
			 errhint("Wait for it, or use REINDEX INDEX.")));
	ereport(ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("index \"onto.%s\" is missing, or has another definition",
					wanted->name),
			 errhint("Use CREATE %sINDEX ON onto.%s %s.",
					 wanted->is_unique ? "UNIQUE " : "",
					 RelationGetRelationName(table), wanted->sql)));
}

static Relation
find(Relation table, StoreIndex which)
{
	for (;;)
	{
		uint64 generation = catalog_generation();
		char *invalid;
		Relation index = search(table, which, &invalid);

		if (index != NULL)
		{
			last_found[which].index = RelationGetRelid(index);
			last_found[which].generation = generation;
			return index;
		}
		AcceptInvalidationMessages();
		if (generation == catalog_generation())
			report_absence(table, &definitions[which], invalid);
	}
}

/* An index built over updated rows lacks their older versions. */
static void
require_snapshot_after_build(Relation index)
{
	if (index->rd_index->indcheckxmin && ActiveSnapshotSet() &&
		!TransactionIdIsCurrentTransactionId(changed_by(index)) &&
		XidInMVCCSnapshot(changed_by(index), GetActiveSnapshot()))
		ereport(ERROR, (errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
						errmsg("index \"onto.%s\" is newer than this snapshot",
							   RelationGetRelationName(index))));
}

/* REINDEX TABLE begins with the first index; another order could deadlock. */
static void
lock_first_index(Relation table)
{
	List *indexes = RelationGetIndexList(table);

	if (list_length(indexes) > 1)
		LockRelationOid(linitial_oid(indexes), AccessShareLock);
	list_free(indexes);
}

Relation
own_index_open(Relation table, StoreIndex which)
{
	Relation index;

	lock_first_index(table);
	if (last_found[which].generation != catalog_generation())
		index = find(table, which);
	else
	{
		index = index_open(last_found[which].index, AccessShareLock);
		if (!index->rd_index->indisvalid)
		{
			index_close(index, AccessShareLock);
			index = find(table, which);
		}
	}
	require_snapshot_after_build(index);
	return index;
}

Oid
own_index_oid(Relation table, StoreIndex which)
{
	Relation index = own_index_open(table, which);
	Oid oid = RelationGetRelid(index);

	index_close(index, NoLock);
	return oid;
}

void
own_indexes_require_keys(Relation table)
{
	for (int which = 0; which < STORE_INDEX_COUNT; which++)
	{
		if (definitions[which].is_unique &&
			catalog_oid(definitions[which].table) == RelationGetRelid(table))
			index_close(own_index_open(table, which), NoLock);
	}
}
