/*
 * joins.h
 *	  Orders the parts of a join, by estimates of their sizes.
 *
 * Costs are counted in probes.
 */
#ifndef ONTO_JOINS_H
#define ONTO_JOINS_H

#include "sparql/plan/evidence.h"

/* The share of rows that a filter is taken to leave. */
#define FILTER_SELECTIVITY 0.5

/* The cost of passing a row on. */
#define ROW_COST 0.1

/* A probe of an index costs as much as hashing this many quads. */
#define QUADS_PER_PROBE 8

/* Below this, probing for each row is cheap whatever the alternative. */
#define FEW_ROWS 64

/* A join that costs less is not worth much thought. */
#define SMALL_COST 1000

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
	double domains[QUAD_WIDTH];		 /* by column; 0 until it is needed */
	double selectivity; /* of the filters that await its variables */
	uint16 estimated;	/* a bit for each valid member of "estimates" */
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

/* choices.c */

/* A VALUES whose join with the node is that filter on it; or NULL. */
extern Algebra *values_for(const Planner *planner, Stream stream,
						   const Algebra *node, const Expression *expression);

/* For an || of such conditions: a union that is the filtered node; or NULL. */
extern const Algebra *union_for(const Planner *planner, Stream stream,
								const Algebra *node,
								const Expression *condition);

/* conjunction.c */

/* For a basic graph pattern or a join. */
extern Stream plan_conjunction(const Planner *planner, Stream stream,
							   const Algebra *node);

/* The node's parts in a cheap order, for a stream that these conditions await.
 */
extern JoinOrder order_conjunction(const Planner *planner, const Algebra *node,
								   const Bitmapset *bound, double rows,
								   List *conditions);

/* Joins the parts in the order given. */
extern Stream plan_parts(const Planner *planner, Stream stream, List *parts);

/* The same, with no semi-join for the first. */
extern Stream plan_parts_from_first(const Planner *planner, Stream stream,
									List *parts);

/* The algebra that they stand for. */
extern const Algebra *join_of_parts(List *parts);

/* equalities.c */

/* Adds a key for one of the conditions, if any is an equality of the sides. */
extern void plan_equality_key(const Planner *planner, List *conditions,
							  Stream *left, Stream *right, HashJoinPlan *plan);

/* The first parts, if only such a filter ties them to the stream; or NIL. */
extern List *parts_joined_by_equality(const Planner *planner, Stream stream,
									  List *parts);

/*
 * The node with a comparison as a filter below its last BINDs, where it can
 * become a join's key or drop rows early; or NULL.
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

/* The same after these parts, of whose values it may know only a share. */
extern double part_fanout_after(const Planner *planner, JoinPart *part,
								List *earlier, const Bitmapset *bound);

/* The number of different values that it has for a variable. */
extern double part_values(const Planner *planner, JoinPart *part,
						  Variable variable);

/* Tells apart its estimates for different bindings. */
extern int part_estimate_number(const Planner *planner, const JoinPart *part,
								const Bitmapset *bound);

extern double estimate_groups(double rows);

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

/* sampling.c */

/* Tries the conditions on some matches of the part.  False if none is new. */
extern bool sample_conditions(const Planner *planner, const JoinPart *part,
							  List *conditions);

/* Sets the part's selectivity, from what is known. */
extern void part_note_conditions(const Planner *planner, JoinPart *part,
								 List *conditions);

/* searches.c */
extern Stream plan_search(const Planner *planner, Stream stream,
						  const Algebra *node);
extern double estimate_search(const TextSearch *search, const Bitmapset *bound);
extern int search_estimate_number(const TextSearch *search,
								  const Bitmapset *bound);

/* These put each search after what binds its words, and consume the list. */
extern List *parts_with_words_first(List *parts);
extern List *nodes_with_words_first(List *nodes);

extern bool node_awaits_words_of(const Algebra *node, const Algebra *other);

/* unneeded.c */

/* Joins the first parts by a semi-join, if that pays, and drops them. */
extern bool plan_unneeded_parts(const Planner *planner, Stream *stream,
								List **parts);

/* Drops the rows that differ only in what is no longer needed, if that pays. */
extern Stream plan_early_distinct(const Planner *planner, Stream stream,
								  List *parts);

/* Starts from the different predicates or objects of the first part, if it
 * pays. */
extern Stream plan_distinct_keys(const Planner *planner, Stream stream,
								 List *parts);

/* What an order costs with all those, for "rows" rows that bind "bound". */
extern double order_cost_on_demand(const Planner *planner, List *parts,
								   const Bitmapset *bound, double rows,
								   const Bitmapset *filtered);

/* All that the parts look at. */
extern Bitmapset *parts_mentioned_variables(List *parts);

/* value_start.c */

/* Binds the object of a join's first part to what a range leaves, if that pays.
 */
extern Stream plan_value_range(const Planner *planner, Stream stream,
							   JoinPart *first);

/*
 * For a sort that keeps "bound" of about "rows" solutions of the body: a start
 * that binds the key's variable a window at a time, if that pays.
 */
extern bool plan_first_values(const Planner *planner, const Algebra *body,
							  const OrderKey *key, double rows, int64 bound,
							  Stream *start);

/* narrowing.c */

/* Notes that every row of the stream agrees with a solution of the part. */
extern Stream stream_add_anchor(const Planner *planner, Stream stream,
								JoinPart *part);

/* Those parts, as far as they were matched in the active graph. */
extern List *stream_anchor_parts(const Planner *planner, Stream stream);

/* The node without solutions that the stream cannot match, if that pays. */
extern const Algebra *node_narrowed_to(const Planner *planner, Stream stream,
									   const Algebra *node);

/* Joins the node by evaluating it for each row's keys alone, if that pays. */
extern bool plan_for_each_row(const Planner *planner, Stream *stream,
							  const Algebra *node, bool is_optional);

/* reuse.c */

/* Joins the parts in that order, unless starting from the cache is cheaper. */
extern Stream plan_sharing(const Planner *planner, Stream stream,
						   const JoinOrder *order);

#endif /* ONTO_JOINS_H */
