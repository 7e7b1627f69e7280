/*
 * compat.h
 *	  Every difference between server versions.
 */
#ifndef ONTO_COMPAT_H
#define ONTO_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "ontocache needs PostgreSQL 15 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#if PG_VERSION_NUM >= 160000
#define RelationFileNumber(relation) ((relation)->rd_locator.relNumber)
#define InsertIndexTuples(info, slot, estate, speculative, conflict, keys)     \
	ExecInsertIndexTuples(info, slot, estate, false, speculative, conflict,    \
						  keys, false)
#else
#define RelationFileNumber(relation) ((relation)->rd_node.relNode)
#define InsertIndexTuples(info, slot, estate, speculative, conflict, keys)     \
	ExecInsertIndexTuples(info, slot, estate, false, speculative, conflict,    \
						  keys)
#endif

#if PG_VERSION_NUM >= 160000
#define TuplesortCopyNextDatum(state, datum, is_null)                          \
	tuplesort_getdatum(state, true, true, datum, is_null, NULL)
#else
#define TuplesortCopyNextDatum(state, datum, is_null)                          \
	tuplesort_getdatum(state, true, datum, is_null, NULL)
#endif

/* Initializes the functions of a dshash_parameters. */
#if PG_VERSION_NUM >= 170000
#define DSHASH_BYTEWISE_KEYS                                                   \
	.compare_function = dshash_memcmp, .hash_function = dshash_memhash,        \
	.copy_function = dshash_memcpy
#else
#define DSHASH_BYTEWISE_KEYS                                                   \
	.compare_function = dshash_memcmp, .hash_function = dshash_memhash
#endif

#if PG_VERSION_NUM >= 160000
#define UserOwnsRelation(relid)                                                \
	object_ownercheck(RelationRelationId, relid, GetUserId())
#else
#define UserOwnsRelation(relid) pg_class_ownercheck(relid, GetUserId())
#endif

#if PG_VERSION_NUM >= 170000
#define ReindexRelation(relid, flags, parameters)                              \
	reindex_relation(NULL, relid, flags, parameters)
#define LockIsHeld(tag, mode) LockHeldByMe(tag, mode, false)
#else
#define ReindexRelation(relid, flags, parameters)                              \
	reindex_relation(relid, flags, parameters)
#define LockIsHeld(tag, mode) LockHeldByMe(tag, mode)
#endif

#if PG_VERSION_NUM >= 180000
#define CreateForeignScanPath(root, relation, rows, startup, total, outer)     \
	create_foreignscan_path(root, relation, NULL, rows, 0, startup, total,     \
							NIL, outer, NULL, NIL, NIL)
#elif PG_VERSION_NUM >= 170000
#define CreateForeignScanPath(root, relation, rows, startup, total, outer)     \
	create_foreignscan_path(root, relation, NULL, rows, startup, total, NIL,   \
							outer, NULL, NIL, NIL)
#else
#define CreateForeignScanPath(root, relation, rows, startup, total, outer)     \
	create_foreignscan_path(root, relation, NULL, rows, startup, total, NIL,   \
							outer, NULL, NIL)
#endif

#if PG_VERSION_NUM >= 180000
#define RelationAllowsTruncation(relation)                                     \
	((relation)->rd_options != NULL &&                                         \
			 ((StdRdOptions *) (relation)->rd_options)->vacuum_truncate_set    \
		 ? ((StdRdOptions *) (relation)->rd_options)->vacuum_truncate          \
		 : vacuum_truncate)
#else
#define RelationAllowsTruncation(relation)                                     \
	((relation)->rd_options == NULL ||                                         \
	 ((StdRdOptions *) (relation)->rd_options)->vacuum_truncate)
#endif

/* The subcommands of ALTER TABLE that rewrite a column but keep its type. */
#if PG_VERSION_NUM >= 170000
#define AlterRecomputesColumn(subtype) ((subtype) == AT_SetExpression)
#else
#define AlterRecomputesColumn(subtype) false
#endif

#if PG_VERSION_NUM >= 160000
#define RteCheckAsUser(query, rte)                                             \
	(getRTEPermissionInfo((query)->rteperminfos, rte)->checkAsUser)
#define FunctionAclCheck(function, role)                                       \
	object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE)
#else
#define RteCheckAsUser(query, rte) ((rte)->checkAsUser)
#define FunctionAclCheck(function, role)                                       \
	pg_proc_aclcheck(function, role, ACL_EXECUTE)
#endif

/*
 * Up to version 15 a view's query starts with two entries for the view itself,
 * which stay before its table when the query is pulled up.
 */
#if PG_VERSION_NUM >= 160000
#define RteRequiredPerms(query, rte)                                           \
	((rte)->perminfoindex != 0                                                 \
		 ? getRTEPermissionInfo((query)->rteperminfos, rte)->requiredPerms     \
		 : ACL_NO_RIGHTS)
#define ExecutorCheckAsUser(estate, rte)                                       \
	(getRTEPermissionInfo((estate)->es_rteperminfos, rte)->checkAsUser)
#define ViewEntryOfOnlyTable(query, index) NULL
#else
#define RteRequiredPerms(query, rte) ((rte)->requiredPerms)
#define ExecutorCheckAsUser(estate, rte) ((rte)->checkAsUser)
#define ViewEntryOfOnlyTable(query, index)                                     \
	((index) > 2 ? rt_fetch((index) -2, (query)->rtable) : NULL)
#endif

/* The caller frees it, after an error too. */
#if PG_VERSION_NUM >= 170000
#define CreateLocalWaitEventSet(events) CreateWaitEventSet(NULL, events)
#else
#define CreateLocalWaitEventSet(events)                                        \
	CreateWaitEventSet(CurrentMemoryContext, events)
#endif

#if PG_VERSION_NUM >= 170000
#define EstimateArrayLength(root, array)                                       \
	estimate_array_length(root, (Node *) (array))
#else
#define EstimateArrayLength(root, array) estimate_array_length((Node *) (array))
#endif

/* The target of a VacAttrStats, whose "attr" is gone from version 17 on. */
#if PG_VERSION_NUM >= 170000
#define SetStatisticsTarget(stats, target) ((stats)->attstattarget = (target))
#else
#define SetStatisticsTarget(stats, target)                                     \
	((stats)->attr = palloc0(sizeof(FormData_pg_attribute)),                   \
	 (stats)->attr->attstattarget = (target))
#endif

#if PG_VERSION_NUM >= 180000
#define PathKeyDescends(key) ((key)->pk_cmptype == COMPARE_GT)
#else
#define PathKeyDescends(key) ((key)->pk_strategy == BTGreaterStrategyNumber)
#endif

#if PG_VERSION_NUM >= 180000
#define ExpandRteColumns(rte, index, vars)                                     \
	expandRTE(rte, index, 0, VAR_RETURNING_DEFAULT, -1, false, NULL, vars)
#else
#define ExpandRteColumns(rte, index, vars)                                     \
	expandRTE(rte, index, 0, -1, false, NULL, vars)
#endif

#if PG_VERSION_NUM >= 180000
#define EXPLAIN_FORMAT_HEADER "commands/explain_format.h"
#define EXPLAIN_STATE_HEADER "commands/explain_state.h"
#else
#define EXPLAIN_FORMAT_HEADER "commands/explain.h"
#define EXPLAIN_STATE_HEADER "commands/explain.h"
#endif

#if PG_VERSION_NUM >= 180000
#define CheckIndexConstraints(info, slot, estate, conflict, keys)              \
	ExecCheckIndexConstraints(info, slot, estate, conflict, NULL, keys)
#else
#define CheckIndexConstraints(info, slot, estate, conflict, keys)              \
	ExecCheckIndexConstraints(info, slot, estate, conflict, keys)
#endif

/* A JsonLexContext in one chunk of memory, which leaves strings escaped. */
#if PG_VERSION_NUM >= 170000
#define MakeJsonLexer(text, length)                                            \
	makeJsonLexContextCstringLen(NULL, text, length, PG_UTF8, false)
#else
#define MakeJsonLexer(text, length)                                            \
	makeJsonLexContextCstringLen(unconstify(char *, text), length, PG_UTF8,    \
								 false)
#endif

/* These keep the spelling that they had before version 18. */
#if PG_VERSION_NUM >= 180000
#include "access/genam.h"

#define index_beginscan(table, index, snapshot, keys, order_keys)              \
	index_beginscan(table, index, snapshot, NULL, keys, order_keys)
#define pg_attribute_noreturn() __attribute__((noreturn))
#endif

#endif /* ONTO_COMPAT_H */
