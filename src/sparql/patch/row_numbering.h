/*
 * row_numbering.h
 *	  Numbers rows of terms, so that those that agree in some places get one.
 *
 * A row is an array of Term pointers, NULL where it is unbound.
 */
#ifndef ONTO_ROW_NUMBERING_H
#define ONTO_ROW_NUMBERING_H

#include "graph/reader.h"
#include "sparql/rows/row_table.h"

typedef const Term **TermRow;

typedef struct RowNumbering
{
	GraphReader *reader;
	List *places;
	RowTable table;
	TermId *ids;
} RowNumbering;

extern RowNumbering row_numbering_create(GraphReader *reader, List *places);

/* An integer List from 0. */
extern List *all_places(int width);

/* Numbers are dense, from 0.  The second may return NO_ROW. */
extern uint32 row_numbering_add(RowNumbering *rows, TermRow row, bool *added);
extern uint32 row_numbering_find(RowNumbering *rows, TermRow row);

#endif /* ONTO_ROW_NUMBERING_H */
