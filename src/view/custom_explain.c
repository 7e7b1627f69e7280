/*
 * custom_explain.c
 *	  What EXPLAIN shows of the custom scan.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "utils/builtins.h"
#include "utils/ruleutils.h"

#include "base/compat.h"
#include "view/custom_node.h"
#include "view/source.h"

#include EXPLAIN_FORMAT_HEADER
#include EXPLAIN_STATE_HEADER /* NOLINT: one header before version 18 */

static void
show_expression(const char *label, Node *expression, CustomScan *plan,
				List *ancestors, ExplainState *explain)
{
	List *context = set_deparse_context_plan(explain->deparse_cxt,
											 (Plan *) plan, ancestors);

	ExplainPropertyText(
		label, deparse_expression(expression, context, explain->verbose, false),
		explain);
}

static void
show_keys(const char *label, PlanExpression item, CustomScan *plan,
		  List *ancestors, ExplainState *explain)
{
	List *clauses = list_nth(plan->custom_exprs, item);

	if (clauses != NIL)
		show_expression(label, (Node *) make_ands_explicit(clauses), plan,
						ancestors, explain);
}

static void
show_order(CustomScan *plan, ExplainState *explain)
{
	List *order = list_nth(plan->custom_private, PLAN_ORDER);
	int column;

	if (order == NIL)
		return;
	column = list_nth_int(list_nth(plan->custom_private, PLAN_USED),
						  list_nth_int(order, ORDER_COLUMN));
	ExplainPropertyText(
		"Order",
		psprintf("%s%s",
				 quote_identifier(strVal(list_nth(
					 list_nth(plan->custom_private, PLAN_NAMES), column))),
				 list_nth_int(order, ORDER_DESCENDING) ? " DESC" : ""),
		explain);
}

static void
show_count(const char *label, int64 count, ExplainState *explain)
{
	if (count > 0 || explain->format != EXPLAIN_FORMAT_TEXT)
		ExplainPropertyInteger(label, NULL, count, explain);
}

static void
show_tally(const SourceTally *tally, ExplainState *explain)
{
	int64 lookups = tally->hits + tally->misses;

	if (lookups + tally->uncached == 0)
		return;
	ExplainPropertyText("Cache",
						lookups == 0				? "off"
						: tally->misses == 0		? "hit"
						: tally->patches == lookups ? "patched"
						: tally->hits == 0			? "miss"
													: "mixed",
						explain);
	if (lookups > 1)
	{
		show_count("Cache Hits", tally->hits, explain);
		show_count("Cache Misses", tally->misses, explain);
		show_count("Cache Patches", tally->patches, explain);
	}
	show_count("Narrowed Queries", tally->narrowed, explain);
	show_count("Index Lookups", tally->indexed, explain);
}

void
scan_explain(CustomScanState *node, const SourceTally *tally, List *ancestors,
			 ExplainState *explain)
{
	CustomScan *plan = (CustomScan *) node->ss.ps.plan;

	ExplainPropertyText(
		"Source", strVal(list_nth(plan->custom_private, PLAN_ALIAS)), explain);
	if (explain->verbose)
		show_expression("Function Call",
						list_nth(plan->custom_exprs, PLAN_CALL), plan,
						ancestors, explain);
	show_keys("Pushed Down", PLAN_PUSHED, plan, ancestors, explain);
	show_keys("Result Lookup", PLAN_LOOKED_UP, plan, ancestors, explain);
	show_order(plan, explain);
	if (explain->analyze)
		show_tally(tally, explain);
}
