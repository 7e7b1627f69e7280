/*
 * definition.h
 *	  Makes views over SPARQL queries and class expressions.
 */
#ifndef ONTO_DEFINITION_H
#define ONTO_DEFINITION_H

#include "nodes/primnodes.h"

/* "columns" is in SQL; NULL gives a text column for each variable. */
extern void view_create_for_query(const char *name, const char *text,
								  char *columns, bool replaces);
extern void view_create_for_concept(const char *name, const char *expression,
									bool replaces);

/* The call that a view's rule selects from, if it is of onto.view_rows. */
extern FuncExpr *view_find_call(List *actions);

#endif /* ONTO_DEFINITION_H */
