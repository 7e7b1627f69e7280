/*
 * analyze.c
 *	  The server's statistics on the store.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_statistic.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/syscache.h"

#include "store/analyze.h"
#include "store/catalog.h"

/* Fewer new quads than this are left to autovacuum. */
#define WORTH_ANALYZING 5000

#define QUADS_PER_PAGE                                                         \
	((double) (BLCKSZ - SizeOfPageHeaderData) /                                \
	 (MAXALIGN(SizeofHeapTupleHeader) + sizeof(Quad) + sizeof(ItemIdData)))

static get_relation_stats_hook_type next_stats_hook = NULL;

/*
 * Terms are unique, but by an index on their digest.  Unless it is told, the
 * planner reads all of onto.triples to find one subject.
 */
static bool
declare_terms_unique(PlannerInfo *root, RangeTblEntry *relation,
					 AttrNumber column, VariableStatData *variable)
{
	if (relation->rtekind == RTE_RELATION &&
		catalog_is(relation->relid, STORE_TERMS))
		variable->isunique = true;
	return next_stats_hook != NULL &&
		   next_stats_hook(root, relation, column, variable);
}

void
analyze_init(void)
{
	next_stats_hook = get_relation_stats_hook;
	get_relation_stats_hook = declare_terms_unique;
}

static void
analyze_as(Oid owner)
{
	Oid user;
	int security;
	int settings = NewGUCNestLevel();

	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(owner, security | SECURITY_LOCAL_USERID_CHANGE |
									  SECURITY_RESTRICTED_OPERATION);
	SPI_connect();
	if (SPI_execute("ANALYZE onto.quads, onto.terms", false, 0) !=
		SPI_OK_UTILITY)
		elog(ERROR, "could not analyze the store");
	SPI_finish();
	SetUserIdAndSecContext(user, security);
	AtEOXact_GUC(false, settings);
}

/* Never waits: whoever holds a lock is analyzing or vacuuming. */
static bool
lock_for_analyzing(void)
{
	Oid quads = catalog_oid(STORE_QUADS);

	if (!ConditionalLockRelationOid(quads, ShareUpdateExclusiveLock))
		return false;
	if (ConditionalLockRelationOid(catalog_oid(STORE_TERMS),
								   ShareUpdateExclusiveLock))
		return true;
	UnlockRelationOid(quads, ShareUpdateExclusiveLock);
	return false;
}

/* A first load is usually queried at once, long before autovacuum comes by. */
void
analyze_after_adding(int64 added)
{
	Relation quads;
	bool has_doubled;
	Oid owner;

	if (added < WORTH_ANALYZING)
		return;
	quads = table_open(catalog_oid(STORE_QUADS), RowExclusiveLock);
	has_doubled = (double) added >= quads->rd_rel->reltuples;
	owner = quads->rd_rel->relowner;
	table_close(quads, NoLock);

	if (has_doubled && lock_for_analyzing())
		analyze_as(owner);
}

double
analyzed_quad_count(Relation quads)
{
	return RelationGetNumberOfBlocks(quads) * QUADS_PER_PAGE;
}

double
analyzed_frequency(QuadPosition position, TermId id)
{
	HeapTuple statistics = SearchSysCache3(
		STATRELATTINH, ObjectIdGetDatum(catalog_oid(STORE_QUADS)),
		Int16GetDatum(position + 1), BoolGetDatum(false));
	AttStatsSlot common;
	double frequency = 0;

	if (!HeapTupleIsValid(statistics))
		return 0;
	if (get_attstatsslot(&common, statistics, STATISTIC_KIND_MCV, InvalidOid,
						 ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS))
	{
		for (int i = 0; i < common.nvalues; i++)
		{
			if (DatumGetUInt32(common.values[i]) == id)
				frequency = common.numbers[i];
		}
		free_attstatsslot(&common);
	}
	ReleaseSysCache(statistics);
	return frequency;
}
