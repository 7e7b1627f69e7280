/*
 * custom_path.c
 *	  Replaces the function scan of a call with paths of the custom scan.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "utils/selfuncs.h"
#include "utils/typcache.h"

#include "base/compat.h"
#include "base/settings.h"
#include "convert/convert.h"
#include "view/column_statistics.h"
#include "view/custom_node.h"
#include "view/key.h"

/* In units of cpu_tuple_cost, which is about what a cached row costs. */
#define COMPUTED_ROW_COST 5
#define INDEX_PROBE_COST 20
#define QUERY_PROBE_COST 150
#define ORDERED_ROW_COST 2

/* A range that leaves more of the rows is not worth an index. */
#define WIDEST_RANGE 0.5

typedef struct Candidate
{
	PlannerInfo *root;
	RelOptInfo *rel;
	List *used;
	Estimate *estimate;
} Candidate;

typedef struct KeyCondition
{
	RestrictInfo *condition;
	Key *key;
	double share; /* of the rows, that it leaves with the range's other end */
} KeyCondition;

/* The conditions of one path, sorted by what can be done with them. */
typedef struct Conditions
{
	List *pushed;
	List *looked_up;
	double values; /* how many the best useful key has; 0 without one */
	double read;   /* the share of the rows that it leaves */
	double kept;   /* the share that all conditions leave */
} Conditions;

static set_rel_pathlist_hook_type next_hook = NULL;

static Key *
key_from_restriction(const Candidate *scan, RestrictInfo *condition)
{
	Key *key;

	if (scan->estimate->function == FUNCTION_SPARQL ||
		condition->pseudoconstant ||
		!restriction_is_securely_promotable(condition, scan->rel))
		return NULL;
	key = key_from_clause(condition->clause, (int) scan->rel->relid);
	if (key == NULL || (key_is_range(key) && !scan->estimate->is_query) ||
		contain_volatile_functions((Node *) key->operand) ||
		contain_subplans((Node *) key->operand) ||
		bms_is_member((int) scan->rel->relid,
					  pull_varnos(scan->root, (Node *) key->operand)))
		return NULL;
	return key;
}

static bool
is_pushable(const Candidate *scan, const Key *key)
{
	if (key->kind != KEY_TYPED)
		return bms_is_member(key->column, scan->estimate->pushable);
	return bms_is_member(key->column, scan->estimate->traceable) &&
		   converter_can_try(key->type, key->typmod);
}

/* The server takes the two ends of a range together if it is given both. */
static void
measure_key(const Candidate *scan, KeyCondition *measured, List *keys)
{
	List *conditions = NIL;
	ListCell *cell;

	foreach (cell, keys)
	{
		KeyCondition *other = lfirst(cell);

		if (other == measured || key_shares_order(other->key, measured->key))
			conditions = lappend(conditions, other->condition);
	}
	measured->share =
		statistics_selectivity(scan->root, scan->rel, conditions, true);
}

static int
compare_shares(const ListCell *left, const ListCell *right)
{
	double a = ((const KeyCondition *) lfirst(left))->share;
	double b = ((const KeyCondition *) lfirst(right))->share;

	return (a > b) - (a < b);
}

/* A List of KeyCondition, the narrowest first.  Sets "kept". */
static List *
find_keys(const Candidate *scan, List *conditions, double *kept)
{
	List *keys = NIL;
	List *keyed = NIL;
	List *others = NIL;
	ListCell *cell;

	foreach (cell, conditions)
	{
		KeyCondition *found = palloc(sizeof(KeyCondition));

		*found = (KeyCondition){lfirst(cell),
								key_from_restriction(scan, lfirst(cell))};
		if (found->key == NULL)
		{
			others = lappend(others, found->condition);
			continue;
		}
		keys = lappend(keys, found);
		keyed = lappend(keyed, found->condition);
	}
	foreach (cell, keys)
		measure_key(scan, lfirst(cell), keys);
	list_sort(keys, compare_shares);
	*kept = statistics_selectivity(scan->root, scan->rel, keyed, true) *
			statistics_selectivity(scan->root, scan->rel, others, false);
	return keys;
}

/* Only a range of the same column can narrow a pass that is in order. */
static bool
narrows(const Candidate *scan, const Key *key, const Key *order)
{
	if (order != NULL)
		return key_shares_order(key, order);
	return is_pushable(scan, key) || scan->estimate->is_cached;
}

static Conditions
sort_conditions(const Candidate *scan, List *conditions, const Key *order)
{
	Conditions sorted = {.read = 1};
	ListCell *cell;

	foreach (cell, find_keys(scan, conditions, &sorted.kept))
	{
		const KeyCondition *found = lfirst(cell);
		const Key *key = found->key;

		if (key_is_range(key) && found->share > WIDEST_RANGE && order == NULL)
			continue;
		if (is_pushable(scan, key))
			sorted.pushed = lappend(sorted.pushed, found->condition);
		else
			sorted.looked_up = lappend(sorted.looked_up, found->condition);
		if (sorted.values > 0 || !narrows(scan, key, order))
			continue;
		sorted.read = found->share;
		sorted.values =
			key->is_list ? Max(1, EstimateArrayLength(scan->root, key->operand))
						 : 1;
	}
	return sorted;
}

static void
set_costs(const Candidate *scan, Path *path, List *conditions,
		  const Conditions *sorted, bool is_ordered)
{
	bool is_cached = scan->estimate->is_cached;
	double read = clamp_row_est(scan->estimate->rows * sorted->read);
	double opening = is_cached ? INDEX_PROBE_COST : QUERY_PROBE_COST;
	double per_row = is_ordered	 ? ORDERED_ROW_COST
					 : is_cached ? 1
								 : COMPUTED_ROW_COST;
	QualCost filter;

	cost_qual_eval(&filter, conditions, scan->root);
	path->rows = clamp_row_est(scan->estimate->rows * sorted->kept);
	path->startup_cost = filter.startup + path->pathtarget->cost.startup +
						 cpu_tuple_cost * (opening + sorted->values);
	path->total_cost = path->startup_cost +
					   read * (cpu_tuple_cost * per_row + filter.per_tuple) +
					   path->rows * path->pathtarget->cost.per_tuple;
}

static List *
describe_order(const Candidate *scan, const KeyOrder *order)
{
	ListCell *cell;

	foreach (cell, order->key != NULL ? scan->used : NIL)
	{
		if (lfirst_int(cell) == order->key->column)
			return list_make4_int(foreach_current_index(cell),
								  (int) order->key->collation,
								  order->descending, order->nulls_first);
	}
	return NIL;
}

static Path *
create_path(const Candidate *scan, Relids outer, KeyOrder order)
{
	CustomPath *custom = makeNode(CustomPath);
	Path *path = &custom->path;
	List *conditions = scan->rel->baserestrictinfo;
	Conditions sorted;

	path->pathtype = T_CustomScan;
	path->parent = scan->rel;
	path->pathtarget = scan->rel->reltarget;
	path->param_info = get_baserel_parampathinfo(scan->root, scan->rel, outer);
	if (path->param_info != NULL)
		conditions =
			list_concat_copy(conditions, path->param_info->ppi_clauses);
	sorted = sort_conditions(scan, conditions, order.key);
	set_costs(scan, path, conditions, &sorted, order.key != NULL);
	if (path->param_info != NULL)
		path->param_info->ppi_rows = path->rows;

	custom->flags =
		CUSTOMPATH_SUPPORT_BACKWARD_SCAN | CUSTOMPATH_SUPPORT_PROJECTION;
	custom->custom_private = list_make5(
		makeInteger(scan->estimate->function), scan->used, sorted.pushed,
		sorted.looked_up, describe_order(scan, &order));
	custom->methods = &scan_path_methods;
	return path;
}

/* The key for a column of the scan that sorts so, or NULL. */
static Key *
key_for_pathkey(const Candidate *scan, const PathKey *wanted)
{
	ListCell *cell;

	foreach (cell, wanted->pk_eclass->ec_members)
	{
		EquivalenceMember *member = lfirst(cell);
		Var *column =
			key_column((Node *) member->em_expr, (int) scan->rel->relid);
		Key *key = column != NULL
					   ? key_for_order(column, wanted->pk_eclass->ec_collation)
					   : NULL;

		if (key != NULL && list_member_int(scan->used, key->column) &&
			wanted->pk_opfamily ==
				lookup_type_cache(key->type, TYPECACHE_BTREE_OPFAMILY)
					->btree_opf)
			return key;
	}
	return NULL;
}

/* Only where few rows may be wanted: sorting all costs about the same. */
static void
add_ordered_path(const Candidate *scan)
{
	PlannerInfo *root = scan->root;
	PathKey *wanted;
	KeyOrder order;
	Path *path;

	if (!scan->estimate->is_query || !scan->estimate->is_cached ||
		root->query_pathkeys == NIL || root->tuple_fraction <= 0)
		return;
	wanted = linitial(root->query_pathkeys);
	order = (KeyOrder){key_for_pathkey(scan, wanted), PathKeyDescends(wanted),
					   wanted->pk_nulls_first};
	if (order.key == NULL)
		return;
	path = create_path(scan, scan->rel->lateral_relids, order);
	path->pathkeys = list_make1(wanted);
	add_path(scan->rel, path);
}

static bool
is_column(PlannerInfo *root, RelOptInfo *rel, EquivalenceClass *class,
		  EquivalenceMember *member, void *column)
{
	Var *var = key_column((Node *) member->em_expr, (int) rel->relid);

	return var != NULL && var->varattno - 1 == *(int *) column;
}

/* The join conditions that could be checked in this scan. */
static List *
join_conditions(const Candidate *scan)
{
	RelOptInfo *rel = scan->rel;
	List *conditions = NIL;
	ListCell *cell;

	foreach (cell, rel->joininfo)
	{
		if (join_clause_is_movable_to(lfirst(cell), rel))
			conditions = lappend(conditions, lfirst(cell));
	}
	foreach (cell, rel->has_eclass_joins ? scan->used : NIL)
		conditions = list_concat(
			conditions, generate_implied_equalities_for_column(
							scan->root, rel, is_column, &lfirst_int(cell),
							rel->lateral_referencers));
	return conditions;
}

/* Only where a probe spares computing or reading the whole result. */
static void
add_probing_paths(const Candidate *scan)
{
	ListCell *cell;

	foreach (cell, join_conditions(scan))
	{
		RestrictInfo *condition = lfirst(cell);
		Key *key = key_from_restriction(scan, condition);
		Relids outer;

		if (key == NULL || !narrows(scan, key, NULL))
			continue;
		outer = bms_union(condition->clause_relids, scan->rel->lateral_relids);
		outer = bms_del_member(outer, (int) scan->rel->relid);
		add_path(scan->rel, create_path(scan, outer, (KeyOrder){0}));
	}
}

/* False if the plan needs the whole row as one value, or a row mark. */
static bool
find_used_columns(Candidate *scan)
{
	RelOptInfo *rel = scan->rel;
	Bitmapset *numbers = NULL;
	ListCell *cell;

	pull_varattnos((Node *) rel->reltarget->exprs, rel->relid, &numbers);
	foreach (cell, rel->baserestrictinfo)
		pull_varattnos((Node *) lfirst_node(RestrictInfo, cell)->clause,
					   rel->relid, &numbers);
	for (int i = -1; (i = bms_next_member(numbers, i)) >= 0;)
	{
		int number = i + FirstLowInvalidHeapAttributeNumber;

		if (number <= 0)
			return false;
		scan->used = lappend_int(scan->used, number - 1);
	}
	return get_plan_rowmark(scan->root->rowMarks, rel->relid) == NULL;
}

/* A UNION ALL above has already added up its branches' rows. */
static void
set_rows(PlannerInfo *root, RelOptInfo *rel, double rows)
{
	double change = rows - rel->rows;

	rel->rows = rows;
	while (rel->reloptkind == RELOPT_OTHER_MEMBER_REL)
	{
		rel = find_base_rel(
			root, (int) root->append_rel_array[rel->relid]->parent_relid);
		rel->rows = clamp_row_est(rel->rows + change);
		rel->tuples = Max(rel->tuples, rel->rows);
	}
}

static void
replace_paths(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *rte)
{
	TableFunction function = table_function_of(rte);
	Candidate scan = {root, rel};
	Path *plain;

	if (function == FUNCTION_OTHER || IS_DUMMY_REL(rel) ||
		!find_used_columns(&scan))
		return;
	scan.estimate = palloc(sizeof(Estimate));
	*scan.estimate =
		(Estimate){function, linitial(rte->functions), .rows = rel->tuples};
	estimate_call(root, scan.estimate);
	rel->tuples = scan.estimate->rows;
	statistics_attach(rel, scan.estimate);
	plain = create_path(&scan, rel->lateral_relids, (KeyOrder){0});
	set_rows(root, rel, plain->rows);
	rel->pathlist = NIL;
	add_path(rel, plain);
	add_ordered_path(&scan);
	add_probing_paths(&scan);
}

static void
at_rel_pathlist(PlannerInfo *root, RelOptInfo *rel, Index rti,
				RangeTblEntry *rte)
{
	if (setting_custom_scan)
		replace_paths(root, rel, rte);
	if (next_hook != NULL)
		next_hook(root, rel, rti, rte);
}

void
scan_init(void)
{
	RegisterCustomScanMethods(&scan_plan_methods);
	statistics_init();
	next_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = at_rel_pathlist;
}
