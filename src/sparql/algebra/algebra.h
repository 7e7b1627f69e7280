/*
 * algebra.h
 *	  Queries and updates in the algebra of SPARQL 1.1, section 18.
 *
 * A tree is immutable once parsed, and holds terms rather than ids, so it does
 * not depend on the data.  IRIs are resolved, and bindings substituted.
 */
#ifndef ONTO_ALGEBRA_H
#define ONTO_ALGEBRA_H

#include "nodes/bitmapset.h"
#include "nodes/pg_list.h"

#include "rdf/term.h"
#include "sparql/algebra/builtin.h"

/*
 * Variables are numbered from 0 across a whole query or update operation.  One
 * that a subquery does not project has another number than its namesake
 * outside.  Blank nodes of patterns, steps of paths and aggregates are
 * variables without a name.
 */
typedef int Variable;

#define NO_VARIABLE (-1)

/* A variable, or else a term. */
typedef struct Slot
{
	Variable variable;
	const Term *term;
} Slot;

typedef enum PathKind
{
	PATH_LINK,		   /* iri */
	PATH_NEGATED,	   /* forwards, by any predicate but those in "excluded" */
	PATH_INVERSE,	   /* one part */
	PATH_SEQUENCE,	   /* two or more parts */
	PATH_ALTERNATIVE,  /* two or more parts */
	PATH_ZERO_OR_ONE,  /* one part */
	PATH_ZERO_OR_MORE, /* one part */
	PATH_ONE_OR_MORE   /* one part */
} PathKind;

typedef struct PropertyPath
{
	PathKind kind;
	const Term *iri;
	List *excluded; /* of Term */
	List *parts;	/* of PropertyPath */
} PropertyPath;

/*
 * With a path, the predicate is unused.  A link, an inverse or a sequence is
 * never outermost: those become plain patterns.
 */
typedef struct TriplePattern
{
	Slot subject;
	Slot predicate;
	Slot object;
	const PropertyPath *path;
} TriplePattern;

typedef enum ExpressionKind
{
	EXPRESSION_VARIABLE,
	EXPRESSION_CONSTANT,
	EXPRESSION_BUILTIN,	 /* an operator, or a function with a keyword */
	EXPRESSION_FUNCTION, /* a function named by the IRI in "term" */
	EXPRESSION_EXISTS	 /* NOT EXISTS is BUILTIN_NOT of this */
} ExpressionKind;

typedef struct Expression
{
	ExpressionKind kind;
	Variable variable;
	const Term *term; /* also the base, or NULL, of BUILTIN_IRI */
	Builtin builtin;
	const struct SqlFunction *function; /* if the IRI is registered */
	List *arguments;					/* of Expression */
	const struct Algebra *pattern;
} Expression;

typedef enum AggregateKind
{
	AGGREGATE_COUNT,
	AGGREGATE_SUM,
	AGGREGATE_MIN,
	AGGREGATE_MAX,
	AGGREGATE_AVG,
	AGGREGATE_SAMPLE,
	AGGREGATE_GROUP_CONCAT
} AggregateKind;

typedef struct Aggregate
{
	AggregateKind kind;
	bool distinct;
	const Expression *argument; /* NULL for COUNT(*) */
	List *row;		 /* for COUNT(DISTINCT *), the named Variables in scope */
	Slice separator; /* for GROUP_CONCAT */
	Variable result;
} Aggregate;

typedef struct OrderKey
{
	const Expression *expression;
	bool descending;
} OrderKey;

/* The comments name the fields that each kind uses. */
typedef enum AlgebraKind
{
	ALGEBRA_BGP,	   /* patterns; with none, the one empty solution */
	ALGEBRA_VALUES,	   /* variables, rows */
	ALGEBRA_JOIN,	   /* parts, two or more */
	ALGEBRA_UNION,	   /* parts, two or more */
	ALGEBRA_LEFT_JOIN, /* input, right, expression or NULL */
	ALGEBRA_MINUS,	   /* input, right */
	ALGEBRA_FILTER,	   /* input, expression */
	ALGEBRA_EXTEND,	   /* input, variable, expression */
	ALGEBRA_GRAPH,	   /* input, graph */
	ALGEBRA_GROUP,	   /* input, variables, aggregates, single_group */
	ALGEBRA_ORDER,	   /* input, order */
	ALGEBRA_PROJECT,   /* input, variables */
	ALGEBRA_DISTINCT,  /* input, which is a projection; also for REDUCED */
	ALGEBRA_SLICE	   /* input, offset, limit */
} AlgebraKind;

#define NO_LIMIT (-1)

typedef struct Algebra
{
	AlgebraKind kind;
	const struct Algebra *input;
	const struct Algebra *right;
	List *parts;	 /* of Algebra */
	List *patterns;	 /* of TriplePattern */
	List *variables; /* of Variable; computed group keys are extended first */
	List *rows;		 /* of arrays of Term pointers, NULL for UNDEF */
	const Expression *expression;
	Variable variable;
	Slot graph;
	List *aggregates;  /* of Aggregate */
	bool single_group; /* no GROUP BY: there is one group, even of no rows */
	List *order;	   /* of OrderKey */
	int64 offset;
	int64 limit;
} Algebra;

/* FROM and FROM NAMED, or USING and USING NAMED. */
typedef struct Dataset
{
	bool given;
	List *default_graphs; /* of Term */
	List *named_graphs;	  /* of Term */
} Dataset;

/* What a request by the SPARQL protocol says beside its text. */
typedef struct Protocol
{
	const Term *base; /* or NULL */
	Dataset dataset;
} Protocol;

/*
 * A quad to build.  A blank term stands for a fresh node in each solution,
 * unless it came from the bindings.
 */
typedef struct QuadTemplate
{
	Slot slot[4];  /* by QuadPosition; neither variable nor term: no graph */
	bool fresh[4]; /* the slot's term is such a blank node */
} QuadTemplate;

typedef enum QueryForm
{
	QUERY_SELECT,
	QUERY_ASK,
	QUERY_CONSTRUCT,
	QUERY_DESCRIBE
} QueryForm;

typedef struct SparqlQuery
{
	QueryForm form;
	Dataset dataset;
	const Algebra *algebra; /* with its solution modifiers */
	int variable_count;
	const char *const *variable_names; /* without "?"; NULL if it has none */
	List *columns;	  /* SELECT: the Variables, in the order asked for */
	List *templates;  /* CONSTRUCT: of QuadTemplate */
	List *described;  /* DESCRIBE: of Slot */
	List *prefixes;	  /* of Prefix, as the query declares them */
	List *borrowed;	  /* of Prefix, those that it took from onto.prefixes */
	bool is_volatile; /* calls a function such as RAND or NOW */

	/* For sparql/plan/pitfalls.h */
	List *magic;	 /* of MagicUse */
	List *matchings; /* of Expression: the calls of REGEX and REPLACE */
} SparqlQuery;

typedef enum UpdateKind
{
	UPDATE_MODIFY, /* also INSERT DATA, DELETE DATA and DELETE WHERE */
	UPDATE_LOAD,
	UPDATE_CLEAR,
	UPDATE_DROP,
	UPDATE_CREATE,
	UPDATE_ADD,
	UPDATE_MOVE,
	UPDATE_COPY
} UpdateKind;

typedef enum UpdateTarget
{
	TARGET_DEFAULT,
	TARGET_GRAPH,
	TARGET_NAMED,
	TARGET_ALL
} UpdateTarget;

typedef struct UpdateOperation
{
	UpdateKind kind;
	bool silent;

	/* MODIFY */
	const SparqlQuery *where; /* a SELECT of the templates' variables */
	const Term *with;		  /* or NULL; already in the templates */
	List *deletions;		  /* of QuadTemplate */
	List *insertions;		  /* of QuadTemplate */

	/* The others.  A NULL graph is the default graph. */
	UpdateTarget target; /* CLEAR and DROP */
	const Term *source;	 /* the document or graph to read */
	const Term *graph;	 /* the graph to change */
} UpdateOperation;

#endif /* ONTO_ALGEBRA_H */
