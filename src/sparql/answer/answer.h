/*
 * answer.h
 *	  The rows of a query, from the result cache or from an execution.
 */
#ifndef ONTO_ANSWER_H
#define ONTO_ANSWER_H

#include "sparql/algebra/algebra.h"

typedef struct Answer Answer;

/* What is known of the rows before they are read. */
typedef struct AnswerShape
{
	QueryForm form;
	int width;
	const char **names; /* of a SELECT's columns */
} AnswerShape;

/*
 * Checks the right to read, and answers under the active snapshot.  The text
 * and the List of Binding must outlive the answer.  "timed" is for explaining.
 */
extern Answer *answer_open(Slice text, List *bindings, bool timed);
extern const AnswerShape *answer_shape(Answer *answer);

/*
 * The next row, NULL where unbound, and valid until the next call; NULL at the
 * end.  The result is offered to the cache when the end is reached.
 */
extern const Term *const *answer_next(Answer *answer);

/* A List of Prefix: the query's own, then the others of onto.prefixes. */
extern List *answer_prefixes(Answer *answer);

/* Reads the rows of a timed answer.  Returns a List of C strings. */
extern List *answer_explain(Answer *answer);

extern void answer_close(Answer *answer);

#endif /* ONTO_ANSWER_H */
