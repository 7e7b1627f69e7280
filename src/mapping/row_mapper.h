/*
 * row_mapper.h
 *	  Turns the changes of one table's rows into changes of quads.
 */
#ifndef ONTO_ROW_MAPPER_H
#define ONTO_ROW_MAPPER_H

#include "executor/tuptable.h"
#include "utils/rel.h"

typedef struct RowMapper RowMapper;

extern void row_mapper_init(void);

/* NULL if no mapping covers the table.  Valid until the next call. */
extern const RowMapper *row_mapper_for(Relation table);

/* Whether every statement that can write to the table has our trigger. */
extern bool row_mapper_sees_statements(const RowMapper *mapper);

/* Adds the difference to what is pending.  Either row may be NULL. */
extern void row_mapper_change(const RowMapper *mapper, TupleTableSlot *old,
							  TupleTableSlot *new);

#endif /* ONTO_ROW_MAPPER_H */
