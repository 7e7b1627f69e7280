/*
 * custom_node.h
 *	  The custom scan that stands in for a function scan of views, onto.sparql,
 *	  onto.sparql_table and onto.instances.
 */
#ifndef ONTO_CUSTOM_NODE_H
#define ONTO_CUSTOM_NODE_H

#include "nodes/extensible.h"

#define SCAN_NAME "Ontocache"

/* The positions in a path's custom_private. */
typedef enum PathItem
{
	PATH_FUNCTION,	/* an Integer: the TableFunction */
	PATH_USED,		/* an IntList of columns, from 0 */
	PATH_PUSHED,	/* RestrictInfos of the keys that narrow the query */
	PATH_LOOKED_UP, /* those of the keys that only its result can take */
	PATH_ORDER		/* an IntList of OrderItems; NIL if there is no order */
} PathItem;

typedef enum OrderItem
{
	ORDER_COLUMN, /* its position among the used ones */
	ORDER_COLLATION,
	ORDER_DESCENDING,
	ORDER_NULLS_FIRST
} OrderItem;

/* The positions in a plan's custom_private. */
typedef enum PlanItem
{
	PLAN_FUNCTION,
	PLAN_USED,
	PLAN_NAMES, /* Strings: all columns, as the call declares them */
	PLAN_ALIAS, /* a String */
	PLAN_ROWS,	/* a Float: how many the whole result has */
	PLAN_ORDER
} PlanItem;

/* The positions in its custom_exprs. */
typedef enum PlanExpression
{
	PLAN_CALL,
	PLAN_PUSHED,
	PLAN_LOOKED_UP
} PlanExpression;

/* custom_path.c */
extern void scan_init(void);

/* custom_plan.c */
extern const CustomPathMethods scan_path_methods;
extern const CustomScanMethods scan_plan_methods;

/* custom_exec.c */
extern Node *scan_create_state(CustomScan *plan);

/* custom_explain.c */
struct SourceTally;
struct ExplainState;

extern void scan_explain(CustomScanState *node, const struct SourceTally *tally,
						 List *ancestors, struct ExplainState *explain);

#endif /* ONTO_CUSTOM_NODE_H */
