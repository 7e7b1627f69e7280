/*
 * constructors.h
 *	  The operators from which the planner builds a plan.
 */
#ifndef ONTO_CONSTRUCTORS_H
#define ONTO_CONSTRUCTORS_H

#include "graph/scan.h"
#include "sparql/exec/operator.h"

/* The graph that patterns are matched against. */
typedef struct ActiveGraph
{
	const GraphScope *scope;
	Variable variable; /* under GRAPH ?g, where the scope is not merged */
	const Term *name;  /* under GRAPH <g> */
} ActiveGraph;

/* environment.c: the one solution that is the environment's row. */
extern Operator *start_operator(Environment *environment, bool stops_early);
extern bool operator_is_start(const Operator *self);

/* Runs a subplan for each input row, with that row as its environment. */
extern Operator *lateral_operator(Operator *input, Operator *subplan);

/*
 * The same, but the environment takes only some of the row, to which these
 * columns of the subplan's rows are then joined.
 */
extern Operator *keyed_join_operator(Operator *input, Operator *subplan,
									 Columns columns, bool is_optional);

/* An EXISTS pattern, with its answers so far. */
typedef struct ExistsTest ExistsTest;

extern ExistsTest *exists_create(Operator *subplan, bool is_volatile);

/* The "test" of ExistsHooks, for one of those. */
extern bool exists_holds(void *test, const TermId *row);

/* feed.c: a leaf that repeats a batch of another operator's input. */
extern Operator *feed_operator(const Operator *source);
extern void feed_restart(Operator *feed, Operator *subplan, Batch batch);

/* The ids of the pattern's terms; NO_TERM for its variables. */
extern Quad pattern_constants(GraphReader *reader,
							  const TriplePattern *pattern);
extern Operator *scan_operator(Operator *input, ActiveGraph graph,
							   const TriplePattern *pattern, Quad constants);

/* If it is a scan that can: gives at most one row for each input row. */
extern void scan_stop_at_first(Operator *self);

/* If it is a scan: runs it to its end, and only counts the rows.  Or else -1.
 */
extern int64 scan_count(Operator *self);

extern void explain_pattern(StringInfo line, const TriplePattern *pattern,
							ActiveGraph graph, VariableNames names);
extern void explain_graph(StringInfo line, ActiveGraph graph,
						  VariableNames names);

/* The input binds the words, if they are a variable. */
extern Operator *search_operator(Operator *input, ActiveGraph graph,
								 const TextSearch *pattern);

/*
 * For a path with *, + or ? outermost.  The input binds the graph's variable.
 * It is "anchored" if another pattern requires one end to be in the graph.
 */
extern Operator *path_operator(Operator *input, ActiveGraph graph,
							   const TriplePattern *pattern, bool anchored);

/*
 * Joins the names of a scope's graphs to the variable.  Without a variable, it
 * passes rows on only if "name" is one of them.
 */
extern Operator *graphs_operator(Operator *input, const GraphScope *named,
								 Variable variable, const Term *name);
extern bool scope_lists_graph(const GraphScope *scope, TermId graph);

/* Binds each different object of the predicate; with NO_TERM, each predicate.
 */
extern Operator *key_list_operator(Operator *start, const GraphScope *scope,
								   TermId predicate, Variable variable);

extern Operator *values_operator(Operator *start, const Algebra *algebra);
extern Operator *filter_operator(Operator *input, Calculation condition);

/* In a rehearsal, a key that is not fetched yet has no solutions. */
struct RemoteTable;
extern Operator *service_operator(Operator *input, struct RemoteTable *table,
								  const Bitmapset *bound, bool is_rehearsal);

/* A subplan that only shows what will be asked of endpoints. */
typedef struct Rehearsal
{
	Operator *feed;
	Operator *top;
	List *tables; /* of RemoteTable, in the order in which rows meet them */
} Rehearsal;

extern Operator *look_ahead_operator(Operator *input,
									 const Rehearsal *rehearsal);

typedef struct Assignment
{
	Variable variable;
	Calculation value;
} Assignment;

/* A row that binds a variable already is kept only if the values agree. */
extern Operator *extend_operator(Operator *input, List *assignments);

/* With no feeds, the input is a start, and each branch has its own. */
extern Operator *union_operator(Operator *input, List *feeds, List *branches);

typedef enum JoinKind
{
	JOIN_KIND_INNER,
	JOIN_KIND_OPTIONAL,
	JOIN_KIND_MINUS
} JoinKind;

/* OPTIONAL or MINUS.  The right side starts at the feed, and leaves "tag". */
extern Operator *probe_join_operator(Operator *input, JoinKind kind,
									 Operator *feed, Operator *right,
									 Variable tag);

/* A subplan whose solutions are only counted, for one input row at a time. */
typedef struct SemiJoinPlan
{
	Operator *feed;
	Operator *right;
	Columns keys;	  /* on which the count depends */
	Variable weight;  /* that it multiplies; if none, one solution will do */
	bool passes_once; /* instead: a row with the keys of one that passed is
						 dropped */
	bool forgets;	  /* its counts when it is rescanned */
} SemiJoinPlan;

extern Operator *semi_join_operator(Operator *input, const SemiJoinPlan *plan);

typedef struct HashJoinPlan
{
	JoinKind kind;
	Operator *right;
	Bitmapset *variables; /* that are taken from the right side */
	Bitmapset *keys;
	bool loose;			   /* a key may be unbound */
	Bitmapset *shared;	   /* MINUS: both sides must bind one of these */
	Calculation condition; /* OPTIONAL: it may have no formula */
} HashJoinPlan;

extern Operator *hash_join_operator(Operator *input, const HashJoinPlan *plan);

/*
 * Sets "variable" to a hash of a value.  It stays unbound if one of the inputs
 * is, and may do so by value.
 */
typedef struct JoinKey
{
	Variable variable;
	Calculation value;
	Columns inputs;		 /* the value's variables */
	bool by_value;		 /* for "=" rather than sameTerm */
	bool ids_are_unique; /* the values of both sides are stored variables */
} JoinKey;

extern Operator *join_key_operator(Operator *input, JoinKey key);

/*
 * "arguments" has a Calculation for each aggregate; an empty one to count rows.
 * COUNT, SUM and AVG heed their weights.
 */
extern Operator *group_operator(Operator *input, const Algebra *algebra,
								const Calculation *arguments, Variable weight);

/*
 * These two keep only the given variables, and the environment's.  If the input
 * starts from a "window" on the first key, more are opened until "bound" rows
 * have come.
 */
extern Operator *distinct_operator(Operator *input, Columns columns,
								   bool keeps_order);
extern Operator *sort_operator(Operator *input, List *order,
							   const Calculation *keys, Columns columns,
							   int64 bound, Operator *window);

/* The rows of "fill", from the cache if they are there, or else put there. */
extern Operator *subquery_operator(Operator *start, Operator *fill, Slice key,
								   Columns columns, bool is_cached);

extern Operator *slice_operator(Operator *input, int64 offset, int64 limit);

/* These two put their triples in the three variables of "triple". */
extern Operator *construct_operator(Operator *input, List *templates,
									Columns triple);
extern Operator *describe_operator(Operator *input, const GraphScope *scope,
								   List *described, Columns triple);

#endif /* ONTO_CONSTRUCTORS_H */
