/*
 * partial_order.h
 *	  The outcome of comparing two XSD values.
 */
#ifndef ONTO_PARTIAL_ORDER_H
#define ONTO_PARTIAL_ORDER_H

typedef enum PartialOrder
{
	ORDER_LESS,
	ORDER_EQUAL,
	ORDER_GREATER,
	ORDER_NAN,		 /* unequal, and neither less nor greater */
	ORDER_DIFFERENT, /* unequal; to ask for their order is an error */
	ORDER_UNKNOWN	 /* even to ask whether they are equal is an error */
} PartialOrder;

#define ORDER_OF(a, b)                                                         \
	((a) < (b) ? ORDER_LESS : (a) > (b) ? ORDER_GREATER : ORDER_EQUAL)

#endif /* ONTO_PARTIAL_ORDER_H */
