/*
 * row_order.c
 *	  Where ORDER BY puts a row, told from the row alone.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/expr/formula.h"
#include "sparql/patch/row_order.h"
#include "sparql/patch/spine.h"

struct RowOrder
{
	GraphReader *reader;
	const Algebra *node;
	List *columns;
	List *formulas;
	Bitmapset *stored;	 /* the columns' variables that have stored ids */
	Bitmapset *computed; /* the others */
	TermId *ids;		 /* by Variable */
};

RowOrder *
row_order_create(GraphReader *reader, const SparqlQuery *query,
				 const Algebra *node, List *columns)
{
	RowOrder *order = palloc0(sizeof(RowOrder));
	Evaluator *evaluator = evaluator_create(reader);
	Bitmapset *scanned = algebra_scanned_variables(query->algebra);
	Bitmapset *known = NULL;
	ListCell *cell;

	*order = (RowOrder){reader, node, columns,
						.ids = palloc0(query->variable_count * sizeof(TermId))};
	foreach (cell, columns)
	{
		Variable variable = lfirst_int(cell);
		Variable original = spine_original(node, variable);
		Bitmapset **kind = bms_is_member(variable, scanned) ? &order->stored
															: &order->computed;

		*kind = bms_add_member(*kind, variable);
		known = bms_add_member(bms_add_member(known, variable), original);
	}
	foreach (cell, node->order)
	{
		const Expression *key = ((OrderKey *) lfirst(cell))->expression;

		if (!expression_is_pure(key) ||
			!bms_is_subset(expression_variables(key), known))
			return NULL;
		order->formulas =
			lappend(order->formulas, formula_compile(evaluator, key, NULL));
	}
	return order;
}

static void
set_ids(RowOrder *order, TermRow row)
{
	ListCell *cell;

	foreach (cell, order->columns)
	{
		const Term *term = row[foreach_current_index(cell)];
		Variable variable = lfirst_int(cell);

		order->ids[variable] =
			term != NULL ? graph_term_id(order->reader, term) : NO_TERM;
		order->ids[spine_original(order->node, variable)] =
			order->ids[variable];
	}
}

static void
break_ties(const RowOrder *order, StringInfo key)
{
	for (int i = -1; (i = bms_next_member(order->stored, i)) >= 0;)
		appendBinaryStringInfo(key, (char *) &order->ids[i], sizeof(TermId));
	for (int i = -1; (i = bms_next_member(order->computed, i)) >= 0;)
		order_key_append_tie(
			key, order->ids[i] != NO_TERM
					 ? term_boxed(graph_term(order->reader, order->ids[i]))
					 : NULL);
}

Slice
row_order_key(RowOrder *order, TermRow row)
{
	StringInfoData key;
	ListCell *cell;

	set_ids(order, row);
	initStringInfo(&key);
	foreach (cell, order->node->order)
	{
		Term term;
		bool is_valid =
			formula_term(list_nth(order->formulas, foreach_current_index(cell)),
						 order->ids, &term);

		order_key_append(&key, is_valid ? &term : NULL,
						 ((OrderKey *) lfirst(cell))->descending);
	}
	break_ties(order, &key);
	return slice_from_buffer(&key);
}
