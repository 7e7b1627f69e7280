/*
 * analyze.c
 *	  The server's statistics on the store.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_statistic.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/syscache.h"

#include "store/access.h"
#include "store/analyze.h"
#include "store/catalog.h"

/* Fewer new quads than this are left to autovacuum. */
#define WORTH_ANALYZING 5000

#define COUNT_LIMIT 1024
#define UNCOMMON_COUNT_LIMIT 32768
#define SCANNED_AT_ONCE 64

#define QUADS_PER_PAGE                                                         \
	((double) (BLCKSZ - SizeOfPageHeaderData) /                                \
	 (MAXALIGN(SizeofHeapTupleHeader) + sizeof(Quad) + sizeof(ItemIdData)))

static get_relation_stats_hook_type next_stats_hook = NULL;

/*
 * Terms are unique, but by an index on their digest, which the planner does not
 * see.  A subject or an object of onto.triples is nearer to that than to the
 * 200 values that it would assume.
 */
static bool
declare_terms_unique(PlannerInfo *root, RangeTblEntry *relation,
					 AttrNumber column, VariableStatData *variable)
{
	if (relation->rtekind == RTE_RELATION &&
		(catalog_is(relation->relid, STORE_TERMS) ||
		 (catalog_is(relation->relid, STORE_TRIPLE_SCAN) &&
		  (column == QUAD_SUBJECT + 1 || column == QUAD_OBJECT + 1))))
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
		access_run_as(owner, "ANALYZE onto.quads, onto.terms");
}

double
analyzed_row_count(Relation table)
{
	return RelationGetNumberOfBlocks(table) * QUADS_PER_PAGE;
}

/* From version 16 on, a bulk insert may leave as many empty pages as it fills.
 */
static double
estimate_rows(Relation table)
{
	double rows_at_most = analyzed_row_count(table);
	double fill = table->rd_rel->reltuples /
				  (Max(table->rd_rel->relpages, 1) * QUADS_PER_PAGE);

	return fill > 0 ? rows_at_most * Min(Max(fill, 0.5), 1) : rows_at_most;
}

/* The share of rows with that id in that position; 0 if it is not common. */
static double
frequency_of(QuadPosition position, TermId id)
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

/*
 * Small ranges are counted in the indexes, which is cheap and exact even for
 * the rare values that ANALYZE misses; large ones are taken from its list of
 * common values.
 */
static double
count_rows(QuadTable *table, const Quad *probe, QuadMask bound)
{
	int count = bound != 0
					? quad_table_count_rows(table, probe, bound, COUNT_LIMIT)
					: COUNT_LIMIT;
	double share = 1;

	if (count < COUNT_LIMIT)
		return count;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (bound & QUAD_BIT(i))
		{
			double frequency = frequency_of((QuadPosition) i, probe->id[i]);

			share = Min(share, frequency);
		}
	}
	if (share == 0)
		return quad_table_count_rows(table, probe, bound, UNCOMMON_COUNT_LIMIT);
	return Max(share * estimate_rows(quad_table_relation(table)),
			   bound != 0 ? COUNT_LIMIT : 0);
}

static double
count_in_store(QuadTable *table, const Quad *probe, QuadMask bound)
{
	return count_rows(table, probe, bound) +
		   (double) quad_table_count_packed(table, probe, bound);
}

double
analyzed_size(QuadTable *table)
{
	return count_in_store(table, &(Quad){0}, 0);
}

static double
count_by_scanning(QuadTable *table, const Quad *probe, QuadMask bound)
{
	QuadScan *scan = quad_scan_begin(table, probe, bound);
	Quad quads[SCANNED_AT_ONCE];
	int count = 0;
	int found = SCANNED_AT_ONCE;

	while (found == SCANNED_AT_ONCE && count < UNCOMMON_COUNT_LIMIT)
		count += found = quad_scan_fill(scan, quads, SCANNED_AT_ONCE);
	quad_scan_end(scan);
	return count;
}

/* No order starts with the default graph: its size could cost a full scan. */
static double
count_in_graph(QuadTable *table, Quad probe, QuadMask bound, TermId graph)
{
	int64 packed = 0;

	probe.id[QUAD_GRAPH] = graph;
	bound |= QUAD_BIT(QUAD_GRAPH);
	if (graph != DEFAULT_GRAPH)
		packed = quad_table_count_packed(table, &probe, bound);
	else if (bound == QUAD_BIT(QUAD_GRAPH))
		return UNCOMMON_COUNT_LIMIT;
	return packed >= UNCOMMON_COUNT_LIMIT
			   ? (double) packed
			   : count_by_scanning(table, &probe, bound);
}

/* Only a range of GPOS has nothing of other graphs in it. */
static double
count_confined(QuadTable *table, const GraphFilter *filter, const Quad *probe,
			   QuadMask bound)
{
	double count = 0;

	if (!gpos_serves(bound))
		return count_by_scanning(table, probe, bound);
	for (int i = 0; i < filter->count; i++)
	{
		if (!(bound & QUAD_BIT(QUAD_GRAPH)) ||
			probe->id[QUAD_GRAPH] == filter->graphs[i])
			count += count_in_graph(table, *probe, bound, filter->graphs[i]);
	}
	return count;
}

double
analyzed_count(QuadTable *table, const Quad *probe, QuadMask bound)
{
	const GraphFilter *filter = quad_table_filter(table);

	return filter != NULL ? count_confined(table, filter, probe, bound)
						  : count_in_store(table, probe, bound);
}
