/*
 * column_map.h
 *	  From the rows of a SELECT query to SQL: typed columns, or JSON objects.
 */
#ifndef ONTO_COLUMN_MAP_H
#define ONTO_COLUMN_MAP_H

#include "access/tupdesc.h"

#include "sparql/answer/answer.h"

/* Raises an error for another form.  DESCRIBE passes for CONSTRUCT. */
extern void shape_require_form(const AnswerShape *shape, QueryForm wanted);

/* The variable with that name, exactly or else ignoring case; or an error. */
extern int column_find_variable(const AnswerShape *shape, const char *name);

typedef struct ColumnMap ColumnMap;

extern ColumnMap *column_map_create(const AnswerShape *shape,
									TupleDesc columns);
extern void column_map_apply(ColumnMap *map, const Term *const *row,
							 Datum *values, bool *nulls);

typedef struct ObjectMap ObjectMap;

extern ObjectMap *object_map_create(const AnswerShape *shape);
extern Datum object_map_apply(ObjectMap *map, const Term *const *row);

#endif /* ONTO_COLUMN_MAP_H */
