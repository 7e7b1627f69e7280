/*
 * value_start.c
 *	  Starts a join from the values in a range, or from the first in an order.
 *
 * The values only bind a pattern's object in advance.  The pattern, the filters
 * and the sort all stay, so too many values do no harm.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "utils/float.h"

#include "sparql/exec/value_order.h"
#include "sparql/plan/joins.h"

/* Fewer matches are read in the time that it takes to find their order. */
#define LEAST_MATCHES 1000

/* The greatest share of the work that may be left, for an order to pay. */
#define LARGEST_SHARE 0.25

/* Putting a value in order takes as long as making so many rows. */
#define ROWS_PER_VALUE 8

/* A comparison of a value with a constant. */
typedef struct Bound
{
	const Expression *value;
	OrderedObject least;
	OrderedObject greatest;
} Bound;

/* The variable of ?v, STR(?v), xsd:double(STR(?v)) and the like. */
static Variable
sole_variable(const Expression *expression)
{
	while (list_length(expression->arguments) == 1 &&
		   expression->function == NULL &&
		   (expression->kind == EXPRESSION_FUNCTION ||
			(expression->term == NULL &&
			 !builtin_is_volatile(expression->builtin))))
		expression = linitial(expression->arguments);
	return expression->kind == EXPRESSION_VARIABLE ? expression->variable
												   : NO_VARIABLE;
}

static bool
same_value(const Expression *a, const Expression *b)
{
	while (a->kind == b->kind && a->kind != EXPRESSION_VARIABLE)
	{
		if (a->kind == EXPRESSION_FUNCTION ? !term_equal(a->term, b->term)
										   : a->builtin != b->builtin)
			return false;
		a = linitial(a->arguments);
		b = linitial(b->arguments);
	}
	return a->kind == b->kind;
}

static bool
may_use_orders(const Planner *planner)
{
	GraphReader *reader = planner->run->reader;

	return planner->environment == planner->root &&
		   planner->graph.scope == graph_default_scope(reader) &&
		   memo_mode(reader) == CACHE_MODE_ON;
}

static bool
has_ordered_object(const TriplePattern *pattern)
{
	return pattern != NULL && pattern->path == NULL &&
		   pattern->predicate.variable == NO_VARIABLE &&
		   pattern->subject.variable != NO_VARIABLE &&
		   pattern->object.variable != NO_VARIABLE;
}

static bool
find_order(const Planner *planner, JoinPart *part, const Expression *value,
		   double rows_spared, ValueOrder *order)
{
	Variable variable = part->pattern->object.variable;
	TermId predicate = part->constants.id[QUAD_PREDICATE];
	double values = part_values(planner, part, variable);
	Calculation calculation;

	if (term_id_is_local(predicate) ||
		values * sizeof(OrderedObject) >
			(double) memo_size_limit(planner->run->reader))
		return false;
	calculation = plan_condition(planner, (Stream){0}, value);
	return value_order_find(planner->run, predicate, variable, &calculation,
							rows_spared > values * ROWS_PER_VALUE, order);
}

static Stream
start_from(Stream start, Variable variable, ValueOrder order, double window,
		   bool descending)
{
	int64 size = (int64) Min(window, (double) (order.end - order.first));

	start = stream_add(
		start,
		value_window_operator(start.top, variable, order, size, descending),
		(double) size);
	return stream_bind_variable(start, variable, true);
}

/* Numbers may be compared as floats, and so are given that much room. */
static bool
set_limits(Bound *bound, const Term *constant, bool has_least,
		   bool has_greatest)
{
	OrderedObject at;
	XsdValue value;
	double room = 0;

	xsd_parse(constant, &value);
	at = value_position(&value);
	if (at.kind == XSD_NONE || fabs(at.position) > FLT_MAX / 2)
		return false;
	if (at.kind == XSD_NUMBER)
		room = fabs(at.position) * 2 * FLT_EPSILON + FLT_MIN;
	bound->least = bound->greatest = at;
	bound->least.position -= has_least ? room : get_float8_infinity();
	bound->greatest.position += has_greatest ? room : get_float8_infinity();
	return true;
}

static bool
find_bound(const Expression *condition, Variable variable, Bound *bound)
{
	bool is_equal = expression_is_builtin(condition, BUILTIN_EQUAL);
	bool is_less = expression_is_builtin(condition, BUILTIN_LESS) ||
				   expression_is_builtin(condition, BUILTIN_LESS_EQUAL);

	if (!is_equal && !expression_is_ordering(condition))
		return false;
	for (int i = 0; i < 2; i++)
	{
		const Expression *constant = list_nth(condition->arguments, 1 - i);
		bool is_below = is_less == (i == 0);

		bound->value = list_nth(condition->arguments, i);
		if (constant->kind == EXPRESSION_CONSTANT &&
			sole_variable(bound->value) == variable)
			return set_limits(bound, constant->term, is_equal || !is_below,
							  is_equal || is_below);
	}
	return false;
}

/* The bounds on the first value of the variable that has any. */
static List *
find_bounds(const Planner *planner, Stream stream, Variable variable,
			double *share)
{
	List *bounds = NIL;
	ListCell *cell;

	*share = 1;
	foreach (cell, stream_waiting_conditions(stream))
	{
		Bound *bound = palloc(sizeof(Bound));

		if (!find_bound(lfirst(cell), variable, bound) ||
			(bounds != NIL &&
			 !same_value(bound->value, ((Bound *) linitial(bounds))->value)))
			continue;
		bounds = lappend(bounds, bound);
		*share *= condition_selectivity(planner, lfirst(cell));
	}
	return bounds;
}

Stream
plan_value_range(const Planner *planner, Stream stream, JoinPart *first)
{
	Variable variable;
	ValueOrder order;
	List *bounds;
	double share;
	ListCell *cell;

	if (stream.waiting == NIL || !operator_is_start(stream.top) ||
		!has_ordered_object(first->pattern) || !may_use_orders(planner) ||
		!shortcut_is_taken(part_fanout(planner, first, NULL) >= LEAST_MATCHES))
		return stream;
	variable = first->pattern->object.variable;
	bounds = find_bounds(planner, stream, variable, &share);
	if (bounds == NIL ||
		!shortcut_is_taken(share <= LARGEST_SHARE &&
						   planner->wanted / share >= LEAST_MATCHES) ||
		!find_order(planner, first, ((Bound *) linitial(bounds))->value, 0,
					&order))
		return stream;
	foreach (cell, bounds)
		value_order_narrow(&order, ((Bound *) lfirst(cell))->least,
						   ((Bound *) lfirst(cell))->greatest);
	return plan_ready_filters(
		planner, start_from(stream, variable, order, ALL_ROWS, false));
}

/* A pattern that every solution matches, with the variable as its object. */
static const TriplePattern *
find_source(const Algebra *node, Variable variable)
{
	const TriplePattern *found = NULL;
	ListCell *cell;

	check_stack_depth();
	if (node_is_blocking(node) || node->kind == ALGEBRA_UNION ||
		node->kind == ALGEBRA_GRAPH)
		return NULL;
	foreach (cell, node->patterns)
	{
		const TriplePattern *pattern = lfirst(cell);

		if (has_ordered_object(pattern) && pattern->object.variable == variable)
			return pattern;
	}
	foreach (cell, node->parts)
		if ((found = find_source(lfirst(cell), variable)) != NULL)
			return found;
	return node->input != NULL ? find_source(node->input, variable) : NULL;
}

static bool
has_one_kind(const ValueOrder *order)
{
	return order->first < order->end && order->first->kind != XSD_NONE &&
		   order->first->kind == order->end[-1].kind;
}

bool
plan_first_values(const Planner *planner, const Algebra *body,
				  const OrderKey *key, double rows, int64 bound, Stream *start)
{
	Variable variable = sole_variable(key->expression);
	const TriplePattern *source;
	JoinPart *part;
	ValueOrder order;
	double values;
	double window = 0;

	if (!shortcut_is_taken(rows >= LEAST_MATCHES) || !may_use_orders(planner) ||
		planner->query->is_volatile || variable == NO_VARIABLE ||
		(source = find_source(body, variable)) == NULL)
		return false;
	part = part_for_pattern(planner, source);
	values = part_values(planner, part, variable);

	/* The first values may be just those that the rest of the join rejects. */
	evidence_find(planner->evidence, key, 0, &window);
	window = ceil(
		Max(values * Max((double) bound, 1) / rows, window / LARGEST_SHARE));
	if (!shortcut_is_taken(window / values * part_fanout(planner, part, NULL) <=
						   rows * LARGEST_SHARE) ||
		!find_order(planner, part, key->expression, rows, &order))
		return false;
	if (!has_one_kind(&order))
	{
		memo_release(&order.memo);
		return false;
	}
	*start = start_from(stream_start(planner), variable, order, window,
						key->descending);
	evidence_watch(planner, *start, key, 0);
	return true;
}
