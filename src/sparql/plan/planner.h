/*
 * planner.h
 *	  Turns the algebra into operators.
 *
 * A plan is grown from its leaf.  plan_join() takes the solutions so far and a
 * node of the algebra, and gives their join.  Where that is sound it passes the
 * bindings into the node, whose patterns then become probes; otherwise the node
 * is evaluated on its own, as the standard has it, and joined by hashing.
 *
 * Variables that a subquery hides have numbers of their own, so a projection
 * needs no operator.
 */
#ifndef ONTO_PLANNER_H
#define ONTO_PLANNER_H

#include "sparql/exec/constructors.h"

/* A plan so far, and what is known about its solutions. */
typedef struct Stream
{
	Operator *top;
	Bitmapset *possible; /* variables that its operators may bind */
	Bitmapset *certain;	 /* bound in every row, by the environment too */
	double rows;
	List *waiting; /* conjuncts of enclosing filters, not yet applied */
	const struct Anchor *anchors; /* see narrowing.c */
} Stream;

/* What a join may do with the cache of subqueries. */
typedef enum Sharing
{
	SHARING_FULL,
	SHARING_READ, /* it fills an entry, and admits no other */
	SHARING_NONE
} Sharing;

/* What the consumer makes of rows that agree in all that it looks at. */
typedef enum Duplicates
{
	DUPLICATES_KEPT,
	DUPLICATES_IGNORED,
	DUPLICATES_COUNTED
} Duplicates;

/* What is needed of the solutions.  Where duplicates are kept, everything. */
typedef struct Demand
{
	Duplicates duplicates;
	Bitmapset *variables; /* besides those of the waiting conjuncts */
	Variable *weight;	  /* for counts; NO_VARIABLE until a row has one */
} Demand;

/* What surrounds the node that is being planned. */
typedef struct Planner
{
	Run *run;
	const SparqlQuery *query;
	Environment *root; /* binds nothing */
	Environment *environment;
	ActiveGraph graph;
	const GraphScope *named; /* the dataset's named graphs */
	double wanted;			 /* rows after which the consumer stops */
	double runs; /* of this subplan: once for each outer row of an EXISTS */
	Demand demand;
	int narrowings;	  /* of the nodes around this one */
	int depth;		  /* of the groups that an estimate has looked into */
	bool is_repeated; /* a node around this one is planned more than once */
	struct Evidence *evidence;
	Rehearsal *rehearsal; /* that is being planned, or NULL */
	Sharing sharing;
	uint32 *asker; /* the query's fingerprint; 0 until it is needed */
} Planner;

#define ALL_ROWS 1e18

/*
 * To choose between sound plans, the planner looks only so many groups deep.
 * It does so at every level, so looking further would take cubic time.
 */
#define MAX_LOOKAHEAD 8

/* query.c */

/*
 * Sets "columns" to where the answer is in the rows.  A dataset that is not
 * "given" may still have default graphs; the named ones are then unrestricted.
 */
extern Operator *plan_query(Run *run, const SparqlQuery *query,
							struct Evidence *evidence, Columns *columns);

/* stream.c */
extern Stream stream_start(const Planner *planner);
extern Stream stream_feed(Stream source);
extern Stream stream_add(Stream stream, Operator *top, double rows);
extern Stream stream_bind(Stream stream, const Bitmapset *possible,
						  const Bitmapset *certain);
extern Stream stream_bind_variable(Stream stream, Variable variable,
								   bool certain);

/* The variables that are likely to have a value. */
extern Bitmapset *stream_bound(Stream stream);

/* After an operator that makes its rows from these variables alone. */
extern Stream stream_keep_only(Stream stream, const Bitmapset *variables);

extern Variable planner_add_variable(const Planner *planner);
extern Planner planner_wanting(const Planner *planner, double rows);
extern Algebra *algebra_create(AlgebraKind kind);
extern Expression *expression_of_variable(Variable variable);
extern Expression *expression_of_term(const Term *term);
extern Expression *expression_call(Builtin builtin, List *arguments);

/* demand.c */
extern Planner planner_demanding(const Planner *planner, Duplicates duplicates,
								 Bitmapset *variables);

/* Needs more variables too, and those of the active graph and the conjuncts. */
extern Planner planner_needing(const Planner *planner, Stream stream,
							   const Bitmapset *variables);

/* For the input of an operator that evaluates this, which may be NULL. */
extern Planner planner_evaluating(const Planner *planner, Stream stream,
								  const Expression *expression);

/* For the input of a GROUP.  "weight" is to be NO_VARIABLE. */
extern Planner planner_grouping(const Planner *planner, const Algebra *node,
								Variable *weight);

/* Whether it is a COUNT of a variable that is always bound, or of "*". */
extern bool aggregate_counts_rows(const Aggregate *aggregate,
								  const Bitmapset *certain);

/* plan.c */
extern Stream plan_join(const Planner *planner, Stream stream,
						const Algebra *node);

/* Whether the node has the same solutions for every row of an environment. */
extern bool node_ignores_environment(const Planner *planner,
									 const Algebra *node);

/* Evaluates the node on its own.  "condition" is for OPTIONAL, or NULL. */
extern Stream plan_hash_join(const Planner *planner, Stream stream,
							 JoinKind kind, const Algebra *node,
							 const Expression *condition);

/* Keeps the rows for which the node, which must be probeable, has no match. */
extern Stream plan_anti_join(const Planner *planner, Stream stream,
							 const Algebra *node);

/* sideways.c */

/* Whether the node must see all solutions of its input, and no others. */
extern bool node_is_blocking(const Algebra *node);

/* Whether the stream's bindings may be passed into the node itself. */
extern bool node_accepts(const Algebra *node, Stream stream);

/* Whether they may be passed all the way down to its patterns. */
extern bool node_is_probeable(const Algebra *node, Stream stream);

/* expression_plan.c */

/* For the value of an expression over the stream's rows. */
extern Calculation plan_calculation(const Planner *planner, Stream stream,
									const Expression *expression);

/* For its effective boolean value. */
extern Calculation plan_condition(const Planner *planner, Stream stream,
								  const Expression *expression);

/* Binds the active graph first, if the expression has an EXISTS. */
extern Stream plan_graph_for(const Planner *planner, Stream stream,
							 const Expression *expression);

extern Stream plan_extend(const Planner *planner, Stream stream,
						  const Algebra *node);
extern Stream plan_copy(const Planner *planner, Stream stream, Variable to,
						Variable from);

/* filter_placement.c */

/* Joins a node, and keeps the rows for which the condition holds. */
extern Stream plan_filtered(const Planner *planner, Stream stream,
							const Algebra *node, const Expression *condition);

/* Applies the waiting conjuncts whose variables have become certain. */
extern Stream plan_ready_filters(const Planner *planner, Stream stream);

/* Appends the operands of a nest of && or of ||; or else the expression. */
extern List *add_operands(List *operands, const Expression *expression,
						  Builtin connective);

extern Bitmapset *stream_filtered_variables(Stream stream);
extern List *stream_waiting_conditions(Stream stream); /* of Expression */
extern List *conjuncts_mentioning(List *waiting, const Bitmapset *variables);

static inline bool
expression_is_builtin(const Expression *expression, Builtin builtin)
{
	return expression->kind == EXPRESSION_BUILTIN &&
		   expression->builtin == builtin;
}

static inline bool
expression_is_ordering(const Expression *expression)
{
	return expression_is_builtin(expression, BUILTIN_LESS) ||
		   expression_is_builtin(expression, BUILTIN_LESS_EQUAL) ||
		   expression_is_builtin(expression, BUILTIN_GREATER) ||
		   expression_is_builtin(expression, BUILTIN_GREATER_EQUAL);
}

/* federation.c */
extern bool node_has_service(const Planner *planner, const Algebra *node);
extern bool expression_has_service(const Planner *planner,
								   const Expression *expression);
extern double estimate_service(const Algebra *node, const Bitmapset *bound);
extern Stream plan_service(const Planner *planner, Stream stream,
						   const Algebra *node);
extern Stream plan_federated_join(const Planner *planner, Stream stream,
								  const Algebra *node);

/*
 * For a stream that is about to meet the node and the expression, of which one
 * may be NULL: if those have a SERVICE, its keys are fetched in batches.
 */
extern Stream plan_look_ahead(const Planner *planner, Stream stream,
							  const Algebra *node, const Expression *condition);

/* graph_clause.c */
extern ActiveGraph planner_graph_for(const Planner *planner, Slot name);
extern Stream plan_graph(const Planner *planner, Stream stream,
						 const Algebra *node);

/* Under GRAPH ?g, makes sure that each row has its graph. */
extern Stream plan_active_graph(const Planner *planner, Stream stream);

/* A blocking node, on its own; under GRAPH ?g, once for each graph. */
extern Stream plan_blocking(const Planner *planner, const Algebra *node);

/* modifiers.c */
extern Stream plan_modifiers(const Planner *planner, const Algebra *node);

/* path_rewrite.c */
extern bool path_is_searched(const PropertyPath *path);

/* The algebra for a pattern whose path is not searched. */
extern const Algebra *path_expand(const Planner *planner,
								  const TriplePattern *pattern);

#endif /* ONTO_PLANNER_H */
