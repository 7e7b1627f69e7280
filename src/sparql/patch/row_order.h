/*
 * row_order.h
 *	  Where ORDER BY puts a row, told from the row alone.
 */
#ifndef ONTO_ROW_ORDER_H
#define ONTO_ROW_ORDER_H

#include "sparql/algebra/algebra.h"
#include "sparql/patch/row_numbering.h"

typedef struct RowOrder RowOrder;

/*
 * For an ORDER BY, above which the rows have a List of Variables.  NULL
 * if the order depends on more than those.
 */
extern RowOrder *row_order_create(GraphReader *reader, const SparqlQuery *query,
								  const Algebra *node, List *columns);

/* To compare with slice_compare().  Ties fall as in sparql/exec/sort.c. */
extern Slice row_order_key(RowOrder *order, TermRow row);

#endif /* ONTO_ROW_ORDER_H */
