/*
 * answer_state.h
 *	  The inside of an answer.  Private to this folder.
 */
#ifndef ONTO_ANSWER_STATE_H
#define ONTO_ANSWER_STATE_H

#include "portability/instr_time.h"

#include "sparql/answer/answer_steps.h"
#include "sparql/answer/synopsis.h"
#include "sparql/plan/execution.h"

struct Answer
{
	MemoryContext context;
	MemoryContext row_context;
	GraphReader *reader;
	Slice text;
	List *bindings;
	const Protocol *protocol; /* or NULL */
	Slice text_key;			  /* stands for those three */
	List *restrictions;
	Bitmapset *unwanted; /* columns */
	bool is_shared;		 /* it is looked up in the cache, and offered to it */
	bool is_held;
	bool is_timed;
	instr_time started;

	const SparqlQuery *query; /* NULL until it is needed */
	Synopsis synopsis;		  /* likewise, its places */
	AnswerTable table;		  /* likewise, its cells */

	TableCursor cursor;
	bool is_patched;
	int patched_quads;

	/* On a miss.  The builder is NULL if the result is not being kept. */
	Execution *execution;
	TableBuilder *builder;
	int *column_at;	 /* the inverse of the synopsis's places */
	TermId *decoded; /* the ids of "terms" */
	bool is_finished;
	bool was_stored;

	Slice blank_prefix; /* for the nodes that CONSTRUCT makes, once needed */
	int64 rows;
	Term *terms;
	const Term **row;
};

/* Parses the text if it must. */
extern const Synopsis *answer_synopsis(Answer *answer);

/* Completes a table whose bytes have been set. */
extern void answer_shape_table(Answer *answer, AnswerTable *table);

/* After a miss.  Returns whether the answer now has a table. */
extern bool answer_patch(Answer *answer);

#endif /* ONTO_ANSWER_STATE_H */
