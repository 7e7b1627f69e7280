/*
 * accumulator.h
 *	  The running state of one aggregate over one group.
 */
#ifndef ONTO_ACCUMULATOR_H
#define ONTO_ACCUMULATOR_H

#include "rdf/xsd.h"
#include "sparql/algebra/algebra.h"
#include "store/quad.h"

typedef struct Accumulator Accumulator;

/*
 * Keeps its state in the current memory context.  DISTINCT is the caller's
 * work, and so is COUNT, which needs no term.
 */
extern Accumulator *accumulator_create(const Aggregate *aggregate);

/* These take values, and the others terms. */
static inline bool
aggregate_is_numeric(const Aggregate *aggregate)
{
	return aggregate->kind == AGGREGATE_SUM || aggregate->kind == AGGREGATE_AVG;
}

/*
 * A type error is a NULL term, or a value of XSD_NONE.  Temporaries are left in
 * the current context.
 */
extern void accumulator_add(Accumulator *accumulator, const Term *term);
extern void accumulator_add_value(Accumulator *accumulator,
								  const XsdValue *value, int64 times);

/* Whether the next term has the last one's id, and so would change nothing. */
extern bool accumulator_repeats(Accumulator *accumulator, TermId id);

/* False if the aggregate is in error, and so leaves its variable unbound. */
extern bool accumulator_result(Accumulator *accumulator, Term *result);

#endif /* ONTO_ACCUMULATOR_H */
