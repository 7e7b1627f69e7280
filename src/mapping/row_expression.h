/*
 * row_expression.h
 *	  The SQL of a mapping's conditions and expressions.
 */
#ifndef ONTO_ROW_EXPRESSION_H
#define ONTO_ROW_EXPRESSION_H

#include "executor/tuptable.h"
#include "nodes/pg_list.h"

typedef struct Expression
{
	Oid table; /* the one that is mapped */
	char *author;
	Node *tree; /* each Var is a column of that table */

	/* Once it has been suspended. */
	char *text;
	List *functions; /* the OIDs of those that are not built in */
} Expression;

/* By the current user and search path.  A condition is made a boolean. */
extern Expression *expression_parse(Oid table, const char *text,
									bool is_condition);
extern char *expression_print(const Expression *expression);

/* Fails if a function that it calls is no longer immutable. */
extern void expression_require_steady(const Expression *expression);

/* The names of the columns that it reads. */
extern List *expression_columns(const Expression *expression);

/* To and from text, across a change of what it refers to. */
extern void expression_suspend(Expression *expression);
extern void expression_resume(Expression *expression, bool is_condition);

/* As the WHEN clause of a statement trigger, and back as a list of trees. */
extern Node *expressions_to_clause(const List *expressions);
extern List *expressions_from_clause(Node *clause, Oid table);

/* For the rows of one member table.  Lives in the current memory context. */
typedef struct CompiledSql CompiledSql;

extern CompiledSql *expression_compile(const Expression *expression,
									   Oid member);

/* As the author.  The result is in the current memory context. */
extern Datum expression_evaluate(CompiledSql *compiled, TupleTableSlot *row,
								 bool *isnull);

#endif /* ONTO_ROW_EXPRESSION_H */
