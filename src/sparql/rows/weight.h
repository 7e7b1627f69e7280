/*
 * weight.h
 *	  The number of solutions that one row stands for.
 *
 * A weight takes two columns, from its variable on.  Unbound, it is one.
 */
#ifndef ONTO_WEIGHT_H
#define ONTO_WEIGHT_H

#include "common/int.h"

#include "sparql/rows/row.h"

#define WEIGHT_WIDTH ((int) (sizeof(int64) / sizeof(TermId)))

/* With NO_VARIABLE, every row stands for itself. */
static inline int64
row_weight(const TermId *row, Variable variable)
{
	int64 others = 0;

	if (variable != NO_VARIABLE)
		memcpy(&others, row + variable, sizeof(others));
	return others + 1;
}

static inline void
row_set_weight(TermId *row, Variable variable, int64 weight)
{
	int64 others = weight - 1;

	memcpy(row + variable, &others, sizeof(others));
}

static inline void
weight_check(bool has_overflowed)
{
	if (unlikely(has_overflowed))
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
						errmsg("too many solutions to count")));
}

static inline int64
weight_sum(int64 a, int64 b)
{
	weight_check(pg_add_s64_overflow(a, b, &a));
	return a;
}

static inline int64
weight_product(int64 a, int64 b)
{
	weight_check(pg_mul_s64_overflow(a, b, &a));
	return a;
}

#endif /* ONTO_WEIGHT_H */
