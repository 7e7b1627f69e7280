/*
 * operator.h
 *	  What the operators of a plan have in common.
 *
 * An operator pulls batches of solutions from its input and joins something to
 * them.  All rows have one width: the query's variables, then those that the
 * planner added.  It is known only once planning is over, so an operator
 * allocates its rows when it first runs.
 *
 * The ids of one variable compare by equality.  Those of a "stored" variable
 * come from scans or from graph_term_id(); all others from graph_local_id(),
 * which saves a look-up in the dictionary.
 */
#ifndef ONTO_OPERATOR_H
#define ONTO_OPERATOR_H

#include "portability/instr_time.h"

#include "base/settings.h"
#include "graph/reader.h"
#include "sparql/expr/formula.h"
#include "sparql/rows/row.h"

typedef struct Operator Operator;

/* One execution of one plan. */
typedef struct Run
{
	GraphReader *reader;
	MemoryContext context; /* current whenever an operator is called */
	Evaluator *evaluator;  /* NULL if the plan has no formula */
	int width;
	Bitmapset *stored;
	bool timed;
	List *operators;  /* those that have an "end" method */
	int64 work;		  /* about the calls of operators, and their rows, so far */
	int64 work_limit; /* past which it is abandoned */

	List *remote_tables;			/* see remote_table.h */
	struct HttpClient *http_client; /* NULL until an endpoint is called */

	/* Told of an operator whose rows have passed its alarm. */
	void (*on_alarm)(struct Run *run, Operator *culprit);
	bool is_abandoned; /* then every operator is at its end */
} Run;

/* What so many rows will need from memory is fetched together. */
#define EXPECTED_ROWS 32

/* Work that takes longer than remembering its outcome. */
#define DEAR_WORK 8

/* Whether to take a shortcut, which never changes an answer. */
static inline bool
shortcut_is_taken(bool pays)
{
	return setting_shortcuts == SHORTCUTS_ALWAYS ||
		   (pays && setting_shortcuts == SHORTCUTS_ON);
}

/*
 * The bindings from which all solutions of a subplan start: those of the outer
 * solution for EXISTS, or the active graph.  A whole plan has none.
 */
typedef struct Environment
{
	Run *run;
	Bitmapset *variables; /* that it may bind */
	Bitmapset *certain;
	Columns columns; /* the same as "variables" */
	TermId *row;
	uint64 version; /* advances when the row changes */
} Environment;

/* Whoever receives a batch may change it, until asking for the next. */
typedef struct Batch
{
	TermId *rows;
	int count;
} Batch;

typedef const char *const *VariableNames;

/* All but "next" may be NULL. */
typedef struct OperatorMethods
{
	Batch (*next)(Operator *self); /* an empty batch is the end */
	void (*rescan)(Operator *self);
	void (*end)(Operator *self); /* closes temporary files */
	void (*explain)(Operator *self, StringInfo line, VariableNames names);
} OperatorMethods;

struct Operator
{
	const OperatorMethods *methods;
	Run *run;
	Environment *environment;
	Operator *input;  /* or NULL */
	List *subplans;	  /* of Operator; this one rescans them when it needs to */
	bool stops_early; /* few rows are wanted, so batches start at one */
	double estimate;  /* rows */

	bool started;
	bool finished;
	Batch pending; /* from the input */
	int position;  /* of the first row in it that is not yet taken */
	Batch output;
	int output_limit; /* rows in this batch; it grows as batches fill */
	int output_capacity;

	int64 rows;	 /* over all its runs */
	int64 alarm; /* a number of those that belies the estimates */

	/* Kept only if the run is timed. */
	int64 loops;
	instr_time time;
};

/* Allocates a struct that starts with an Operator. */
extern void *operator_create(Size size, const OperatorMethods *methods,
							 Operator *input);
extern void *operator_create_leaf(Size size, const OperatorMethods *methods,
								  Environment *environment, bool stops_early);

extern Batch operator_next(Operator *self);
extern void operator_rescan(Operator *self);

/* An operator that makes new rows starts each batch with this. */
extern void output_begin(Operator *self);

static inline TermId *
batch_row(const Operator *self, Batch batch, int number)
{
	return batch.rows + (Size) number * self->run->width;
}

/* Removes the first row. */
static inline TermId *
batch_take(const Operator *self, Batch *batch)
{
	TermId *row = batch->rows;

	*batch = (Batch){batch_row(self, *batch, 1), batch->count - 1};
	return row;
}

static inline bool
output_is_full(const Operator *self)
{
	return self->output.count == self->output_limit;
}

/* A copy of a row, which becomes output if output_keep() follows. */
static inline TermId *
output_draft(Operator *self, const TermId *from)
{
	TermId *row = batch_row(self, self->output, self->output.count);

	row_copy(row, from, self->run->width);
	return row;
}

static inline void
output_keep(Operator *self)
{
	self->output.count++;
}

/* Outputs the join of a row and some values, if they are compatible. */
static inline void
output_merged(Operator *self, const TermId *from, const TermId *values,
			  Columns columns)
{
	if (row_merge(output_draft(self, from), values, columns))
		output_keep(self);
}

/*
 * The next row of the input, or NULL if it is time to return the output.  That
 * is at the end, but also rather than ask for rows that LIMIT may not need.
 */
static inline TermId *
input_row(Operator *self)
{
	if (self->position == self->pending.count)
	{
		if (self->output.count > 0)
			return NULL;
		self->pending = operator_next(self->input);
		self->position = 0;
		if (self->pending.count == 0)
			return NULL;
	}
	return batch_row(self, self->pending, self->position++);
}

/* Makes row "number" of a batch the next of those that are kept in it. */
static inline void
batch_retain(const Operator *self, Batch *kept, int number)
{
	if (kept->count != number)
		row_copy(batch_row(self, *kept, kept->count),
				 batch_row(self, *kept, number), self->run->width);
	kept->count++;
}

/* The id that a variable has when it is bound to this term. */
extern TermId run_term_id(Run *run, Variable variable, const Term *term);

/* The same for the value of another variable.  May allocate. */
extern TermId run_copy_id(Run *run, Variable to, Variable from, TermId id);

extern Environment *environment_create(Run *run, Bitmapset *variables,
									   Bitmapset *certain);
extern const TermId *environment_row(Environment *environment);

/* An expression, made ready to evaluate. */
typedef struct Calculation
{
	const Expression *expression;
	Formula *formula; /* NULL for a plain variable whose value is wanted */
	List *subplans;	  /* of its EXISTS patterns */
} Calculation;

/* False after a type error.  May allocate in the current memory context. */
extern bool calculation_term(Run *run, const Calculation *calculation,
							 const TermId *row, Term *result);

/* For memory that an operator frees after each row. */
extern MemoryContext run_scratch_context(Run *run);

/* explain.c */
extern List *explain_plan(Operator *root, const SparqlQuery *query);
extern void explain_variable(StringInfo line, Variable variable,
							 VariableNames names);
extern void explain_columns(StringInfo line, Columns columns,
							VariableNames names);

#endif /* ONTO_OPERATOR_H */
