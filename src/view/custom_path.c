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

#include "base/compat.h"
#include "base/settings.h"
#include "view/call_estimate.h"
#include "view/custom_node.h"
#include "view/key.h"

/* In units of cpu_tuple_cost, which is about what a cached row costs. */
#define COMPUTED_ROW_COST 5
#define INDEX_PROBE_COST 20
#define QUERY_PROBE_COST 150

typedef struct Candidate
{
	PlannerInfo *root;
	RelOptInfo *rel;
	TableFunction function;
	List *used;
	Estimate estimate;
} Candidate;

/* The conditions of one path, sorted by what can be done with them. */
typedef struct Conditions
{
	List *pushed;
	List *looked_up;
	List *others;
	double values; /* how many the shortest useful key has; 0 without one */
	double rows;   /* that the keys leave */
} Conditions;

static set_rel_pathlist_hook_type next_hook = NULL;

static Key *
key_from_restriction(const Candidate *scan, RestrictInfo *condition)
{
	Key *key;

	if (scan->function == FUNCTION_SPARQL || condition->pseudoconstant ||
		!restriction_is_securely_promotable(condition, scan->rel))
		return NULL;
	key = key_from_clause(condition->clause, (int) scan->rel->relid);
	if (key == NULL || contain_volatile_functions((Node *) key->operand) ||
		contain_subplans((Node *) key->operand) ||
		bms_is_member((int) scan->rel->relid,
					  pull_varnos(scan->root, (Node *) key->operand)))
		return NULL;
	return key;
}

static bool
is_pushable(const Candidate *scan, const Key *key)
{
	return key->kind != KEY_TYPED &&
		   bms_is_member(key->column, scan->estimate.pushable);
}

static void
add_key(const Candidate *scan, Conditions *sorted, RestrictInfo *condition,
		const Key *key)
{
	double values = key->is_list
						? Max(1, EstimateArrayLength(scan->root, key->operand))
						: 1;

	if (is_pushable(scan, key))
		sorted->pushed = lappend(sorted->pushed, condition);
	else
		sorted->looked_up = lappend(sorted->looked_up, condition);
	if ((is_pushable(scan, key) || scan->estimate.is_cached) &&
		(sorted->values == 0 || values < sorted->values))
		sorted->values = values;
	sorted->rows *= Min(1, values * scan_value_share(scan->estimate.rows));
}

static Conditions
sort_conditions(const Candidate *scan, List *conditions)
{
	Conditions sorted = {.rows = scan->estimate.rows};
	ListCell *cell;

	foreach (cell, conditions)
	{
		Key *key = key_from_restriction(scan, lfirst(cell));

		if (key != NULL)
			add_key(scan, &sorted, lfirst(cell), key);
		else
			sorted.others = lappend(sorted.others, lfirst(cell));
	}
	return sorted;
}

static void
set_costs(const Candidate *scan, Path *path, List *conditions,
		  const Conditions *sorted)
{
	bool is_cached = scan->estimate.is_cached;
	double read =
		sorted->values > 0 ? clamp_row_est(sorted->rows) : scan->estimate.rows;
	double opening = is_cached ? INDEX_PROBE_COST : QUERY_PROBE_COST;
	double per_row = is_cached ? 1 : COMPUTED_ROW_COST;
	QualCost filter;

	cost_qual_eval(&filter, conditions, scan->root);
	path->rows = clamp_row_est(
		sorted->rows * clauselist_selectivity(scan->root, sorted->others,
											  (int) scan->rel->relid,
											  JOIN_INNER, NULL));
	path->startup_cost = filter.startup + path->pathtarget->cost.startup +
						 cpu_tuple_cost * (opening + sorted->values);
	path->total_cost = path->startup_cost +
					   read * (cpu_tuple_cost * per_row + filter.per_tuple) +
					   path->rows * path->pathtarget->cost.per_tuple;
}

static Path *
create_path(const Candidate *scan, Relids outer)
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
	sorted = sort_conditions(scan, conditions);
	set_costs(scan, path, conditions, &sorted);
	if (path->param_info != NULL)
		path->param_info->ppi_rows = path->rows;

	custom->flags =
		CUSTOMPATH_SUPPORT_BACKWARD_SCAN | CUSTOMPATH_SUPPORT_PROJECTION;
	custom->custom_private = list_make4(makeInteger(scan->function), scan->used,
										sorted.pushed, sorted.looked_up);
	custom->methods = &scan_path_methods;
	return path;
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

		if (key == NULL ||
			!(is_pushable(scan, key) || scan->estimate.is_cached))
			continue;
		outer = bms_union(condition->clause_relids, scan->rel->lateral_relids);
		outer = bms_del_member(outer, (int) scan->rel->relid);
		add_path(scan->rel, create_path(scan, outer));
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

static TableFunction
served_function(const RangeTblEntry *rte)
{
	Node *call;

	if (rte->rtekind != RTE_FUNCTION || rte->funcordinality ||
		list_length(rte->functions) != 1)
		return FUNCTION_OTHER;
	call = linitial_node(RangeTblFunction, rte->functions)->funcexpr;
	if (!IsA(call, FuncExpr) || contain_volatile_functions(call) ||
		contain_subplans(call))
		return FUNCTION_OTHER;
	return table_function_identify(((FuncExpr *) call)->funcid);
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
	Candidate scan = {root, rel, served_function(rte),
					  .estimate.rows = rel->tuples};
	Path *plain;

	if (scan.function == FUNCTION_OTHER || IS_DUMMY_REL(rel) ||
		!find_used_columns(&scan))
		return;
	estimate_call(root, scan.function, linitial(rte->functions),
				  &scan.estimate);
	rel->tuples = scan.estimate.rows;
	plain = create_path(&scan, rel->lateral_relids);
	set_rows(root, rel, plain->rows);
	rel->pathlist = NIL;
	add_path(rel, plain);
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
	scan_statistics_init();
	next_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = at_rel_pathlist;
}
