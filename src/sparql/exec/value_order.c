/*
 * value_order.c
 *	  A predicate's objects in the order of their values, kept in the cache.
 *
 * Building an order costs about two of the scans that it spares.  So a backend
 * builds one only after it has done without it twice, and again after each
 * write to the predicate.
 */
#include "postgres.h"

#include <math.h>

#include "utils/memutils.h"

#include "graph/scan.h"
#include "sparql/algebra/analysis.h"
#include "sparql/exec/value_order.h"

#define MISSES_BEFORE_BUILDING 2
#define LEDGER_SIZE 256
#define WINDOW_GROWTH 4

typedef struct WindowOperator
{
	Operator base;
	Variable variable;
	ValueOrder left; /* what lies beyond the window */
	bool descending;
	int64 size;
	const OrderedObject *first; /* the window */
	const OrderedObject *end;
	const OrderedObject *next;
} WindowOperator;

/* The misses since the last build, by hash.  A collision only builds early. */
static uint8 ledger[LEDGER_SIZE];

OrderedObject
value_position(const XsdValue *value)
{
	Number number;

	if (value->kind == XSD_MOMENT)
		return (OrderedObject){(double) moment_instant(&value->moment).whole,
							   NO_TERM, XSD_MOMENT};
	if (value->kind == XSD_NUMBER &&
		number_cast(&value->number, NUMBER_DOUBLE, &number) &&
		!isnan(number.real))
		return (OrderedObject){number.real, NO_TERM, XSD_NUMBER};
	return (OrderedObject){0, NO_TERM, XSD_NONE};
}

static inline int
compare_positions(const OrderedObject *a, const OrderedObject *b)
{
	if (a->kind != b->kind)
		return a->kind < b->kind ? -1 : 1;
	return (a->position > b->position) - (a->position < b->position);
}

#define ST_SORT sort_objects
#define ST_ELEMENT_TYPE OrderedObject
#define ST_COMPARE(a, b) compare_positions(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static Slice
order_key(Run *run, TermId predicate, Variable variable,
		  const Expression *expression)
{
	const char **names = palloc0(sizeof(char *) * (variable + 1));
	Term name = graph_term(run->reader, predicate);
	StringInfoData key;

	names[variable] = "o";
	initStringInfo(&key);
	appendStringInfoString(&key, "OBJECTS ?o OF ");
	term_append_ntriples(&key, &name);
	appendStringInfoString(&key, " ORDER BY ");
	expression_append(&key, expression, names);
	return slice_from_buffer(&key);
}

static void
build(Run *run, Slice key, TermId predicate, Variable variable,
	  Formula *formula)
{
	GraphReader *reader = run->reader;
	MemoryContext scratch = run_scratch_context(run);
	TermId *row = row_create(run->width);
	OrderedObject *objects;
	MemoryContext caller;
	TermId *ids;
	int count;

	memo_begin(reader);
	ids = graph_objects(reader, graph_default_scope(reader), predicate, &count);
	objects = palloc_extended(count * sizeof(OrderedObject), MCXT_ALLOC_HUGE);
	caller = MemoryContextSwitchTo(scratch);
	for (int i = 0; i < count; i++)
	{
		XsdValue value;

		CHECK_FOR_INTERRUPTS();
		row[variable] = ids[i];
		value = formula_value(formula, row);
		objects[i] = value_position(&value);
		objects[i].id = ids[i];
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	sort_objects(objects, count);
	memo_store(reader, ENTRY_SUBQUERY, key, objects,
			   count * sizeof(OrderedObject), count);
	pfree(objects);
	pfree(ids);
}

static bool
is_time_to_build(Slice key)
{
	uint8 *misses = &ledger[digest_of(key, 0).low % LEDGER_SIZE];

	if (!shortcut_is_taken((*misses)++ >= MISSES_BEFORE_BUILDING))
		return false;
	*misses = 0;
	return true;
}

bool
value_order_find(Run *run, TermId predicate, Variable variable,
				 const Calculation *value, bool pays_at_once, ValueOrder *order)
{
	GraphReader *reader = run->reader;
	Slice key = order_key(run, predicate, variable, value->expression);
	struct Recording *recording = memo_suspend(reader);
	bool found = memo_peek(reader, ENTRY_SUBQUERY, key, NULL);

	if (!found && !graph_options(reader)->uncounted &&
		(pays_at_once || is_time_to_build(key)))
	{
		build(run, key, predicate, variable, value->formula);
		found = true;
	}
	found = found && memo_recall(reader, ENTRY_SUBQUERY, key, &order->memo);
	memo_resume(reader, recording);
	if (found)
	{
		order->first = (const OrderedObject *) order->memo.data;
		order->end = order->first + order->memo.rows;
	}
	return found;
}

/* The first object that is not less than this, or with "beyond", is greater. */
static const OrderedObject *
search(const ValueOrder *order, const OrderedObject *wanted, bool beyond)
{
	const OrderedObject *low = order->first;
	const OrderedObject *high = order->end;

	while (low < high)
	{
		const OrderedObject *middle = low + (high - low) / 2;

		if (compare_positions(middle, wanted) < (beyond ? 1 : 0))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

void
value_order_narrow(ValueOrder *order, OrderedObject least,
				   OrderedObject greatest)
{
	order->first = search(order, &least, false);
	order->end = search(order, &greatest, true);
}

bool
value_window_advance(Operator *self)
{
	WindowOperator *window = (WindowOperator *) self;
	ValueOrder *left = &window->left;
	int64 size = Min(window->size, left->end - left->first);

	if (size == 0)
		return false;
	window->size = size * WINDOW_GROWTH;
	window->first = left->first;
	window->end = left->end;
	if (window->descending)
		left->end = window->first = search(left, left->end - size, false);
	else
		left->first = window->end = search(left, left->first + size - 1, true);
	return true;
}

static Batch
window_next(Operator *self)
{
	WindowOperator *window = (WindowOperator *) self;

	if (!self->started)
	{
		memo_depend_on(self->run->reader, &window->left.memo);
		window->next = window->first;
		input_row(self);
	}
	output_begin(self);
	while (!output_is_full(self) && window->next < window->end)
	{
		output_draft(self, self->pending.rows)[window->variable] =
			(window->next++)->id;
		output_keep(self);
	}
	return self->output;
}

static void
window_end(Operator *self)
{
	memo_release(&((WindowOperator *) self)->left.memo);
}

static void
window_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Ordered values ");
	explain_variable(line, ((WindowOperator *) self)->variable, names);
}

Operator *
value_window_operator(Operator *start, Variable variable, ValueOrder order,
					  int64 window, bool descending)
{
	static const OperatorMethods methods = {
		.next = window_next, .end = window_end, .explain = window_explain};
	WindowOperator *self =
		operator_create(sizeof(WindowOperator), &methods, start);

	self->variable = variable;
	self->left = order;
	self->size = window;
	self->descending = descending;
	value_window_advance(&self->base);
	return &self->base;
}
