/*
 * answer_steps.h
 *	  answer_open() in steps, for a caller that plans, narrows or rereads.
 *
 *		answer_prepare(), perhaps answer_restrict(), answer_start(),
 *		perhaps answer_hold(), and then answer_table() or answer_next().
 */
#ifndef ONTO_ANSWER_STEPS_H
#define ONTO_ANSWER_STEPS_H

#include "sparql/answer/answer.h"
#include "sparql/answer/answer_table.h"

extern Answer *answer_prepare(const ReadOptions *options, Slice text,
							  List *bindings);

/*
 * The same for a text that came by the protocol.  The nodes that CONSTRUCT
 * makes get the same labels each time, so that the document can stay the same.
 */
extern Answer *answer_prepare_under(const Protocol *protocol, Slice text);

/* Equal only for requests with the same text and the same meaning. */
extern Slice answer_identity(const Answer *answer);
extern GraphReader *answer_reader(const Answer *answer);
extern bool answer_is_volatile(Answer *answer);

/* Parses the text if it must. */
extern const SparqlQuery *answer_query(Answer *answer);

/* Whether the whole result is cached.  Counts nothing. */
extern bool answer_peek(Answer *answer, int64 *rows);

/*
 * For estimates: the cached result, even if it is outdated, as long as a patch
 * is worth trying.  Counts nothing.
 */
extern bool answer_glimpse(Answer *answer, AnswerTable *table);

/* The planner's guess at the number of rows. */
extern double answer_estimate(Answer *answer);

/* Whether a miss does most of its work before the first row, to be cached. */
extern bool answer_is_worth_finishing(Answer *answer);

/*
 * Narrows the result by a List of ColumnRestriction.  If "is_shared", what is
 * left is a cache entry of its own.
 */
extern bool answer_can_restrict(Answer *answer, int column);
extern void answer_restrict(Answer *answer, List *restrictions, bool is_shared);

/* Returns whether it is a hit, which a patch is not. */
extern bool answer_start(Answer *answer);

/* Gives the text's notices: once for a call, however often that starts. */
extern void answer_report_pitfalls(Answer *answer);

/* Lets answer_next() leave all but these columns unbound. */
extern void answer_want(Answer *answer, const Bitmapset *columns);

/*
 * Computes all rows into a table.  If that outgrows both the limit and a cache
 * entry, this returns false, and the answer is good only for closing.
 */
extern bool answer_hold(Answer *answer, Size limit);

/* NULL unless the answer is a hit, or is patched or held. */
extern const AnswerTable *answer_table(const Answer *answer);

#endif /* ONTO_ANSWER_STEPS_H */
