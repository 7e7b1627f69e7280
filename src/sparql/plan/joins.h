/*
 * joins.h
 *	  Orders the parts of a join, by estimates of their sizes.
 *
 * Costs are counted in probes.
 */
#ifndef ONTO_JOINS_H
#define ONTO_JOINS_H

#include "sparql/plan/planner.h"

/* The share of rows that a filter is taken to leave. */
#define FILTER_SELECTIVITY 0.5

/* The cost of passing a row on. */
#define ROW_COST 0.1

/* A probe of an index costs as much as hashing this many quads. */
#define QUADS_PER_PROBE 8

/* Below this, probing for each row is cheap whatever the alternative. */
#define FEW_ROWS 64

/* One for each set of positions that earlier parts may have bound. */
#define ESTIMATE_COUNT (QUAD_ALL + 1)

/* A part of a join: a triple pattern, or else another node. */
typedef struct JoinPart
{
	const TriplePattern *pattern;
	const Algebra *node;
	Quad constants;
	Bitmapset *variables;
	Columns columns;				 /* the same */
	const Bitmapset *join_variables; /* that two parts of its join have */
	uint16 estimated; /* a bit for each valid member of "estimates" */
	double estimates[ESTIMATE_COUNT];
} JoinPart;

/* Some parts in an order, and what joining them leads to. */
typedef struct JoinOrder
{
	List *parts;
	Bitmapset *bound;
	double rows;
	double cost;
} JoinOrder;

/* conjunction.c */

/* For a basic graph pattern or a join. */
extern Stream plan_conjunction(const Planner *planner, Stream stream,
							   const Algebra *node);

/* Joins the parts in the order given. */
extern Stream plan_parts(const Planner *planner, Stream stream, List *parts);

/* The algebra that they stand for. */
extern const Algebra *join_of_parts(List *parts);

/* equalities.c */

/* Adds a key for one of the conditions, if any is an equality of the sides. */
extern void plan_equality_key(const Planner *planner, List *conditions,
							  Stream *left, Stream *right, HashJoinPlan *plan);

/* The parts from "first" that only such a filter ties to the stream; or NIL. */
extern List *parts_joined_by_equality(const Planner *planner, Stream stream,
									  List *parts, int first);

/*
 * The node with an equality as a filter below its last BINDs, where it can
 * become a join's key; or NULL.
 */
extern const Algebra *filter_before_binds(Stream stream, const Algebra *node,
										  const Expression *condition);

/* estimate.c */
extern JoinPart *part_for_pattern(const Planner *planner,
								  const TriplePattern *pattern);
extern JoinPart *part_for_node(const Algebra *node);

/* Its solutions for each row in which these variables are bound. */
extern double part_fanout(const Planner *planner, JoinPart *part,
						  const Bitmapset *bound);

/* How many of the stream's rows will be read before the consumer stops. */
extern double planner_rows_needed(const Planner *planner, Stream stream);

/* join_order.c */

/* Appends a part.  Filters await the variables in "filtered". */
extern void order_append(const Planner *planner, JoinOrder *order,
						 JoinPart *part, const Bitmapset *filtered);

/* A cheap order in which to join the parts to "rows" rows. */
extern JoinOrder order_parts(const Planner *planner, List *parts,
							 const Bitmapset *bound, double rows,
							 const Bitmapset *filtered);

/* semijoin.c */

/* Notes that every row of the stream agrees with a solution of the part. */
extern Stream stream_add_anchor(const Planner *planner, Stream stream,
								JoinPart *part);

/* The node without solutions that the stream cannot match, if that pays. */
extern const Algebra *node_narrowed_to(const Planner *planner, Stream stream,
									   const Algebra *node);

/* reuse.c */

/* Joins the parts in that order, unless starting from the cache is cheaper. */
extern Stream plan_sharing(const Planner *planner, Stream stream,
						   const JoinOrder *order);

#endif /* ONTO_JOINS_H */
