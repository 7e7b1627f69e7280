/*
 * row_numbers.h
 *	  Numbers rows of terms, so that those that agree in some places get one.
 *
 * A row is an array of Term pointers, NULL where it is unbound.
 */
#ifndef ONTO_ROW_NUMBERS_H
#define ONTO_ROW_NUMBERS_H

#include "graph/reader.h"
#include "sparql/rows/row_table.h"

typedef const Term **TermRow;

typedef struct RowNumbers
{
	GraphReader *reader;
	List *places;
	RowTable table;
	TermId *ids;
} RowNumbers;

extern RowNumbers row_numbers_create(GraphReader *reader, List *places);

/* An integer List from 0. */
extern List *all_places(int width);

/* Numbers are dense, from 0.  The second may return NO_ROW. */
extern uint32 row_numbers_add(RowNumbers *rows, TermRow row, bool *added);
extern uint32 row_numbers_find(RowNumbers *rows, TermRow row);

#endif /* ONTO_ROW_NUMBERS_H */
