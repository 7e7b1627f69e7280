/*
 * custom_plan.c
 *	  Turns a path of the custom scan into a plan.
 *
 * There is no table to open, so the plan scans no relation, and lists the
 * columns that it returns.  Keys stay among its conditions, to be checked.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "optimizer/restrictinfo.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"

#include "base/compat.h"
#include "view/custom_node.h"

static List *
scan_targets(RangeTblEntry *rte, Index relid, List *used)
{
	List *columns;
	List *targets = NIL;
	ListCell *cell;

	ExpandRteColumns(rte, (int) relid, &columns);
	foreach (cell, used)
		targets = lappend(
			targets, makeTargetEntry(list_nth(columns, lfirst_int(cell)),
									 (AttrNumber) (list_length(targets) + 1),
									 NULL, false));
	return targets;
}

static List *
key_clauses(const CustomPath *path, PathItem item)
{
	return extract_actual_clauses(list_nth(path->custom_private, item), false);
}

static Plan *
create_plan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets,
			List *conditions, List *children)
{
	RangeTblEntry *rte = planner_rt_fetch(rel->relid, root);
	RangeTblFunction *call = linitial(rte->functions);
	List *used = list_nth(path->custom_private, PATH_USED);
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.plan.targetlist = targets;
	plan->scan.plan.qual = extract_actual_clauses(conditions, false);
	plan->flags = path->flags;
	plan->custom_scan_tlist = scan_targets(rte, rel->relid, used);
	plan->custom_exprs =
		list_make3(call->funcexpr, key_clauses(path, PATH_PUSHED),
				   key_clauses(path, PATH_LOOKED_UP));
	plan->custom_private = list_make5(
		list_nth(path->custom_private, PATH_FUNCTION), used,
		call->funccolnames != NIL ? call->funccolnames : rte->eref->colnames,
		makeString(rte->eref->aliasname),
		makeFloat(psprintf("%.1f", rel->tuples)));
	plan->custom_private = lappend(plan->custom_private,
								   list_nth(path->custom_private, PATH_ORDER));
	plan->methods = &scan_plan_methods;
	return &plan->scan.plan;
}

const CustomPathMethods scan_path_methods = {.CustomName = SCAN_NAME,
											 .PlanCustomPath = create_plan};

const CustomScanMethods scan_plan_methods = {
	.CustomName = SCAN_NAME, .CreateCustomScanState = scan_create_state};
