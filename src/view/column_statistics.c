/*
 * column_statistics.c
 *	  How many distinct values the planner takes a column of the scan to have.
 *
 * Without statistics it assumes 200, and so expects a join from ten rows to a
 * million to give fifty thousand.  The columns of a view are mostly names.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "utils/rel.h"
#include "utils/selfuncs.h"

#include "view/custom_node.h"

/* Each value is taken to occur in this power of the rows. */
#define ROWS_PER_VALUE_EXPONENT 0.2

static get_relation_stats_hook_type next_hook = NULL;

double
scan_value_share(double rows)
{
	return pow(Max(rows, 1), ROWS_PER_VALUE_EXPONENT - 1);
}

static HeapTuple
form_statistics(double distinct)
{
	Relation catalog = table_open(StatisticRelationId, AccessShareLock);
	Datum values[Natts_pg_statistic] = {0};
	bool nulls[Natts_pg_statistic];
	HeapTuple tuple;

	for (int i = 0; i < Natts_pg_statistic; i++)
		nulls[i] = i >= Anum_pg_statistic_stanumbers1 - 1;
	values[Anum_pg_statistic_stadistinct - 1] =
		Float4GetDatum((float) distinct);
	tuple = heap_form_tuple(RelationGetDescr(catalog), values, nulls);
	table_close(catalog, AccessShareLock);
	return tuple;
}

static bool
at_relation_stats(PlannerInfo *root, RangeTblEntry *rte, AttrNumber column,
				  VariableStatData *data)
{
	RelOptInfo *rel = data->rel;

	/* The relation has our path once its size is known. */
	if (rte->rtekind != RTE_FUNCTION || rel == NULL || rel->pathlist == NIL ||
		!IsA(linitial(rel->pathlist), CustomPath) ||
		linitial_node(CustomPath, rel->pathlist)->methods !=
			&scan_path_methods ||
		data->vartype == BOOLOID)
		return next_hook != NULL && next_hook(root, rte, column, data);
	data->statsTuple = form_statistics(1 / scan_value_share(rel->tuples));
	data->freefunc = heap_freetuple;
	return true;
}

void
scan_statistics_init(void)
{
	next_hook = get_relation_stats_hook;
	get_relation_stats_hook = at_relation_stats;
}
