/*
 * column_statistics.c
 *	  Gives the planner statistics on the columns of the custom scan.
 *
 * A column is sampled when the planner first asks about it.  The backend keeps
 * the outcome, through writes too, until the result's size changes or a minute
 * has passed.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "optimizer/restrictinfo.h"
#include "utils/acl.h"
#include "utils/hsearch.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/selfuncs.h"
#include "utils/timestamp.h"

#include "view/column_sample.h"
#include "view/column_statistics.h"
#include "view/key.h"

/*
 * Where nothing is known, each value is taken to occur in this power of the
 * rows.  The server would assume 200 values, but most columns hold names.
 */
#define ROWS_PER_VALUE_EXPONENT 0.2

#define MAX_KNOWN_COLUMNS 256
#define MAX_AGE_MS 60000
#define TOLERATED_GROWTH 0.1

/* In the relation's fdw_private, which a function has no other use for. */
typedef struct Attachment
{
	const Estimate *estimate;
	bool is_measuring_keys;
} Attachment;

typedef struct KnownColumn
{
	Digest key;
	HeapTuple statistics; /* or NULL */
	TimestampTz sampled_at;
	double rows;
	bool was_cached;
	bool has_spread;
} KnownColumn;

typedef struct Sampling
{
	SampledColumn column;
	MemoryContext context;
	HeapTuple statistics;
} Sampling;

static get_relation_stats_hook_type next_hook = NULL;
static MemoryContext known_context = NULL;
static HTAB *known_columns = NULL;

static void
forget_columns(void)
{
	HASHCTL control = {.keysize = sizeof(Digest),
					   .entrysize = sizeof(KnownColumn)};

	if (known_context == NULL)
		known_context = AllocSetContextCreate(TopMemoryContext,
											  "ontocache column statistics",
											  ALLOCSET_DEFAULT_SIZES);
	known_columns = NULL;
	MemoryContextReset(known_context);
	control.hcxt = known_context;
	known_columns =
		hash_create("ontocache known columns", MAX_KNOWN_COLUMNS, &control,
					HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

static HeapTuple
copy_into(MemoryContext context, HeapTuple tuple)
{
	MemoryContext caller = MemoryContextSwitchTo(context);
	HeapTuple copy = heap_copytuple(tuple);

	MemoryContextSwitchTo(caller);
	return copy;
}

static void
remember(KnownColumn known)
{
	KnownColumn *entry;
	bool found;

	if (known_columns == NULL ||
		hash_get_num_entries(known_columns) >= MAX_KNOWN_COLUMNS)
		forget_columns();
	known.statistics = copy_into(known_context, known.statistics);
	entry = hash_search(known_columns, &known.key, HASH_ENTER, &found);
	if (found && entry->statistics != NULL)
		heap_freetuple(entry->statistics);
	*entry = known;
}

/* A sample of the result is better than any of its origins, and so is kept. */
static bool
is_current(const KnownColumn *known, const Estimate *estimate,
		   bool wants_spread)
{
	if (TimestampDifferenceExceeds(
			known->sampled_at, GetCurrentStatementStartTimestamp(), MAX_AGE_MS))
		return false;
	if (known->was_cached != estimate->is_cached)
		return known->was_cached;
	return fabs(estimate->rows - known->rows) <=
			   TOLERATED_GROWTH * known->rows &&
		   (known->has_spread || !wants_spread);
}

static void
sample_request(const Request *request, void *argument)
{
	Sampling *sampling = argument;

	sampling->statistics =
		copy_into(sampling->context, column_sample(request, &sampling->column));
}

static HeapTuple
find_statistics(const Estimate *estimate, SampledColumn column)
{
	const char *name = psprintf("%u %d %u %s", column.type, column.typmod,
								column.collation, column.name);
	Digest key = digest_of(slice_from_cstring(name), estimate->identity.low);
	const KnownColumn *known =
		known_columns != NULL
			? hash_search(known_columns, &key, HASH_FIND, NULL)
			: NULL;
	Sampling sampling = {column, CurrentMemoryContext};

	if (known != NULL && is_current(known, estimate, column.wants_spread))
		return heap_copytuple(known->statistics);
	estimate_with_request(estimate, sample_request, &sampling);
	remember((KnownColumn){key, sampling.statistics,
						   GetCurrentStatementStartTimestamp(), estimate->rows,
						   estimate->is_cached,
						   estimate->is_cached || column.wants_spread});
	return sampling.statistics;
}

/* Whether a condition other than an equality reads the column. */
static bool
has_inequality(RelOptInfo *rel, AttrNumber column)
{
	ListCell *cell;

	foreach (cell, rel->baserestrictinfo)
	{
		Expr *clause = lfirst_node(RestrictInfo, cell)->clause;
		Bitmapset *columns = NULL;
		const Key *key;

		pull_varattnos((Node *) clause, rel->relid, &columns);
		if (!bms_is_member(column - FirstLowInvalidHeapAttributeNumber,
						   columns))
			continue;
		key = key_from_clause(clause, (int) rel->relid);
		if (key == NULL || key_is_range(key))
			return true;
	}
	return false;
}

static SampledColumn
describe_column(RelOptInfo *rel, const Estimate *estimate, AttrNumber number)
{
	const RangeTblFunction *range = estimate->range;
	SampledColumn column = {
		.name = strVal(list_nth(range->funccolnames, number - 1)),
		.typmod = list_nth_int(range->funccoltypmods, number - 1),
		.collation = list_nth_oid(range->funccolcollations, number - 1),
		.rows = estimate->rows,
		.wants_spread = has_inequality(rel, number)};

	column.type = getBaseTypeAndTypmod(
		list_nth_oid(range->funccoltypes, number - 1), &column.typmod);
	return column;
}

/* The planner's own "rel" is that of the subquery, if it looks into one. */
static RelOptInfo *
attached_relation(PlannerInfo *root, const RangeTblEntry *rte)
{
	for (int i = 1;
		 i < root->simple_rel_array_size && rte->rtekind == RTE_FUNCTION; i++)
	{
		RelOptInfo *rel = root->simple_rel_array[i];

		if (root->simple_rte_array[i] == rte && rel != NULL &&
			rel->fdw_private != NULL &&
			table_function_of(rte) != FUNCTION_OTHER)
			return rel;
	}
	return NULL;
}

/*
 * A sample may hold values that the view does not show.  So any operator may
 * see them only if the user could read them with the view's rights.
 */
static bool
at_relation_stats(PlannerInfo *root, RangeTblEntry *rte, AttrNumber column,
				  VariableStatData *data)
{
	RelOptInfo *rel = attached_relation(root, rte);
	const Attachment *attached;
	const Estimate *estimate;

	if (rel == NULL || column <= 0)
		return next_hook != NULL && next_hook(root, rte, column, data);
	attached = rel->fdw_private;
	estimate = attached->estimate;
	if (estimate->is_query)
	{
		data->statsTuple =
			find_statistics(estimate, describe_column(rel, estimate, column));
		data->acl_ok = attached->is_measuring_keys ||
					   has_privs_of_role(GetUserId(), estimate->role);
	}
	if (data->statsTuple == NULL && data->vartype != BOOLOID)
		data->statsTuple = column_with_distinct(
			pow(estimate->rows, 1 - ROWS_PER_VALUE_EXPONENT));
	data->freefunc = heap_freetuple;
	return true;
}

void
statistics_attach(RelOptInfo *rel, const Estimate *estimate)
{
	Attachment *attached = palloc0(sizeof(Attachment));

	attached->estimate = estimate;
	rel->fdw_private = attached;
}

/* A RestrictInfo remembers what was guessed before there were statistics. */
double
statistics_selectivity(PlannerInfo *root, RelOptInfo *rel, List *conditions,
					   bool are_keys)
{
	Attachment *attached = rel->fdw_private;
	double share;

	attached->is_measuring_keys = are_keys;
	share =
		clauselist_selectivity(root, extract_actual_clauses(conditions, false),
							   (int) rel->relid, JOIN_INNER, NULL);
	attached->is_measuring_keys = false;
	return share;
}

void
statistics_init(void)
{
	next_hook = get_relation_stats_hook;
	get_relation_stats_hook = at_relation_stats;
}
