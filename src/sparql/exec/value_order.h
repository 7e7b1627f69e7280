/*
 * value_order.h
 *	  A predicate's objects in the order of their values, kept in the cache.
 */
#ifndef ONTO_VALUE_ORDER_H
#define ONTO_VALUE_ORDER_H

#include "graph/memo.h"
#include "sparql/exec/operator.h"

/*
 * A value's "position" is a double.  A greater value never has a lesser one,
 * but different values may have the same.
 */
typedef struct OrderedObject
{
	double position;
	TermId id;
	XsdKind kind; /* a number or a moment; or else XSD_NONE, at position 0 */
} OrderedObject;

/* Some of the objects, ascending by kind and then by position. */
typedef struct ValueOrder
{
	const OrderedObject *first;
	const OrderedObject *end;
	Memo memo; /* pinned, but no dependency yet */
} ValueOrder;

extern OrderedObject value_position(const XsdValue *value);

/*
 * The objects in the default graph, by the value of a pure expression of the
 * variable.  Each call that finds no order is a step towards building one,
 * unless that would "pay at once".
 */
extern bool value_order_find(Run *run, TermId predicate, Variable variable,
							 const Calculation *value, bool pays_at_once,
							 ValueOrder *order);

/* Drops the objects that come before the one, or after the other. */
extern void value_order_narrow(ValueOrder *order, OrderedObject least,
							   OrderedObject greatest);

/*
 * Binds the variable to the first "window" objects and their ties; or to the
 * last.  After value_window_advance() and a rescan, it gives the next, and
 * more.
 */
extern Operator *value_window_operator(Operator *start, Variable variable,
									   ValueOrder order, int64 window,
									   bool descending);
extern bool value_window_advance(Operator *self);

#endif /* ONTO_VALUE_ORDER_H */
