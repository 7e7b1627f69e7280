/*
 * returned_rows.h
 *	  The result of a function that returns rows.
 */
#ifndef ONTO_RETURNED_ROWS_H
#define ONTO_RETURNED_ROWS_H

#include "funcapi.h"

typedef struct Rows
{
	ReturnSetInfo *result;
	TupleDesc columns;
	MemoryContext context; /* for making a row; emptied once it is added */
} Rows;

/* The columns are those that the caller expects; a scalar is one column. */
extern Rows rows_begin(FunctionCallInfo fcinfo);

/* "nulls" may be NULL if there are none. */
extern void rows_add(Rows *rows, Datum *values, bool *nulls);

/* The result of a function that returns one row; "nulls" is as above. */
extern Datum rows_single(FunctionCallInfo fcinfo, Datum *values, bool *nulls);

#endif /* ONTO_RETURNED_ROWS_H */
