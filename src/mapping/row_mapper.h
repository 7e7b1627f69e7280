/*
 * row_mapper.h
 *	  Turns the rows of one table into quads.
 */
#ifndef ONTO_ROW_MAPPER_H
#define ONTO_ROW_MAPPER_H

#include "executor/tuptable.h"
#include "nodes/pg_list.h"

#include "store/quad.h"

/* The terms are by QuadPosition, and "part" tells what gave them. */
typedef struct MappedQuad
{
	const Term *terms[QUAD_WIDTH];
	int part;
} MappedQuad;

typedef struct RowMapper RowMapper;

extern void row_mapper_init(void);

/* These two are in the current memory context, and serve one statement. */
extern RowMapper *row_mapper_create(Oid table, const List *mappings);

/* With the mappings that cover the table, which may be none. */
extern RowMapper *row_mapper_for(Oid table);

/* A List of MappedQuad, which is empty if the row is NULL. */
extern List *row_mapper_quads(RowMapper *mapper, TupleTableSlot *row);

/* Adds to what is pending the change from one such list to another. */
extern void row_quads_replace(Oid table, const List *old, const List *new);

/* That for a row, of which either version may be NULL. */
extern void row_mapper_change(RowMapper *mapper, TupleTableSlot *old,
							  TupleTableSlot *new);

#endif /* ONTO_ROW_MAPPER_H */
