/*
 * column_sample.h
 *	  What ANALYZE would find in a column of a query's result.
 */
#ifndef ONTO_COLUMN_SAMPLE_H
#define ONTO_COLUMN_SAMPLE_H

#include "access/htup.h"

#include "view/request.h"

typedef struct SampledColumn
{
	const char *name;
	Oid type; /* never a domain */
	int32 typmod;
	Oid collation;
	double rows;	   /* of the result; perhaps an estimate */
	bool wants_spread; /* more than the number of distinct values */
} SampledColumn;

/* A tuple of pg_statistic, or NULL if nothing is known. */
extern HeapTuple column_sample(const Request *request,
							   const SampledColumn *column);

/* One that gives only the number of distinct values. */
extern HeapTuple column_with_distinct(double distinct);

#endif /* ONTO_COLUMN_SAMPLE_H */
